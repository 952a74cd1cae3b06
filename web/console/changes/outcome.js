// What a dry run would do, in numbers and in tables.

import { gql } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { formatValueChange, getDisplayName, listValueChanges } from "../nodes/values.js";
import { h } from "../ui/elements.js";
import { renderProblems } from "../ui/problems.js";
import { table } from "../ui/table.js";

/**
 * @import { OutcomeFragment, ReportedNodeFragment } from "#graphql"
 * @import { Child } from "../ui/elements.js"
 */

gql(`fragment ReportedNode on OrgNode { displayName reportingUnit { displayName bufdirUnitId } }`);

// Without its Bufdir id, all that a unit reported is reported above it or by nobody.
gql(`fragment Outcome on ChangePayload {
  warnings { code message }
  diffCount
  diff(first: 50) { kind before { ...StateFields } after { ...StateFields } }
  consequences {
    hiddenCount
    shownCount
    reportingChangeCount
    reportingChanges(first: 50) { before { ...ReportedNode } after { ...ReportedNode } }
  }
  preview {
    revision
    root { status }
    bufdirReport(from: $from, to: $to, subtree: $unit) @include(if: $clearsBufdirId) {
      reportedAbove { count }
      unassigned { count }
    }
  }
}`);

/**
 * @param {OutcomeFragment} outcome
 * @param {boolean} isUnscoped Otherwise a reporting unit may be one that the user cannot see.
 */
export function renderOutcome(outcome, isUnscoped) {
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
    summary: [
      h("h3", {}, t("preview")),
      h("p", { class: "visually-hidden" }, `${affected}. ${reportedElsewhere}`),
      ...counts.map(([key, count]) =>
        count ? h("p", { class: "notice" }, t(key, { count })) : null,
      ),
      ...renderProblems(warnings, { class: "notice" }),
    ],
    details: [
      renderFirstRows(affected, [t("unit"), t("change")], diff.map(renderDiff), diffCount),
      reportingChangeCount > 0
        ? renderFirstRows(reportedElsewhere, reportingHeaders, reportingRows, reportingChangeCount)
        : h("p", {}, t("noUnitChanges")),
    ],
    hidesRoot: hiddenCount > 0 && preview?.root?.status !== "ACTIVE",
  };
}

/** @param {OutcomeFragment["diff"][number]} diff */
function renderDiff({ kind, before, after }) {
  const state = after ?? before;
  const changes = listValueChanges(before, after).filter(({ field }) => field !== "sortOrder");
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
