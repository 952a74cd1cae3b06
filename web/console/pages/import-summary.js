// What an import would do, has done, or is refused for.

import { t } from "../i18n.js";
import { h, table } from "../ui/elements.js";

/**
 * @typedef {{ line: number | null, code: string, message: string }} Line
 * @typedef {"created" | "moved" | "updated" | "archived"} Effect
 * @typedef {Record<Effect | "unchanged" | "blocked" | "revision" | "errorCount" | "warningCount", number> & {
 *   applied: boolean, errors: Line[], warnings: Line[], examples: Record<Effect, string[]>,
 *   notes: string[], columns: import("./import-columns.js").Column[] }} Summary
 */

/** @type {[Effect, import("../i18n.js").Key][]} */
const EFFECTS = [
  ["created", "created"],
  ["moved", "movedCount"],
  ["updated", "updated"],
  ["archived", "archivedCount"],
];
const OF_EACH_KIND = 5;

/** @param {Summary} summary */
export function summaryOf(summary) {
  const { applied, errors, warnings, errorCount, warningCount, blocked, examples } = summary;
  const cautions =
    warningCount > 0 &&
    h(
      "div",
      { class: "notice" },
      h("p", {}, t("warnings", { count: warningCount })),
      listOf(warnings, warningCount),
    );
  if (errorCount > 0) {
    const heading = h("h3", { class: "problem" }, t("fileRefused", { count: errorCount }));
    return {
      heading,
      details: [
        listOf(errors, errorCount),
        blocked > 0 && h("p", {}, t("blocked", { count: blocked })),
        cautions,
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
  return { heading: h("h3", {}, t(applied ? "didDo" : "wouldDo")), details: [counts, cautions] };
}

/**
 * The first few of each kind. They quote the file, so they are in the server's own words.
 * @param {Line[]} problems
 * @param {number} total
 */
function listOf(problems, total) {
  /** @type {Record<string, number>} */
  const seen = {};
  const shown = problems.filter(({ code }) => (seen[code] = (seen[code] ?? 0) + 1) <= OF_EACH_KIND);
  const items = shown.map(({ line, message }) =>
    h(
      "li",
      {},
      line !== null && h("strong", {}, `${t("line", { number: line })}: `),
      h("span", { lang: "en" }, message),
    ),
  );
  return h(
    "ul",
    {},
    ...items,
    total > shown.length && h("li", {}, t("andMore", { count: total - shown.length })),
  );
}
