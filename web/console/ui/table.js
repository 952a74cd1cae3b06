// Tables.

import { formatNumber, t } from "../i18n.js";
import { button, h, replaceContent } from "./elements.js";

/**
 * @import { Child } from "./elements.js"
 * @typedef {Child | number} Cell
 * @typedef {{ stacksOnPhone?: boolean }} Options A stacked row has its cells below its header, each with a label.
 */

const ROWS_AT_A_TIME = 200;

/**
 * A table that scrolls horizontally on overflow. Numbers are right-aligned.
 * @param {string} caption
 * @param {Child[]} headers
 * @param {Cell[][]} rows
 * @param {Cell[][]} [footer]
 * @param {Options} [options]
 */
export function table(caption, headers, rows, footer = [], { stacksOnPhone } = {}) {
  /** @param {number} index */
  const cellAttributes = (index) => ({
    class: typeof (rows[0] ?? footer[0])?.[index] === "number" ? "number" : "",
    ...(stacksOnPhone && typeof headers[index] === "string" && { "data-label": headers[index] }),
  });
  /** @param {Cell[]} cells */
  const row = (cells) =>
    h(
      "tr",
      {},
      ...cells.map((cell, index) => {
        const content = typeof cell === "number" ? formatNumber(cell) : cell;
        return index ? h("td", cellAttributes(index), content) : h("th", { scope: "row" }, content);
      }),
    );
  const head = h(
    "tr",
    {},
    ...headers.map((text, index) => h("th", { scope: "col", ...cellAttributes(index) }, text)),
  );
  const body = [
    h("tbody", {}, ...rows.map(row)),
    footer.length > 0 && h("tfoot", {}, ...footer.map(row)),
  ];
  const element = h(
    "table",
    { class: stacksOnPhone ? "stacks" : "" },
    h("caption", {}, caption),
    h("thead", {}, head),
    ...body,
  );
  return h(
    "div",
    { class: "scrollable", role: "group", "aria-label": caption, tabindex: "0" },
    element,
  );
}

/**
 * A table of items that may be thousands. It shows the first, and more when the user asks.
 * @template Item
 * @param {string} caption
 * @param {Child[]} headers
 * @param {Item[]} items
 * @param {(item: Item) => Cell[]} toRow
 * @param {Cell[][]} [footer]
 * @param {Options} [options]
 */
export function longTable(caption, headers, items, toRow, footer, options) {
  const element = h("div", { class: "stack", tabindex: "-1" });
  /** @param {number} count */
  function show(count) {
    const rest = items.length - count;
    const showMore = () => show(count + ROWS_AT_A_TIME);
    replaceContent(
      element,
      table(caption, headers, items.slice(0, count).map(toRow), footer, options),
      rest > 0 &&
        h("div", {}, button(t("showMore", { count: rest }), showMore, { "data-key": "more" })),
    );
  }
  show(ROWS_AT_A_TIME);
  return element;
}
