// The Bufdir report for a period: a bar chart, its table, and the files.

import { download, toGraphqlLiteral } from "../api.js";
import { formatDay, language, t } from "../i18n.js";
import { endOfDay, linkTo } from "../route.js";
import { button, createLoader, h, table } from "../ui/elements.js";
import { field, Form, input, select } from "../ui/form.js";
import {
  createPeriodFields,
  getTotalsHeaders,
  MEASURES,
  renderBarChart,
  TOTALS_SELECTION,
  toTotalsCells,
} from "../ui/totals.js";

/**
 * @import { Totals } from "../ui/totals.js"
 * @typedef {{ bufdirUnitId: string, orgNode: { id: string, displayName: string }, totals: Totals }} Unit
 * @typedef {{ from: string, to: string, asOf: string, subtree: string }} ReportParams
 */

const MAX_BARS = 12;
const REPORT_SELECTION = `units { bufdirUnitId orgNode { id displayName } totals ${TOTALS_SELECTION} }
  reportedAbove ${TOTALS_SELECTION} unassigned ${TOTALS_SELECTION} total ${TOTALS_SELECTION}`;

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function createReportPage(workspace) {
  const { from, to, fields } = createPeriodFields();
  const asOf = input("asOf", "", { type: "date", max: "9999-12-31" });
  const scopeIds = workspace.hasPermissionEverywhere("REPORT")
    ? []
    : [...new Set(workspace.getScopes("REPORT"))];
  const branch = select(
    "subtree",
    scopeIds.map((id) => [id ?? "", "…"]),
  );
  const measure = select(
    "measure",
    MEASURES.map((name) => [name, t(name)]),
  );
  const result = h("div", { class: "stack" });
  const readParams = () => ({
    from: from.value,
    to: to.value,
    asOf: asOf.value,
    subtree: branch.value,
  });
  let params = readParams();

  async function load() {
    for (const option of branch.options) {
      option.text =
        (await workspace.read(`orgNode(id: "${option.value}") { displayName }`))?.orgNode
          ?.displayName ?? "";
    }
    const { from, to, asOf, subtree } = params;
    const report = `revision bufdirReport(from: "${from}", to: "${to}",
      subtree: ${toGraphqlLiteral(subtree || null)}) { ${REPORT_SELECTION} }`;
    return {
      params,
      measure: MEASURES[measure.selectedIndex] ?? "count",
      data: await workspace.read(report, asOf),
    };
  }

  /** @type {(params: ReportParams, format: string) => Promise<void>} */
  function downloadReport({ from, to, asOf, subtree }, format) {
    const query = new URLSearchParams({
      from,
      to,
      format,
      delimiter: language === "nb" ? ";" : ",",
    });
    if (asOf) query.set("as-of", endOfDay(asOf));
    if (subtree) query.set("subtree", subtree);
    return download(`/organizations/${workspace.organization.id}/report?${query}`);
  }

  const refresh = createLoader(result, load, ({ params, measure, data }) => {
    if (!data) return [h("p", { class: "card" }, t("organizationDidNotExist"))];
    const downloads = [
      ["Excel", "xlsx"],
      ["CSV", "csv"],
    ].map(([name = "", format = ""]) =>
      button(t("download", { format: name }), () => downloadReport(params, format)),
    );
    return [
      params.asOf &&
        h("p", { class: "banner warning" }, t("viewingPast", { day: formatDay(params.asOf) })),
      h("div", { class: "buttons" }, ...downloads),
      h(
        "div",
        { class: "two-columns" },
        renderChart(data.bufdirReport.units, measure),
        renderTable(data, params),
      ),
    ];
  });
  const form = new Form(() => {
    params = readParams();
    return refresh();
  });
  measure.addEventListener("change", refresh);
  form.element.className = "card form-row";
  form.element.append(
    ...fields,
    field(t("reportAsOf"), asOf),
    ...(scopeIds.length ? [field(t("branch"), branch)] : []),
  );
  form.element.append(
    field(t("measure"), measure),
    h("button", { class: "button primary" }, t("show")),
  );

  const head = h(
    "div",
    {},
    h("h1", {}, t("reportTitle")),
    h("p", { class: "muted lead" }, t("reportText")),
  );
  return { element: h("div", { class: "page" }, head, form.element, result), refresh };
}

/** @type {(units: Unit[], measure: keyof Totals) => HTMLElement} */
function renderChart(units, measure) {
  const bars = units.map(({ orgNode, totals }) => ({
    label: orgNode.displayName,
    value: totals[measure],
  }));
  const largest = bars
    .filter((bar) => bar.value > 0)
    .sort((a, b) => b.value - a.value)
    .slice(0, MAX_BARS);
  const title = `${t("largestUnits")}: ${t(measure).toLowerCase()}`;
  const chart = largest.length
    ? renderBarChart(title, largest)
    : h("p", { class: "muted" }, t("noActivity"));
  return h("section", { class: "card stack" }, h("h2", {}, title), chart);
}

/** @type {(data: { revision: number, bufdirReport: any }, params: ReportParams) => HTMLElement} */
function renderTable({ revision, bufdirReport: report }, { from, to, asOf, subtree }) {
  /** @param {Unit} unit */
  const row = ({ orgNode, bufdirUnitId, totals }) => {
    const link = h(
      "a",
      { href: linkTo({ page: "tree", node: orgNode.id, asOf }) },
      orgNode.displayName,
    );
    return [link, bufdirUnitId, ...toTotalsCells(totals)];
  };
  const sums = /** @type {const} */ (["reportedAbove", "unassigned", "total"]).slice(
    subtree ? 0 : 1,
  );
  const footer = sums.map((part) => [t(part), "", ...toTotalsCells(report[part])]);
  const caption = t("reportCaption", { from: formatDay(from), to: formatDay(to), revision });
  const headers = [t("unit"), t("bufdirUnitId"), ...getTotalsHeaders()];
  return h("div", { class: "card" }, table(caption, headers, report.units.map(row), footer));
}
