// The Bufdir report for a period: a bar chart, its table, and the files.

import { download, literal } from "../api.js";
import { day, language, t } from "../i18n.js";
import { endOf, linkTo } from "../route.js";
import { button, h, loader, table } from "../ui/elements.js";
import { field, Form, input, select } from "../ui/form.js";
import {
  barChart,
  measureCells,
  measureHeaders,
  MEASURES,
  periodFields,
  TOTALS,
} from "../ui/totals.js";

/**
 * @import { Totals } from "../ui/totals.js"
 * @typedef {{ bufdirUnitId: string, orgNode: { id: string, displayName: string }, totals: Totals }} Unit
 * @typedef {{ from: string, to: string, asOf: string, subtree: string }} Question
 */

const BARS = 12;
const REPORT = `units { bufdirUnitId orgNode { id displayName } totals ${TOTALS} }
  reportedAbove ${TOTALS} unassigned ${TOTALS} total ${TOTALS}`;

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function reportPage(workspace) {
  const { from, to, fields } = periodFields();
  const asOf = input("asOf", "", { type: "date", max: "9999-12-31" });
  const tops = workspace.may("audit", "/") ? [] : [...new Set(workspace.scopes("audit"))];
  const branch = select(
    "subtree",
    tops.map((id) => [id ?? "", "…"]),
  );
  const measure = select(
    "measure",
    MEASURES.map((name) => [name, t(name)]),
  );
  const result = h("div", { class: "stack" });
  const asked = () => ({ from: from.value, to: to.value, asOf: asOf.value, subtree: branch.value });
  let question = asked();

  async function load() {
    for (const option of branch.options) {
      option.text =
        (await workspace.read(`orgNode(id: "${option.value}") { displayName }`))?.orgNode
          ?.displayName ?? "";
    }
    const { from, to, asOf, subtree } = question;
    const report = `revision bufdirReport(from: "${from}", to: "${to}", subtree: ${literal(subtree || null)}) { ${REPORT} }`;
    return {
      question,
      measure: MEASURES[measure.selectedIndex] ?? "count",
      answer: await workspace.read(report, asOf),
    };
  }

  /** @type {(question: Question, format: string) => Promise<void>} */
  function save({ from, to, asOf, subtree }, format) {
    const query = new URLSearchParams({
      from,
      to,
      format,
      delimiter: language === "nb" ? ";" : ",",
    });
    if (asOf) query.set("as-of", endOf(asOf));
    if (subtree) query.set("subtree", subtree);
    return download(`/organizations/${workspace.organization.id}/report?${query}`);
  }

  const refresh = loader(result, load, ({ question, measure, answer }) => {
    if (!answer) return [h("p", { class: "card" }, t("beforeCreation"))];
    const downloads = [
      ["Excel", "xlsx"],
      ["CSV", "csv"],
    ].map(([name = "", format = ""]) =>
      button(t("download", { format: name }), () => save(question, format)),
    );
    return [
      question.asOf && h("p", { class: "banner warning" }, t("past", { day: day(question.asOf) })),
      h("div", { class: "buttons" }, ...downloads),
      h(
        "div",
        { class: "halves" },
        chartOf(answer.bufdirReport.units, measure),
        tableOf(answer, question),
      ),
    ];
  });
  const form = new Form(() => {
    question = asked();
    return refresh();
  });
  measure.addEventListener("change", refresh);
  form.element.className = "card row";
  form.element.append(
    ...fields,
    field(t("reportAsOf"), asOf),
    ...(tops.length ? [field(t("branch"), branch)] : []),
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
function chartOf(units, measure) {
  const bars = units.map(({ orgNode, totals }) => ({
    label: orgNode.displayName,
    value: totals[measure],
  }));
  const largest = bars
    .filter((bar) => bar.value > 0)
    .sort((one, other) => other.value - one.value)
    .slice(0, BARS);
  const title = `${t("largest")}: ${t(measure).toLowerCase()}`;
  const chart = largest.length
    ? barChart(title, largest)
    : h("p", { class: "muted" }, t("noActivity"));
  return h("section", { class: "card stack" }, h("h2", {}, title), chart);
}

/** @type {(answer: { revision: number, bufdirReport: any }, question: Question) => HTMLElement} */
function tableOf({ revision, bufdirReport: report }, { from, to, asOf, subtree }) {
  /** @param {Unit} unit */
  const row = ({ orgNode, bufdirUnitId, totals }) => {
    const link = h(
      "a",
      { href: linkTo({ page: "tree", node: orgNode.id, at: asOf }) },
      orgNode.displayName,
    );
    return [link, bufdirUnitId, ...measureCells(totals)];
  };
  const sums = /** @type {const} */ (["reportedAbove", "unassigned", "total"]).slice(
    subtree ? 0 : 1,
  );
  const footer = sums.map((part) => [t(part), "", ...measureCells(report[part])]);
  const caption = t("reportCaption", { from: day(from), to: day(to), revision });
  const headers = [t("unit"), t("bufdirUnitId"), ...measureHeaders()];
  return h("div", { class: "card" }, table(caption, headers, report.units.map(row), footer));
}
