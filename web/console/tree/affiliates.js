// The units that are affiliated with a node, and their activity in a period.

import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { longTable, table } from "../ui/table.js";
import { getTotalsHeaders, MEASURES, toTotalsCells } from "../ui/totals.js";
import { createPeriodForm } from "./period-form.js";

/** The API's largest page. */
const MAX_WITH_ACTIVITY = 10_000;

const AFFILIATES = gql(`query Affiliates($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) {
    orgNode(id: $id) { permissions affiliates { id displayName permissions parent { displayName } } }
  }
}`);

const ACTIVITY = gql(`query AffiliateActivity(
  $organizationId: ID!, $id: ID!, $ids: [ID!]!, $first: Int!, $from: Date!, $to: Date!
) {
  organization(id: $organizationId) {
    orgNode(id: $id) {
      activity(from: $from, to: $to) { subtree { ...Totals } withAffiliates { ...Totals } }
    }
    orgNodes(filter: { ids: $ids }, first: $first) {
      nodes { id activity(from: $from, to: $to) { subtree { ...Totals } } }
    }
  }
}`);

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createAffiliatesPanel({ workspace, day, getNodeId }) {
  const edited = workspace.state.tree.affiliatePeriod;
  const { form, readPeriod } = createPeriodForm(edited, day, ["activityFrom", "activityTo"]);
  const result = h("div", { class: "stack" });

  async function load() {
    const [id, period] = [getNodeId(), form.checkValidity() && readPeriod()];
    const node = (await workspace.read(AFFILIATES, { id }, day))?.orgNode;
    const affiliates = node?.affiliates ?? [];
    const showsActivity = Boolean(node && mayReadActivity(node));
    if (!showsActivity || !period) return { affiliates, showsActivity };
    const ids = affiliates
      .filter(mayReadActivity)
      .map(({ id }) => id)
      .slice(0, MAX_WITH_ACTIVITY);
    const activity = await workspace.read(ACTIVITY, { id, ids, first: ids.length, ...period }, day);
    return { affiliates, showsActivity, activity };
  }

  /** @param {Awaited<ReturnType<typeof load>>} loaded */
  function render({ affiliates, showsActivity, activity }) {
    form.hidden = !showsActivity;
    const sums = activity?.orgNode?.activity;
    const totals = new Map(
      activity?.orgNodes.nodes.map((node) => [node.id, node.activity?.subtree]),
    );
    /** @param {(typeof affiliates)[number]} affiliate */
    const toRow = (affiliate) => [
      linkToNode(affiliate, day),
      affiliate.parent?.displayName,
      ...(sums ? MEASURES.map((measure) => totals.get(affiliate.id)?.[measure]) : []),
    ];
    const sumRows = sums && [
      [t("withoutAffiliates"), ...toTotalsCells(sums.subtree)],
      [t("totalWithAffiliates"), ...toTotalsCells(sums.withAffiliates)],
    ];
    const headers = [t("unit"), t("under"), ...(sums ? getTotalsHeaders() : [])];
    const caption = t("affiliateCount", { count: affiliates.length });
    return [
      sumRows && table(t("activityInAll"), [t("units"), ...getTotalsHeaders()], sumRows),
      sums && h("p", { class: "hint" }, t("affiliatesReportElsewhere")),
      h("div", { class: "affiliates" }, longTable(caption, headers, affiliates, toRow)),
    ];
  }

  const refresh = createLoader(result, load, render, () => [getNodeId(), readPeriod()]);
  form.addEventListener("input", refresh);
  return { element: h("div", { class: "stack" }, form, result), refresh };
}

/** @param {{ permissions: string[] }} node */
const mayReadActivity = ({ permissions }) => permissions.includes("READ_ACTIVITY");
