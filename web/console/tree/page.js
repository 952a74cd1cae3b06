// The tree page: search and the tree on one side, the selected node on the other.

import { toProblem } from "../api/error.js";
import { createUnit } from "../changes/create.js";
import { today } from "../days.js";
import { formatDay, t } from "../i18n.js";
import { NodeSearch } from "../nodes/search.js";
import { getRoute, linkTo, navigate } from "../route.js";
import { button, h, replaceContent } from "../ui/elements.js";
import { bind, dateInput, field } from "../ui/fields.js";
import { Form } from "../ui/form.js";
import { renderProblem } from "../ui/problems.js";
import { Branches } from "./branches.js";
import { NodeDetails } from "./details.js";
import { TreeDrag } from "./drag.js";
import { TreeView } from "./view.js";

/** @import { Workspace } from "../workspace.js" */

export class TreePage {
  #asOf = getRoute().asOf;
  #title = h("h1");
  #note = h("div", { class: "stack" });
  #backToToday = h("a", {}, t("backToToday"));
  /** The node whose ancestors have been expanded. The user may have closed them since. */
  #revealedId = "";
  #shouldFocusTree = false;
  #loadQueue = Promise.resolve();
  #workspace;
  #branches;
  #view;
  #details;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    const asOf = this.#asOf;
    this.#workspace = workspace;
    this.#branches = new Branches(workspace, asOf);
    this.#details = new NodeDetails(workspace, asOf);
    this.#view = new TreeView(
      this.#branches,
      (node) => this.#select(node),
      (item) => !asOf && mayMove(workspace, item),
    );
    new TreeDrag(workspace, this.#view);
    const search = new NodeSearch(workspace, {
      name: "search",
      label: t("search"),
      day: asOf,
      state: workspace.state.tree.search,
      onSelect: (node) => {
        search.show(null);
        if (node) this.#reveal(node.id);
      },
    });
    const pastBanner = () =>
      h(
        "p",
        { class: "banner warning" },
        t("viewingPast", { day: formatDay(asOf) }),
        this.#backToToday,
      );
    const asOfForm =
      workspace.hasPermissionAnywhere("READ_HISTORY") && createAsOfForm(workspace, asOf);
    const pane = h("section", { class: "card tree-pane", "aria-label": t("units") });
    pane.append(search.element, this.#note, this.#view.element);
    this.element = h(
      "div",
      { class: asOf ? "page historical" : "page" },
      asOf && pastBanner(),
      h("div", { class: "page-header" }, this.#title, asOfForm),
      h("div", { class: "tree-layout" }, pane, this.#details.element),
    );
  }

  refresh() {
    this.#title.textContent = this.#workspace.organization.name;
    this.#backToToday.href = linkTo({ asOf: "" });
    const load = () => this.#load();
    return (this.#loadQueue = this.#loadQueue.then(load, load));
  }

  getSubject() {
    const day = this.#asOf && formatDay(this.#asOf);
    return [this.#details.node?.displayName, day].filter(Boolean).join(", ");
  }

  /** @param {string} node */
  #select(node) {
    navigate({ node });
    // On a narrow screen the details are below the tree.
    this.#details.element.scrollIntoView({ block: "nearest" });
  }

  /** @param {string} node */
  #reveal(node) {
    [this.#revealedId, this.#shouldFocusTree] = ["", true];
    if (node === getRoute().node) this.refresh();
    else navigate({ node });
  }

  async #load() {
    const [{ node }, branches] = [getRoute(), this.#branches];
    try {
      await branches.refresh(node, node !== this.#revealedId);
    } catch (error) {
      return replaceContent(
        this.#note,
        h("p", { class: "problem" }, renderProblem(toProblem(error))),
      );
    }
    this.#revealedId = node;
    const selectedId = node || (branches.rows().find(({ item }) => item.inScope)?.item.id ?? "");
    this.#view.render(selectedId);
    // A load that began before the search's choice is for another node.
    if (this.#shouldFocusTree && node === getRoute().node) {
      this.#view.focus(selectedId);
      this.#shouldFocusTree = false;
    }
    replaceContent(this.#note, ...(branches.root ? [] : this.#renderEmptyState()));
    await this.#details.show(selectedId);
  }

  #renderEmptyState() {
    const workspace = this.#workspace;
    const canCreateRoot = !this.#asOf && workspace.hasPermissionEverywhere("CREATE_CHILD");
    return [
      h(
        "p",
        { class: "muted" },
        t(this.#branches.exists ? "emptyTree" : "organizationDidNotExist"),
      ),
      canCreateRoot &&
        button(t("createRoot"), () => createUnit(workspace, null), { class: "button primary" }),
      canCreateRoot && h("a", { href: linkTo({ page: "files" }) }, t("importFile")),
    ];
  }
}

/**
 * Worked out from the grants, so that a long branch need not be loaded with its permissions.
 * @type {(workspace: Workspace, item: import("./branches.js").Item) => boolean}
 */
function mayMove(workspace, { id, parentId, path }) {
  const coversParent = (/** @type {string | null} */ scope) =>
    scope === null || (scope !== id && path.includes(scope));
  return parentId !== null && workspace.getScopes("MOVE").some(coversParent);
}

/** @type {(workspace: Workspace, asOf: string) => HTMLElement} */
function createAsOfForm(workspace, asOf) {
  const draft = workspace.state.tree;
  const date = bind(dateInput("at", asOf, { max: today() }), draft, "day");
  const form = new Form(() => {
    delete draft.day;
    navigate({ asOf: date.value });
  });
  form.element.className = "form-row compact";
  form.element.append(field(t("asOf"), date), h("button", { class: "button" }, t("show")));
  return form.element;
}
