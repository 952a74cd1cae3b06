// What a dry run would do, in numbers and in tables.

import { gql } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import {
  formatValueChange,
  getDisplayName,
  listChangedAffiliations,
  listValueChanges,
} from "../nodes/values.js";
import { h } from "../ui/elements.js";
import { renderProblems } from "../ui/problems.js";
import { table } from "../ui/table.js";

/**
 * @import { LostReportFragment, OutcomeFragment, ReportedNodeFragment } from "#graphql"
 * @import { Child } from "../ui/elements.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {OutcomeFragment & { preview: { bufdirReport?: LostReportFragment | null } | null }} Outcome
 */

gql(`fragment ReportedNode on OrgNode { displayName reportingUnit { displayName bufdirUnitId } }`);

// Without its Bufdir id, all that a unit reported is reported above it or by nobody.
gql(`fragment LostReport on BufdirReport { reportedAbove { count } unassigned { count } }`);

gql(`fragment Outcome on ChangePayload {
  userErrors { ...ProblemFields }
  warnings { code message }
  diffCount
  diff(first: 50) { kind nodeId before { ...StateFields } after { ...StateFields } }
  consequences {
    hiddenCount
    shownCount
    reportingChangeCount
    reportingChanges(first: 50) { before { ...ReportedNode } after { ...ReportedNode } }
  }
  preview { revision root { status } }
}`);

/**
 * The names of the units that the changed ones are affiliated with, also those that are yet to be created.
 * @type {(workspace: Workspace, outcome: OutcomeFragment) => Promise<Record<string, string>>}
 */
export async function fetchOutcomeNames(workspace, { diff }) {
  const names = await fetchNames(workspace, diff.flatMap(listChangedAffiliations));
  for (const { nodeId, after } of diff) if (after) names[nodeId] ??= getDisplayName(after);
  return names;
}

/**
 * @param {Workspace} workspace
 * @param {Outcome} outcome
 * @param {Record<string, string>} names From `fetchOutcomeNames`.
 */
export function renderOutcome(workspace, outcome, names) {
  // Otherwise a reporting unit may be one that the user cannot see.
  const isUnscoped = workspace.hasPermissionEverywhere("UPDATE");
  const { warnings, diff, diffCount, consequences, preview } = outcome;
  const { hiddenCount = 0, shownCount = 0, reportingChangeCount = 0 } = consequences ?? {};
  const report = preview?.bufdirReport;
  /** @type {[import("../i18n.js").MessageKey, number | undefined][]} */
  const counts = [
    ["hiddenCount", hiddenCount],
    ["shownCount", shownCount],
    ["activitiesReportedAbove", report?.reportedAbove.count],
    ["activitiesUnassigned", report?.unassigned.count],
  ];
  const affected = t("affectedCount", { count: diffCount });
  const reportedElsewhere = t("unitChanges", { count: reportingChangeCount });

  /** @param {ReportedNodeFragment} node */
  const formatUnit = ({ reportingUnit: unit }) =>
    unit ? `${unit.displayName} (${unit.bufdirUnitId})` : t(isUnscoped ? "none" : "noneInScope");
  const reportingRows = (consequences?.reportingChanges ?? []).map(({ before, after }) => [
    after.displayName,
    formatUnit(before),
    formatUnit(after),
  ]);
  const reportingHeaders = [t("unit"), t("before"), t("after")];
  return {
    counts: `${affected}. ${reportedElsewhere}`,
    notices: [
      ...counts.map(([key, count]) =>
        count ? h("p", { class: "notice" }, t(key, { count })) : null,
      ),
      ...renderProblems(warnings, { class: "notice" }),
    ],
    details: [
      renderFirstRows(
        affected,
        [t("unit"), t("change")],
        diff.map((entry) => renderDiff(entry, names)),
        diffCount,
      ),
      reportingChangeCount > 0
        ? renderFirstRows(reportedElsewhere, reportingHeaders, reportingRows, reportingChangeCount)
        : h("p", {}, t("noUnitChanges")),
    ],
    hidesRoot: hiddenCount > 0 && preview?.root?.status !== "ACTIVE",
  };
}

/**
 * @param {OutcomeFragment["diff"][number]} diff
 * @param {Record<string, string>} names
 */
function renderDiff({ kind, before, after }, names) {
  const state = after ?? before;
  const changes = listValueChanges(before, after, names).filter(
    ({ field }) => field !== "sortOrder",
  );
  const lines = changes.map(formatValueChange);
  if (kind !== "UPDATED" || lines.length === 0) lines.unshift(translateValue(kind));
  return [state && getDisplayName(state), h("div", {}, ...lines.map((line) => h("div", {}, line)))];
}

/** @type {(caption: string, headers: string[], rows: Child[][], total: number) => HTMLElement} */
function renderFirstRows(caption, headers, rows, total) {
  const more = headers.map((_, index) =>
    index ? "" : t("andMore", { count: total - rows.length }),
  );
  return table(caption, headers, rows, total > rows.length ? [more] : []);
}
