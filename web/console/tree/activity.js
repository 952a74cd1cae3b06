// A node's activity in a period, by level and by kind.

import { linkToActivity } from "../activity/filter.js";
import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { table } from "../ui/table.js";
import { formatKind, getTotalsHeaders, renderBarChart, toTotalsCells } from "../ui/totals.js";
import { createPeriodForm } from "./period-form.js";

gql(`fragment Activity on NodeActivity {
  own { ...Totals }
  subtree { ...Totals }
  byDepth { depth totals { ...Totals } }
  byKind { kind totals { ...Totals } }
}`);

const ACTIVITY = gql(`query NodeActivity($organizationId: ID!, $id: ID!, $from: Date!, $to: Date!) {
  organization(id: $organizationId) {
    orgNode(id: $id) { activity(from: $from, to: $to) { ...Activity } }
  }
}`);

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createActivityPanel({ workspace, day, getNodeId }) {
  const { form, readPeriod } = createPeriodForm(workspace.state.tree.period, day, ["from", "to"]);
  const result = h("div", { class: "stack" });

  const readVariables = () => ({ id: getNodeId(), ...readPeriod() });
  async function load() {
    if (!form.checkValidity()) return undefined;
    const variables = readVariables();
    const activity = (await workspace.read(ACTIVITY, variables, day))?.orgNode?.activity ?? null;
    return { activity, variables };
  }
  const refresh = createLoader(
    result,
    load,
    (data) => {
      if (!data) return [h("p", { class: "muted" }, t("choosePeriod"))];
      const link = linkToActivity(t("showEntries"), data.variables, data.variables.id);
      return [...render(data.activity), !day && h("p", {}, link)];
    },
    readVariables,
  );
  form.addEventListener("input", refresh);
  return { element: h("div", { class: "stack" }, form, result), refresh };
}

/** @param {import("#graphql").ActivityFragment | null} activity */
function render(activity) {
  if (!activity?.byKind.length) return [h("p", { class: "muted" }, t("noActivity"))];
  const { own, subtree, byDepth, byKind } = activity;
  const total = [t("total"), ...toTotalsCells(subtree)];
  const levels = byDepth.map(({ depth, totals }) => [
    t("level", { number: depth + 1 }),
    ...toTotalsCells(totals),
  ]);
  const kinds = byKind.map(({ kind, totals }) => [formatKind(kind), ...toTotalsCells(totals)]);
  return [
    renderBarChart(
      t("byKind"),
      byKind.map(({ kind, totals }) => ({ label: formatKind(kind), value: totals.count })),
    ),
    table(t("byKind"), [t("kind"), ...getTotalsHeaders()], kinds, [total]),
    table(t("byLevel"), [t("depth"), ...getTotalsHeaders()], levels, [
      total,
      [t("thisUnit"), ...toTotalsCells(own)],
    ]),
  ];
}
