// The figures of a Bufdir report, as a bar chart and as a table.

import { gql } from "../api/graphql.js";
import { formatDay, t } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { h } from "../ui/elements.js";
import { longTable } from "../ui/table.js";
import { getTotalsHeaders, renderBarChart, toTotalsCells } from "../ui/totals.js";

/**
 * @import { ReportParams } from "./page.js"
 * @typedef {NonNullable<Awaited<ReturnType<typeof fetchReport>>>} Report
 */

const MAX_BARS = 12;

const REPORT = gql(`query Report($organizationId: ID!, $from: Date!, $to: Date!, $subtree: ID) {
  organization(id: $organizationId) {
    revision
    bufdirReport(from: $from, to: $to, subtree: $subtree) {
      units { bufdirUnitId orgNode { id displayName } totals { ...Totals } }
      reportedAbove { ...Totals }
      unassigned { ...Totals }
      total { ...Totals }
    }
  }
}`);

/**
 * Null before the organization existed.
 * @param {import("../workspace.js").Workspace} workspace
 * @param {ReportParams} params
 */
export async function fetchReport(workspace, { from, to, "as-of": asOf, branch }) {
  const data = await workspace.read(REPORT, { from, to, subtree: branch || null }, asOf);
  return data?.bufdirReport ? { ...data.bufdirReport, revision: data.revision } : null;
}

/**
 * @param {Report | null} report
 * @param {ReportParams} params
 */
export function renderReport(report, params) {
  if (!report) return [h("p", { class: "card" }, t("organizationDidNotExist"))];
  const asOf = params["as-of"];
  return [
    asOf && h("p", { class: "banner warning" }, t("viewingPast", { day: formatDay(asOf) })),
    h("div", { class: "two-columns" }, renderChart(report, params), renderTable(report, params)),
  ];
}

/** @type {(report: Report, params: ReportParams) => HTMLElement} */
function renderChart({ units }, { measure }) {
  const largest = units
    .map(({ orgNode, totals }) => ({ label: orgNode.displayName, value: totals[measure] }))
    .filter((bar) => bar.value > 0)
    .sort((a, b) => b.value - a.value)
    .slice(0, MAX_BARS);
  const title = `${t("largestUnits")}: ${t(measure).toLowerCase()}`;
  const chart = largest.length
    ? renderBarChart(title, largest)
    : h("p", { class: "muted" }, t("noActivity"));
  return h("section", { class: "card stack" }, h("h2", {}, title), chart);
}

/** @type {(report: Report, params: ReportParams) => HTMLElement} */
function renderTable(report, { from, to, "as-of": asOf, branch }) {
  /** @param {Report["units"][number]} unit */
  const toRow = ({ orgNode, bufdirUnitId, totals }) => [
    linkToNode(orgNode, asOf),
    bufdirUnitId,
    ...toTotalsCells(totals),
  ];
  const sums = /** @type {const} */ (["reportedAbove", "unassigned", "total"]).slice(
    branch ? 0 : 1,
  );
  const footer = sums.map((part) => [t(part), "", ...toTotalsCells(report[part])]);
  const { units, revision } = report;
  const caption = t("reportCaption", { from: formatDay(from), to: formatDay(to), revision });
  const headers = [t("unit"), t("bufdirUnitId"), ...getTotalsHeaders()];
  return h("div", { class: "card" }, longTable(caption, headers, units, toRow, footer));
}
