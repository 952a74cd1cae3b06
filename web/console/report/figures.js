// The figures of a Bufdir report, as a bar chart and as a table, with the way down to their parts.

import { linkToActivity } from "../activity/filter.js";
import { formatDay, formatPeriod, t } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { longTable } from "../ui/table.js";
import { getTotalsHeaders, renderBarChart, toTotalsCells } from "../ui/totals.js";
import { fetchDifference, renderDifference } from "./difference.js";
import { createMonthsSection } from "./months.js";
import { linkToReport, NO_CLOSING, readParams } from "./params.js";
import { renderUnassigned, renderUnit } from "./parts.js";
import { describeClosing, describeReopening, fetchPeriods, findShownClosing } from "./periods.js";
import { downloadReport, fetchReport } from "./query.js";

/**
 * @import { ClosingFragment as Closing } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @import { ReportParams } from "./params.js"
 * @import { Report } from "./query.js"
 */

const MAX_BARS = 12;

/**
 * @param {Workspace} workspace
 * @param {HTMLFormElement} form Nothing is downloaded while it has a fault.
 * @returns {import("../ui/tabs.js").View}
 */
export function createFiguresView(workspace, form) {
  const [result, months] = [
    h("div", { class: "stack", tabindex: "-1" }),
    createMonthsSection(workspace),
  ];
  async function load() {
    const [params, closings] = [readParams(workspace), await fetchPeriods(workspace)];
    const closing = findShownClosing(closings, params);
    const report = await fetchReport(workspace, params, closing);
    const difference =
      closing && !params.unit ? await fetchDifference(workspace, closing, params) : null;
    const hidden = !closing && findShownClosing(closings, { ...params, closing: "", "as-of": "" });
    return { params, closing, isAlsoClosed: Boolean(hidden), report, difference };
  }
  const refreshResult = createLoader(
    result,
    load,
    ({ params, closing, isAlsoClosed, report, difference }) => [
      params["as-of"] &&
        h("p", { class: "banner warning" }, t("viewingPast", { day: formatDay(params["as-of"]) })),
      closing && renderClosingBanner(closing),
      isAlsoClosed &&
        h(
          "p",
          { class: "banner warning" },
          t("notTheClosedReport"),
          linkToReport(t("showClosedReport"), { closing: "", "as-of": "", unit: "" }),
        ),
      closing && difference && renderDifference(closing, difference),
      months.element,
      ...renderReport(report, params),
    ],
    () => readParams(workspace),
  );
  const actions = Object.entries({ xlsx: "Excel", csv: "CSV" }).map(([format, name]) =>
    button(t("download", { format: name }), () =>
      form.reportValidity() ? downloadReport(workspace, readParams(workspace), format) : undefined,
    ),
  );
  const refresh = () => Promise.all([refreshResult(), months.refresh()]);
  return { content: [result], actions, refresh };
}

/** @param {Closing} closing */
function renderClosingBanner(closing) {
  const text = `${describeClosing(closing)} ${describeReopening(closing) || t("figuresAreFixed")}`;
  const link = linkToReport(t("showTodaysFigures"), { closing: NO_CLOSING, unit: "" });
  return h("p", { class: closing.reopenedAt ? "banner warning" : "banner" }, text, link);
}

/** @type {(report: Report | null, params: ReportParams) => import("../ui/elements.js").Child[]} */
function renderReport(report, params) {
  if (!report) return [h("p", { class: "card" }, t("organizationDidNotExist"))];
  if (params.unit) return [renderUnit(report, params)];
  const unassigned = renderUnassigned(report, params);
  const left = h(
    "div",
    { class: "stack" },
    renderChart(report, params),
    unassigned && h("div", { class: "card" }, unassigned),
  );
  return [h("div", { class: "two-columns" }, left, renderTable(report, params))];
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
function renderTable(report, params) {
  /** @param {Report["units"][number]} unit */
  const toRow = ({ orgNode, bufdirUnitId, totals }) => [
    linkToReport(orgNode.displayName, { unit: orgNode.id }),
    bufdirUnitId,
    ...toTotalsCells(totals),
  ];
  const rest = /** @type {const} */ (["reportedAbove", "unassigned"]).slice(params.branch ? 0 : 1);
  const footer = [
    ...rest.map((part) => [t(part), "", ...toTotalsCells(report[part])]),
    [linkToActivity(t("total"), params, params.branch), "", ...toTotalsCells(report.total)],
  ];
  const caption = t("reportCaption", { period: formatPeriod(params), revision: report.revision });
  const headers = [t("unit"), t("bufdirUnitId"), ...getTotalsHeaders()];
  return h("div", { class: "card" }, longTable(caption, headers, report.units, toRow, footer));
}
