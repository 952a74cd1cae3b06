// Renders the summary of an import or its dry run: counts, errors and warnings.

import { t } from "../i18n.js";
import { labelOptions } from "../option-labels.js";
import { h, table } from "../ui/elements.js";

/**
 * @typedef {{ line: number | null, code: string, message: string }} LineProblem
 * @typedef {"created" | "moved" | "updated" | "archived"} Effect
 * @typedef {Record<Effect | "unchanged" | "blocked" | "revision" | "errorCount" | "warningCount", number> & {
 *   applied: boolean, errors: LineProblem[], warnings: LineProblem[], examples: Record<Effect, string[]>,
 *   notes: string[], columns: import("./import-columns.js").Column[] }} Summary
 */

/** @type {[Effect, import("../i18n.js").MessageKey][]} */
const EFFECTS = [
  ["created", "created"],
  ["moved", "movedCount"],
  ["updated", "updated"],
  ["archived", "archivedCount"],
];
const MAX_LISTED_PER_CODE = 5;

/** @param {Summary} summary */
export function renderSummary(summary) {
  const { applied, errors, warnings, errorCount, warningCount, blocked, examples } = summary;
  const warningNotice =
    warningCount > 0 &&
    h(
      "div",
      { class: "notice" },
      h("p", {}, t("warnings", { count: warningCount })),
      renderProblemList(warnings, warningCount),
    );
  if (errorCount > 0) {
    const heading = h("h3", { class: "problem" }, t("fileRefused", { count: errorCount }));
    return {
      heading,
      details: [
        renderProblemList(errors, errorCount),
        blocked > 0 && h("p", {}, t("blockedRowCount", { count: blocked })),
        warningNotice,
      ],
    };
  }
  const rows = EFFECTS.map(([effect, key]) => [
    t(key),
    summary[effect],
    examples[effect].join(", "),
  ]);
  const counts = table(
    t("units"),
    [t("change"), t("units"), t("examples")],
    [...rows, [t("unchanged"), summary.unchanged, ""]],
  );
  return {
    heading: h("h3", {}, t(applied ? "importApplied" : "importPreviewTitle")),
    details: [counts, warningNotice],
  };
}

/**
 * Lists the first few of each code.
 * @param {LineProblem[]} problems
 * @param {number} total
 */
function renderProblemList(problems, total) {
  /** @type {Record<string, number>} */
  const countByCode = {};
  const shown = problems.filter(
    ({ code }) => (countByCode[code] = (countByCode[code] ?? 0) + 1) <= MAX_LISTED_PER_CODE,
  );
  const items = shown.map(({ line, message }) =>
    h(
      "li",
      {},
      line !== null && h("strong", {}, `${t("line", { number: line })}: `),
      h("span", {}, labelOptions(message)),
    ),
  );
  return h(
    "ul",
    {},
    ...items,
    total > shown.length && h("li", {}, t("andMore", { count: total - shown.length })),
  );
}
