// Shared by the activity views: the default period, and totals as bars and as table cells.

import { gql } from "../api/graphql.js";
import { today } from "../days.js";
import { formatNumber, t } from "../i18n.js";
import { h } from "./elements.js";

export const MEASURES = /** @type {const} */ (["count", "participants", "minutes"]);

/** The kind of the entry that says "nothing to report", in every language. */
export const NOTHING_TO_REPORT = "nothing to report";

/** @param {string} kind */
export const formatKind = (kind) => (kind === NOTHING_TO_REPORT ? t("nothingToReport") : kind);

gql(`fragment Totals on ActivityTotals { count participants minutes }`);

export const getTotalsHeaders = () => MEASURES.map((measure) => t(measure));

/** @param {import("#graphql").TotalsFragment} totals */
export const toTotalsCells = (totals) => MEASURES.map((measure) => totals[measure]);

/** @param {string} [day] Today, if it is empty. */
export function getYearOf(day) {
  const year = (day || today()).slice(0, 4);
  return { from: `${year}-01-01`, to: `${year}-12-31` };
}

/**
 * @param {string} title
 * @param {{ label: string, value: number }[]} bars
 */
export function renderBarChart(title, bars) {
  const longest = Math.max(1, ...bars.map((bar) => bar.value));
  const rows = bars.flatMap(({ label, value }) => {
    const bar = h("span", { class: "bar" });
    bar.style.width = `calc((100% - 4.5rem) * ${value / longest})`;
    return [
      h("span", { class: "bar-label" }, label),
      h("span", { class: "bar-track" }, bar, formatNumber(value)),
    ];
  });
  return h(
    "div",
    { class: "bars", role: "img", "aria-label": t("barChartLabel", { title }) },
    ...rows,
  );
}
