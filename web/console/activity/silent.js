// The units that have not reported, with their contact details.

import { saveCsv } from "../api/csv.js";
import { gql } from "../api/graphql.js";
import { fetchAllPages } from "../api/pages.js";
import { t, translateValue } from "../i18n.js";
import { findLabel, findStandardText, isObject, STANDARD_KEYS } from "../nodes/metadata.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { linkToActivity, readFilter } from "./filter.js";
import { createNothingToReportButton } from "./nothing-to-report.js";

/**
 * @import { SilentUnitFragment as Unit } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @typedef {import("./filter.js").Period & { branch: string }} Filter
 */

const [UNITS_PER_PAGE, UNITS_PER_REQUEST] = [50, 5_000];
const MAX_OTHER_FIELDS = 50;

gql(
  `fragment SilentUnit on OrgNode { id displayName nodeType externalId metadata parent { displayName } }`,
);

const SILENT = gql(`query Silent(
  $organizationId: ID!, $from: Date!, $to: Date!, $subtree: ID, $first: Int!, $after: String
) {
  organization(id: $organizationId) {
    nodesWithoutActivity(from: $from, to: $to, subtree: $subtree, first: $first, after: $after) {
      totalCount pageInfo { hasNextPage endCursor } nodes { ...SilentUnit }
    }
  }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createSilentView(workspace) {
  const content = h("div", { class: "card stack", tabindex: "-1" });
  async function load() {
    const filter = readFilter(workspace);
    const page = await pager.load(filter, (after) =>
      fetchSilentUnits(workspace, filter, UNITS_PER_PAGE, after),
    );
    return { filter, page };
  }
  /** @type {() => Promise<void>} */
  const refresh = createLoader(
    content,
    load,
    ({ filter, page }) =>
      page?.totalCount
        ? [
            h(
              "div",
              { class: "page-header" },
              h("p", { class: "muted" }, t("silentText")),
              button(t("downloadList"), () => downloadList(workspace, filter)),
            ),
            renderSilentUnits(workspace, page, filter),
            pager.render(page.pageInfo, ["previousPage", "nextPage"]),
          ]
        : [h("p", { role: "status" }, t("allHaveReported"))],
    () => readFilter(workspace),
  );
  const pager = new Pager(workspace.state.activity.silentPaging, refresh);
  return { content: [content], refresh };
}

/**
 * @param {Workspace} workspace
 * @param {Filter} filter
 * @param {number} first
 * @param {string | null} [after]
 */
export async function fetchSilentUnits(workspace, { from, to, branch }, first, after) {
  return (await workspace.read(SILENT, { from, to, subtree: branch || null, first, after }))
    ?.nodesWithoutActivity;
}

/**
 * @param {Workspace} workspace
 * @param {{ totalCount: number, nodes: Unit[] }} page
 * @param {import("./filter.js").Period} period
 */
export function renderSilentUnits(workspace, { totalCount, nodes }, period) {
  const rows = nodes.map((unit) => {
    const place = [translateValue(unit.nodeType), unit.parent?.displayName]
      .filter(Boolean)
      .join(" · ");
    return [
      h(
        "div",
        {},
        linkToActivity(unit.displayName, period, unit.id),
        h("div", { class: "hint" }, place),
      ),
      findStandardText(unit.metadata, "contactEmail"),
      createNothingToReportButton(workspace, unit),
    ];
  });
  const headers = [
    t("unit"),
    t("contactEmail"),
    h("span", { class: "visually-hidden" }, t("actions")),
  ];
  return table(t("silentCount", { count: totalCount }), headers, rows, [], { stacksOnPhone: true });
}

/** @type {(workspace: Workspace, filter: Filter) => Promise<void>} */
async function downloadList(workspace, filter) {
  const units = await fetchAllPages((after) =>
    fetchSilentUnits(workspace, filter, UNITS_PER_REQUEST, after),
  );
  const [labels, keys] = [STANDARD_KEYS.map(({ label }) => label), listOtherKeys(units)];
  /** @param {Unit} unit */
  function toRow({ displayName, nodeType, parent, externalId, metadata }) {
    const fields = listFields(metadata);
    const standard = labels.map(
      (label) => fields.find((field) => field.label === label)?.text ?? "",
    );
    const others = keys.map(
      (key) => fields.find((field) => !field.label && field.key === key)?.text ?? "",
    );
    return [
      displayName,
      translateValue(nodeType),
      parent?.displayName ?? "",
      externalId,
      ...standard,
      ...others,
    ];
  }
  const header = [
    t("name"),
    t("nodeType"),
    t("under"),
    t("externalId"),
    ...labels.map((label) => t(label)),
    ...keys,
  ];
  const name = `${workspace.organization.slug}-not-reported-${filter.from}-${filter.to}.csv`;
  saveCsv(name, [header, ...units.map(toRow)]);
}

/**
 * The keys of metadata that have no label, such as a telephone number, the most used first.
 * @param {Unit[]} units
 */
function listOtherKeys(units) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const { key, label } of units.flatMap(({ metadata }) => listFields(metadata)))
    if (!label) counts.set(key, (counts.get(key) ?? 0) + 1);
  const sorted = [...counts].sort(([, one], [, other]) => other - one);
  return sorted.slice(0, MAX_OTHER_FIELDS).map(([key]) => key);
}

/** @param {unknown} metadata */
function listFields(metadata) {
  if (!isObject(metadata)) return [];
  return Object.keys(metadata).map((key, _, keys) => {
    const value = metadata[key] ?? "";
    return {
      key,
      label: findLabel(key, keys),
      text: typeof value === "string" ? value : JSON.stringify(value),
    };
  });
}
