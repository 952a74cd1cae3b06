// Shared by the activity views: the period's fields, and totals as bars and as table cells.

import { formatNumber, t } from "../i18n.js";
import { h } from "./elements.js";
import { field, input } from "./form.js";

/** @typedef {{ count: number, participants: number, minutes: number }} Totals */

export const MEASURES = /** @type {const} */ (["count", "participants", "minutes"]);
export const TOTALS_SELECTION = `{ ${MEASURES.join(" ")} }`;

export const getTotalsHeaders = () => MEASURES.map((measure) => t(measure));

/** @param {Totals} totals */
export const toTotalsCells = (totals) => MEASURES.map((measure) => totals[measure]);

/** @param {string} [day] The period defaults to this day's year, or else the current year. */
export function createPeriodFields(day) {
  const year = day?.slice(0, 4) || new Date().getFullYear();
  const attributes = { type: "date", required: "", max: "9999-12-31" };
  const [from, to] = [
    input("from", `${year}-01-01`, attributes),
    input("to", `${year}-12-31`, attributes),
  ];
  return { from, to, fields: [field(t("from"), from), field(t("to"), to)] };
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
