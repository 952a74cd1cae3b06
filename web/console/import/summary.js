// Renders the summary of an import or its dry run: counts, errors and warnings.

import { saveCsv } from "../api/csv.js";
import { t } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { labelOptions } from "../ui/option-labels.js";
import { longTable, table } from "../ui/table.js";

/**
 * @typedef {object} LineProblem
 * @property {number | null} line
 * @property {string | null} column
 * @property {string} code
 * @property {string} message
 * @property {{ field: string, word: string }} [unknownWord]
 *
 * @typedef {{ options: string[], byDepth: number[], firstNodes: { name: string, depth: number }[] }} Reading
 * @typedef {"created" | "moved" | "updated" | "archived"} Effect
 * @typedef {{ applied: boolean, errors: LineProblem[], warnings: LineProblem[], errorCount: number,
 *   warningCount: number, blocked?: number, notes: string[], columns: import("./mapping.js").Column[] }} FileSummary
 *   What the summary of any import has.
 * @typedef {FileSummary & Record<Effect | "unchanged" | "revision", number> & {
 *   examples: Record<Effect, string[]>, readings: Reading[], reading?: Reading, undecided: boolean }} Summary
 */

/** @type {[Effect, import("../i18n.js").MessageKey][]} */
const EFFECTS = [
  ["created", "created"],
  ["moved", "movedCount"],
  ["updated", "updated"],
  ["archived", "archivedCount"],
];

/** @param {Summary} summary */
export function renderSummary(summary) {
  const rows = EFFECTS.map(([effect, key]) => [
    t(key),
    summary[effect],
    summary.examples[effect].join(", "),
  ]);
  const counts = table(
    t("units"),
    [t("change"), t("units"), t("examples")],
    [...rows, [t("unchanged"), summary.unchanged, ""]],
  );
  return renderOutcome(summary, counts);
}

/**
 * @param {FileSummary} summary
 * @param {HTMLElement} counts What the file does. It is shown unless the file is refused.
 */
export function renderOutcome(summary, counts) {
  const { applied, errors, warnings, errorCount, warningCount, blocked = 0 } = summary;
  const warningList =
    warningCount > 0 &&
    h(
      "div",
      { class: "notice" },
      renderProblemTable(t("warnings", { count: warningCount }), warnings),
    );
  const unlisted = errorCount + warningCount - errors.length - warnings.length;
  const download =
    errorCount + warningCount > 0 &&
    h(
      "div",
      { class: "buttons" },
      button(t("downloadProblems"), () => saveProblems(summary)),
      unlisted > 0 && h("p", { class: "muted" }, t("unlistedProblems", { count: unlisted })),
    );
  if (errorCount > 0) {
    const blockedNote = blocked > 0 && h("p", {}, t("blockedRowCount", { count: blocked }));
    return {
      heading: h("h3", { class: "problem" }, t("fileRefused", { count: errorCount })),
      details: [renderProblemTable(t("errors"), errors), blockedNote, warningList, download],
    };
  }
  return {
    heading: h("h3", {}, t(applied ? "importApplied" : "importPreviewTitle")),
    details: [counts, warningList, download],
  };
}

/** @param {LineProblem} problem */
function describeProblem({ message, unknownWord }) {
  return unknownWord ? t("unknownWord", { word: unknownWord.word }) : labelOptions(message);
}

/** @type {(caption: string, problems: LineProblem[]) => HTMLElement} */
function renderProblemTable(caption, problems) {
  const element = longTable(caption, [t("where"), t("problem")], problems, (problem) => [
    problem.line === null ? t("wholeFile") : t("line", { number: problem.line }),
    describeProblem(problem),
  ]);
  element.classList.add("problem-table");
  return element;
}

/** @param {FileSummary} summary */
function saveProblems({ errors, warnings }) {
  /** @type {(severity: string, problems: LineProblem[]) => (string | number | null)[][]} */
  const toRows = (severity, problems) =>
    problems.map((problem) => [
      problem.line,
      problem.column,
      severity,
      problem.code,
      describeProblem(problem),
    ]);
  const header = [t("lineNumber"), t("column"), t("severity"), t("code"), t("problem")];
  saveCsv("problems.csv", [
    header,
    ...toRows(t("error"), errors),
    ...toRows(t("warning"), warnings),
  ]);
}
