// A node's activity in a period, by level and by kind.

import { t } from "../i18n.js";
import { h, loader, table } from "../ui/elements.js";
import { Form } from "../ui/form.js";
import { barChart, measureCells, measureHeaders, periodFields, TOTALS } from "../ui/totals.js";

/** @import { Totals } from "../ui/totals.js" */

/**
 * @param {import("./details.js").Subject} subject
 * @returns {import("./details.js").Panel}
 */
export function activityPanel({ workspace, day, nodeId }) {
  const { from, to, fields } = periodFields(day);
  const result = h("div", { class: "stack" });
  let period = "";
  const takePeriod = () => (period = `from: "${from.value}", to: "${to.value}"`);
  async function load() {
    const parts = `own ${TOTALS} subtree ${TOTALS} byDepth { depth totals ${TOTALS} } byKind { kind totals ${TOTALS} }`;
    return (
      (await workspace.read(`orgNode(id: "${nodeId()}") { activity(${period}) { ${parts} } }`, day))
        ?.orgNode?.activity ?? null
    );
  }
  const refresh = loader(result, load, render);
  const form = new Form(() => {
    takePeriod();
    return refresh();
  });
  form.element.className = "row";
  form.element.append(...fields, h("button", { class: "button" }, t("show")));
  takePeriod();
  return { element: h("div", { class: "stack" }, form.element, result), refresh };
}

/** @param {{ own: Totals, subtree: Totals, byDepth: { depth: number, totals: Totals }[], byKind: { kind: string, totals: Totals }[] } | null} activity */
function render(activity) {
  if (!activity?.byKind.length) return [h("p", { class: "muted" }, t("noActivity"))];
  const { own, subtree, byDepth, byKind } = activity;
  const total = [t("total"), ...measureCells(subtree)];
  const levels = byDepth.map(({ depth, totals }) => [
    t("level", { number: depth + 1 }),
    ...measureCells(totals),
  ]);
  const kinds = byKind.map(({ kind, totals }) => [kind, ...measureCells(totals)]);
  return [
    barChart(
      t("byKind"),
      byKind.map(({ kind, totals }) => ({ label: kind, value: totals.count })),
    ),
    table(t("byKind"), [t("kind"), ...measureHeaders()], kinds, [total]),
    table(t("byLevel"), [t("depth"), ...measureHeaders()], levels, [
      total,
      [t("thisUnit"), ...measureCells(own)],
    ]),
  ];
}
