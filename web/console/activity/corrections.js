// The trace of corrections and deletions, newest first.

import { getActorName } from "../access/users.js";
import { gql } from "../api/graphql.js";
import { formatNumber, formatShortDay, formatTime, t } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { formatKind, MEASURES } from "../ui/totals.js";
import { readFilter } from "./filter.js";

/** @import { CorrectedEntryFragment as Entry } from "#graphql" */

gql(
  `fragment CorrectedEntry on Activity { nodeId kind occurredOn count participants minutes recordedAt }`,
);

const CORRECTIONS = gql(`query Corrections($organizationId: ID!, $subtree: ID, $after: String) {
  organization(id: $organizationId) {
    activityChanges(subtree: $subtree, first: 50, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { occurredAt actor { ...UserName } before { ...CorrectedEntry } after { ...CorrectedEntry } }
    }
  }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createCorrectionsView(workspace) {
  const content = h("div", { class: "card stack", tabindex: "-1" });
  const noAfter = t(
    workspace.hasPermissionEverywhere("READ_HISTORY") ? "entryDeleted" : "entryDeletedOrMoved",
  );
  async function load() {
    const subtree = readFilter(workspace).branch || null;
    const data = await pager.load(subtree, (after) =>
      workspace.read(CORRECTIONS, { subtree, after }),
    );
    const page = data?.activityChanges;
    const ids = page?.nodes.flatMap(({ before, after }) => [before?.nodeId, after?.nodeId]);
    return { page, names: await fetchNames(workspace, ids ?? []) };
  }
  /** @type {() => Promise<void>} */
  const refresh = createLoader(
    content,
    load,
    ({ page, names }) => {
      if (!page?.nodes.length) return [h("p", { role: "status" }, t("noCorrections"))];
      const rows = page.nodes.map(({ occurredAt, actor, before, after }) => [
        h("div", {}, formatTime(occurredAt), h("div", { class: "hint" }, getActorName(actor))),
        before ? renderEntry(before, null, names) : t("entryElsewhere"),
        after ? renderEntry(after, before, names) : noAfter,
      ]);
      return [
        table(t("correctionsCaption"), [t("when"), t("before"), t("after")], rows, [], {
          stacksOnPhone: true,
        }),
        pager.render(page.pageInfo, ["showNewer", "showOlder"]),
      ];
    },
    () => readFilter(workspace).branch,
  );
  const pager = new Pager(workspace.state.activity.correctionPaging, refresh);
  return { content: [content], refresh };
}

/**
 * What differs from `earlier` is in bold.
 * @type {(entry: Entry, earlier: Entry | null, names: Record<string, string>) => HTMLElement}
 */
function renderEntry(entry, earlier, names) {
  /** @param {[keyof Entry, string][]} parts */
  const line = (parts) =>
    parts.flatMap(([key, text], index) => [
      index > 0 && " · ",
      earlier && earlier[key] !== entry[key] ? h("strong", {}, text) : text,
    ]);
  const what = line([
    ["nodeId", names[entry.nodeId] ?? t("unknownUnit")],
    ["occurredOn", formatShortDay(entry.occurredOn)],
    ["kind", formatKind(entry.kind)],
  ]);
  const figures = line(MEASURES.map((name) => [name, `${t(name)} ${formatNumber(entry[name])}`]));
  const note = !entry.recordedAt && h("div", { class: "hint" }, t("noEarlierTrace"));
  return h("div", {}, ...what, h("div", {}, ...figures), note);
}
