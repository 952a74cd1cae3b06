// A unit's own entries in the period, and the totals of the units below it.

import { getUserName } from "../access/users.js";
import { gql } from "../api/graphql.js";
import { formatShortDay, formatTime, t } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { formatKind, getTotalsHeaders, toTotalsCells } from "../ui/totals.js";
import { openCorrectionDialog } from "./entry-dialog.js";
import { linkToActivity, readFilter } from "./filter.js";
import { createNothingToReportButton } from "./nothing-to-report.js";

/**
 * @import { EntryFragment, UnitEntriesFragment, UnitsBelowFragment } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 */

gql(`fragment Entry on Activity {
  source externalId nodeId kind occurredOn count participants minutes recordedAt recordedBy { ...UserName }
}`);

gql(`fragment UnitEntries on OrgNode {
  id displayName permissions ancestors { id displayName inScope }
  activities(from: $from, to: $to, first: 50, after: $after) {
    pageInfo { hasNextPage endCursor } nodes { ...Entry }
  }
}`);

gql(`fragment UnitsBelow on OrgNode {
  subtree(levels: 1, first: 100, after: $after) {
    pageInfo { hasNextPage endCursor }
    nodes { id displayName activity(from: $from, to: $to) { own { ...Totals } subtree { ...Totals } } }
  }
}`);

const ENTRIES = gql(`query Entries(
  $organizationId: ID!, $branch: ID, $hasBranch: Boolean!, $from: Date!, $to: Date!, $after: String
) {
  organization(id: $organizationId) {
    root @skip(if: $hasBranch) { ...UnitEntries childCount }
    orgNode(id: $branch) @include(if: $hasBranch) { ...UnitEntries childCount }
  }
}`);

const BELOW =
  gql(`query Below($organizationId: ID!, $id: ID!, $from: Date!, $to: Date!, $after: String) {
  organization(id: $organizationId) { orgNode(id: $id) { ...UnitsBelow } }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createEntriesView(workspace) {
  const content = h("div", { class: "card stack entries", tabindex: "-1" });
  async function load() {
    const filter = readFilter(workspace);
    const { from, to, branch } = filter;
    const data = await entryPager.load(filter, (after) =>
      workspace.read(ENTRIES, { ...filter, hasBranch: branch !== "", after }),
    );
    const unit = data?.root ?? data?.orgNode;
    if (!unit) return { filter, unit };
    const below = await unitPager.load(filter, (after) =>
      workspace.read(BELOW, { id: unit.id, from, to, after }),
    );
    return { filter, unit, below: below?.orgNode?.subtree };
  }
  /** @type {() => Promise<void>} */
  const refresh = createLoader(
    content,
    load,
    ({ filter, unit, below }) =>
      unit
        ? [
            ...renderHeading(unit, filter),
            ...renderEntries(
              workspace,
              unit,
              below?.nodes.find(({ id }) => id === unit.id)?.activity?.own,
              entryPager,
            ),
            ...(below && unit.childCount > 0
              ? renderUnitsBelow(unit, below, filter, unitPager)
              : []),
          ]
        : [h("p", {}, t("nodeNotFound"))],
    () => readFilter(workspace),
  );
  const entryPager = new Pager(workspace.state.activity.entryPaging, refresh);
  const unitPager = new Pager(workspace.state.activity.unitPaging, refresh);
  return { content: [content], refresh };
}

/** @type {(unit: UnitEntriesFragment, period: import("./filter.js").Period) => import("../ui/elements.js").Child[]} */
function renderHeading({ displayName, ancestors }, period) {
  const links = ancestors
    .filter(({ inScope }) => inScope)
    .map((node) => h("li", {}, linkToActivity(node.displayName, period, node.id)));
  const list = h("ol", { class: "breadcrumbs" }, ...links);
  return [
    links.length > 0 && h("nav", { "aria-label": t("breadcrumbs") }, list),
    h("h2", {}, displayName),
  ];
}

/**
 * @param {Workspace} workspace
 * @param {UnitEntriesFragment} unit
 * @param {import("#graphql").TotalsFragment | undefined} total
 * @param {Pager} pager
 */
function renderEntries(workspace, unit, total, pager) {
  const { activities, permissions } = unit;
  if (!activities || !permissions.includes("RECORD_ACTIVITY")) return [];
  if (activities.nodes.length === 0 && pager.index === 0)
    return [
      h(
        "div",
        { class: "buttons" },
        h("p", { class: "muted" }, t("noEntries")),
        createNothingToReportButton(workspace, unit),
      ),
    ];
  /** @param {EntryFragment} entry */
  function toRow(entry) {
    const [day, kind] = [formatShortDay(entry.occurredOn), formatKind(entry.kind)];
    const correct = button(t("correct"), () => openCorrectionDialog(workspace, entry), {
      "aria-label": t("correctEntry", { kind, day }),
      "data-key": JSON.stringify([entry.source, entry.externalId]),
    });
    const title = h(
      "div",
      {},
      `${day} · ${kind}`,
      h("div", { class: "hint" }, describeRecording(entry)),
    );
    return [title, ...toTotalsCells(entry), correct];
  }
  const headers = [
    t("entry"),
    ...getTotalsHeaders(),
    h("span", { class: "visually-hidden" }, t("actions")),
  ];
  return [
    table(
      t("ownEntries"),
      headers,
      activities.nodes.map(toRow),
      total ? [[t("total"), ...toTotalsCells(total), ""]] : [],
      { stacksOnPhone: true },
    ),
    pager.render(activities.pageInfo, ["earlierEntries", "laterEntries"]),
  ];
}

/** @param {Pick<EntryFragment, "recordedAt" | "recordedBy" | "source">} entry */
function describeRecording({ recordedAt, recordedBy, source }) {
  if (!recordedAt) return t("recordingUnknown", { source });
  return t("recordedBy", {
    name: recordedBy ? getUserName(recordedBy) : source,
    time: formatTime(recordedAt),
  });
}

/**
 * The first page starts with the unit itself, whose totals are those of all.
 * @param {{ id: string }} unit
 * @param {UnitsBelowFragment["subtree"]} below
 * @param {import("./filter.js").Period} period
 * @param {Pager} pager
 */
function renderUnitsBelow(unit, { nodes, pageInfo }, period, pager) {
  /** @type {(node: (typeof nodes)[number], label: Node | string) => import("../ui/table.js").Cell[]} */
  const toRow = ({ activity }, label) => [
    label,
    ...(activity ? toTotalsCells(activity.subtree) : []),
  ];
  const children = nodes.filter(({ id }) => id !== unit.id);
  const rows = children.map((node) =>
    toRow(node, linkToActivity(node.displayName, period, node.id)),
  );
  const footer = nodes
    .filter(({ id }) => id === unit.id)
    .map((node) => toRow(node, t("totalWithOwn")));
  return [
    table(t("unitsBelow"), [t("unit"), ...getTotalsHeaders()], rows, footer),
    pager.render(pageInfo, ["previousPage", "nextPage"]),
  ];
}
