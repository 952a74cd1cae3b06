// The changes page: who changed what, when and why, newest first.

import { getActorName } from "../access/users.js";
import { today } from "../days.js";
import { formatTime, t } from "../i18n.js";
import { createBranchFilter } from "../nodes/branch-filter.js";
import { fetchMentionedNames } from "../nodes/lookup.js";
import { button, h } from "../ui/elements.js";
import { dateInput, field } from "../ui/fields.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { ParamsForm } from "../ui/params-form.js";
import { fetchMoreEvents, fetchRevisions, readFilter } from "./query.js";
import { renderEvent } from "./sentences.js";
import { openUndoDialog } from "./undo.js";

/**
 * @import { RevisionFieldsFragment as Revision } from "#graphql"
 * @import { Filter } from "./query.js"
 */

export class RevisionsPage {
  #workspace;
  #state;
  #pager;
  #form;
  #branch;
  #refreshList;

  /** @param {import("../workspace.js").Workspace} workspace */
  constructor(workspace) {
    const result = h("div", { class: "stack", tabindex: "-1" });
    this.#workspace = workspace;
    this.#state = workspace.state.revisions;
    this.#refreshList = createLoader(
      result,
      () => this.#load(),
      ({ filter, revisions, names, pageInfo }) => [
        revisions.length === 0 && h("p", { class: "card", role: "status" }, t("noChanges")),
        ...revisions.map((revision) => this.#renderRevision(revision, filter, names)),
        pageInfo && this.#pager.render(pageInfo, ["showNewer", "showOlder"]),
      ],
      readFilter,
    );
    this.#pager = new Pager(this.#state.paging, this.#refreshList);
    this.#form = new ParamsForm(this.#refreshList);
    this.#branch = createBranchFilter(workspace, this.#form, this.#state.branch, t("unitOrBranch"));
    this.#form.element.className = "card field-pair";
    this.#form.element.ariaLabel = t("filter");
    const since = field(t("since"), dateInput("since", "", { max: today() }));
    this.#form.add(this.#branch.element, since);
    const heading = h("h1", {}, t("changes"));
    this.element = h("div", { class: "page text-width" }, heading, this.#form.element, result);
  }

  refresh() {
    this.#form.showParams();
    return Promise.all([this.#branch.refresh(), this.#refreshList()]);
  }

  async #load() {
    const [workspace, filter] = [this.#workspace, readFilter()];
    const page = await this.#pager.load(filter, (after) =>
      fetchRevisions(workspace, filter, after),
    );
    const revisions = (page?.nodes ?? []).map((revision) => {
      const shown = this.#state.shownEvents.get(getKey(revision, filter));
      return shown ? { ...revision, events: { nodes: shown } } : revision;
    });
    const events = revisions.flatMap((revision) => revision.events.nodes);
    const names = await fetchMentionedNames(workspace, events);
    return { filter, revisions, names, pageInfo: page?.pageInfo };
  }

  /** @type {(revision: Revision, filter: Filter, names: Record<string, string>) => HTMLElement} */
  #renderRevision(revision, filter, names) {
    const { number, occurredAt, actor, reason, changeCount, events } = revision;
    const rest = changeCount - events.nodes.length;
    const showMore = async () => {
      const more = await fetchMoreEvents(this.#workspace, filter, revision);
      this.#state.shownEvents.set(getKey(revision, filter), [...events.nodes, ...more]);
      await this.#refreshList();
    };
    const time = h("time", { datetime: occurredAt, class: "muted" }, formatTime(occurredAt));
    const items = events.nodes.map((event) => renderEvent(event, names));
    return h(
      "article",
      { class: "card stack revision" },
      h("h2", {}, h("span", {}, getActorName(actor)), " ", time),
      reason && h("p", { class: "reason" }, t("reasonGiven", { reason })),
      h("ul", {}, ...items, changeCount === 0 && h("li", {}, t("PATH_CHANGED"))),
      rest > 0 &&
        h(
          "div",
          {},
          button(t("showMore", { count: rest }), showMore, { "data-key": `more-${number}` }),
        ),
      this.#renderFooter(number),
    );
  }

  /** @param {number} revision */
  #renderFooter(revision) {
    const workspace = this.#workspace;
    const label = { "aria-label": t("undoTitle", { revision: String(revision) }) };
    return h(
      "div",
      { class: "buttons revision-footer" },
      h("span", { class: "muted" }, t("revisionNumber", { revision: String(revision) })),
      workspace.hasPermissionAnywhere("UPDATE") &&
        button(t("undo"), () => openUndoDialog(workspace, revision), label),
    );
  }
}

/** @type {(revision: Revision, filter: Filter) => string} */
const getKey = ({ number }, { subtree }) => `${number} ${subtree}`;
