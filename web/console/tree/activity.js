// A node's activity in a period, by level and by kind.

import { t } from "../i18n.js";
import { createLoader, h, table } from "../ui/elements.js";
import { Form } from "../ui/form.js";
import {
  createPeriodFields,
  getTotalsHeaders,
  renderBarChart,
  TOTALS_SELECTION,
  toTotalsCells,
} from "../ui/totals.js";

/** @import { Totals } from "../ui/totals.js" */

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createActivityPanel({ workspace, day, getNodeId }) {
  const { from, to, fields } = createPeriodFields(day);
  const result = h("div", { class: "stack" });
  let period = "";
  const readPeriod = () => (period = `from: "${from.value}", to: "${to.value}"`);
  async function load() {
    const parts = `own ${TOTALS_SELECTION} subtree ${TOTALS_SELECTION}
      byDepth { depth totals ${TOTALS_SELECTION} } byKind { kind totals ${TOTALS_SELECTION} }`;
    return (
      (
        await workspace.read(
          `orgNode(id: "${getNodeId()}") { activity(${period}) { ${parts} } }`,
          day,
        )
      )?.orgNode?.activity ?? null
    );
  }
  const refresh = createLoader(result, load, render);
  const form = new Form(() => {
    readPeriod();
    return refresh();
  });
  form.element.className = "form-row";
  form.element.append(...fields, h("button", { class: "button" }, t("show")));
  readPeriod();
  return { element: h("div", { class: "stack" }, form.element, result), refresh };
}

/** @param {{ own: Totals, subtree: Totals, byDepth: { depth: number, totals: Totals }[], byKind: { kind: string, totals: Totals }[] } | null} activity */
function render(activity) {
  if (!activity?.byKind.length) return [h("p", { class: "muted" }, t("noActivity"))];
  const { own, subtree, byDepth, byKind } = activity;
  const total = [t("total"), ...toTotalsCells(subtree)];
  const levels = byDepth.map(({ depth, totals }) => [
    t("level", { number: depth + 1 }),
    ...toTotalsCells(totals),
  ]);
  const kinds = byKind.map(({ kind, totals }) => [kind, ...toTotalsCells(totals)]);
  return [
    renderBarChart(
      t("byKind"),
      byKind.map(({ kind, totals }) => ({ label: kind, value: totals.count })),
    ),
    table(t("byKind"), [t("kind"), ...getTotalsHeaders()], kinds, [total]),
    table(t("byLevel"), [t("depth"), ...getTotalsHeaders()], levels, [
      total,
      [t("thisUnit"), ...toTotalsCells(own)],
    ]),
  ];
}
