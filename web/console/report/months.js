// The period's months beside those of the year before, as a column chart and as a table.

import { gql } from "../api/graphql.js";
import { getSameDayLastYear, listMonths } from "../days.js";
import { formatMonth, formatNumber, formatPeriod, t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { table } from "../ui/table.js";
import { readParams } from "./params.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ month: string, before: number, now: number }} Row
 */

const MAX_MONTHS = 24;

gql(`fragment Months on OrgNode {
  now: activity(from: $from, to: $to) { byMonth { month totals { ...Totals } } }
  before: activity(from: $earlierFrom, to: $earlierTo) { byMonth { month totals { ...Totals } } }
}`);

const MONTHS = gql(`query MonthTotals(
  $organizationId: ID!, $branch: ID, $hasBranch: Boolean!,
  $from: Date!, $to: Date!, $earlierFrom: Date!, $earlierTo: Date!
) {
  organization(id: $organizationId) {
    root @skip(if: $hasBranch) { ...Months }
    orgNode(id: $branch) @include(if: $hasBranch) { ...Months }
  }
}`);

/** @param {Workspace} workspace */
export function createMonthsSection(workspace) {
  const element = h("section", { class: "card stack" });
  const refresh = createLoader(
    element,
    () => fetchMonths(workspace),
    render,
    () => readParams(workspace),
  );
  return { element, refresh };
}

/**
 * Null where there is nothing to plot, or the page shows one unit's parts.
 * @param {Workspace} workspace
 */
async function fetchMonths(workspace) {
  const { from, to, branch, unit, measure, "as-of": asOf } = readParams(workspace);
  const months = listMonths({ from, to }, MAX_MONTHS + 1);
  if (unit || from > to || months.length > MAX_MONTHS) return null;
  const earlier = { from: getSameDayLastYear(from), to: getSameDayLastYear(to) };
  const variables = {
    from,
    to,
    earlierFrom: earlier.from,
    earlierTo: earlier.to,
    branch,
    hasBranch: branch !== "",
  };
  const data = await workspace.read(MONTHS, variables, asOf);
  const node = data?.root ?? data?.orgNode;
  /** @type {(side: "now" | "before", month: string) => number} */
  const read = (side, month) =>
    node?.[side]?.byMonth.find((part) => part.month === month)?.totals[measure] ?? 0;
  const rows = months.map((month) => ({
    month,
    before: read("before", getSameDayLastYear(month)),
    now: read("now", month),
  }));
  return rows.some(({ before, now }) => before + now > 0)
    ? { rows, measure, periods: [earlier, { from, to }] }
    : null;
}

/** @param {Awaited<ReturnType<typeof fetchMonths>>} data */
function render(data) {
  if (!data) return [];
  const { rows, measure, periods } = data;
  const title = `${t("byMonth")}: ${t(measure).toLowerCase()}`;
  /** @param {"before" | "now"} side */
  const sum = (side) => rows.reduce((total, row) => total + row[side], 0);
  const figures = table(
    title,
    [t("month"), t("yearBefore"), t("thisPeriod")],
    rows.map(({ month, before, now }) => [formatMonth(month, "long"), before, now]),
    [[t("total"), sum("before"), sum("now")]],
  );
  const legend = periods.map((period, index) =>
    h("li", {}, h("span", { class: index ? "column" : "column earlier" }), formatPeriod(period)),
  );
  return [
    h("h2", {}, title),
    h("ul", { class: "legend" }, ...legend),
    renderColumns(title, rows),
    h("p", { class: "hint" }, t("monthsAreLive")),
    h("details", { class: "inline-disclosure" }, h("summary", {}, t("monthsAsTable")), figures),
  ];
}

/** @type {(title: string, rows: Row[]) => HTMLElement} */
function renderColumns(title, rows) {
  const top = roundUp(Math.max(...rows.flatMap(({ before, now }) => [before, now])));
  /** @type {(value: number, classes: string) => HTMLElement} */
  function renderColumn(value, classes) {
    const column = h("span", { class: classes, title: formatNumber(value) });
    column.style.height = `${(100 * value) / top}%`;
    column.style.visibility = value > 0 ? "" : "hidden";
    return column;
  }
  const pairs = rows.map(({ month, before, now }) =>
    h(
      "div",
      { class: "month" },
      h(
        "div",
        { class: "pair" },
        renderColumn(before, "column earlier"),
        renderColumn(now, "column"),
      ),
      h("span", { class: "month-name" }, formatMonth(month, "short")),
    ),
  );
  const axis = [top, top / 2, 0].map((value) => h("span", {}, formatNumber(value)));
  return h(
    "div",
    { class: "columns", role: "img", "aria-label": t("columnChartLabel", { title }) },
    h("div", { class: "axis" }, ...axis),
    ...pairs,
  );
}

/**
 * To a round number whose half is whole too.
 * @param {number} value
 */
function roundUp(value) {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(value / 2)));
  return Math.ceil(value / step) * step;
}
