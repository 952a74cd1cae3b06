// What a total in the report is made of: kinds, and the units whose entries it sums.

import { linkToActivity } from "../activity/filter.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { longTable } from "../ui/table.js";
import { formatKind, getTotalsHeaders, toTotalsCells } from "../ui/totals.js";
import { linkToReport } from "./params.js";

/**
 * @import { ContributorFragment, TotalsFragment } from "#graphql"
 * @import { ReportParams } from "./params.js"
 * @import { Report } from "./query.js"
 */

/** @type {(report: Report, params: ReportParams) => HTMLElement} */
export function renderUnit({ units }, params) {
  const back = h("p", {}, linkToReport(t("allReportingUnits"), { unit: "" }));
  const unit = units.find(({ orgNode }) => orgNode.id === params.unit);
  if (!unit) return h("div", { class: "card stack" }, back, h("p", {}, t("notAReportingUnit")));
  const { orgNode, bufdirUnitId, totals, byKind = [], contributors = [] } = unit;
  const kinds = longTable(
    t("byKind"),
    [t("kind"), ...getTotalsHeaders()],
    byKind,
    ({ kind, totals }) => [formatKind(kind), ...toTotalsCells(totals)],
    [[t("total"), ...toTotalsCells(totals)]],
  );
  return h(
    "section",
    { class: "card stack" },
    back,
    h("h2", {}, `${orgNode.displayName} (${bufdirUnitId})`),
    h(
      "div",
      { class: "two-columns" },
      kinds,
      renderContributors(t("contributors"), contributors, totals, params),
    ),
  );
}

/** @type {(report: Report, params: ReportParams) => HTMLElement | false} */
export function renderUnassigned({ unassigned, unassignedContributors }, params) {
  const listed = unassignedContributors.filter(({ totals }) => toTotalsCells(totals).some(Boolean));
  return (
    toTotalsCells(unassigned).some(Boolean) &&
    renderContributors(t("unassignedActivity"), listed, unassigned, params)
  );
}

/**
 * @param {string} caption
 * @param {ContributorFragment[]} contributors
 * @param {TotalsFragment} total
 * @param {ReportParams} params
 */
function renderContributors(caption, contributors, total, params) {
  return longTable(
    caption,
    [t("unit"), ...getTotalsHeaders()],
    contributors,
    ({ orgNode, totals }) => [
      linkToActivity(orgNode.displayName, params, orgNode.id),
      ...toTotalsCells(totals),
    ],
    [[t("total"), ...toTotalsCells(total)]],
  );
}
