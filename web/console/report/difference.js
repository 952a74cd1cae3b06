// What differs between a closing and the one before it, unit by unit.

import { ApiError } from "../api/error.js";
import { gql } from "../api/graphql.js";
import { formatNumber, formatPeriod, formatTime, t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { longTable } from "../ui/table.js";
import { getTotalsHeaders, MEASURES } from "../ui/totals.js";

/** @import { ClosingFragment as Closing, DifferenceFragment, TotalsFragment } from "#graphql" */

gql(`fragment ComparedUnit on BufdirUnit { orgNode { displayName } totals { ...Totals } }`);

gql(
  `fragment ComparedSums on BufdirReport { reportedAbove { ...Totals } unassigned { ...Totals } total { ...Totals } }`,
);

gql(`fragment Difference on ReportDifference {
  before { ...ComparedSums } after { ...ComparedSums }
  units { bufdirUnitId before { ...ComparedUnit } after { ...ComparedUnit } }
}`);

const DIFFERENCE = gql(`query ClosingDifference($organizationId: ID!, $id: ID!, $subtree: ID) {
  organization(id: $organizationId) { periods(id: $id) { difference(subtree: $subtree) { ...Difference } } }
}`);

/**
 * Null without an earlier closing, or if the user may not see her branch in that one.
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Closing} closing
 * @param {{ branch: string }} params
 */
export async function fetchDifference(workspace, { id, previous }, { branch }) {
  if (!previous) return null;
  try {
    return (
      (await workspace.read(DIFFERENCE, { id, subtree: branch || null }))?.periods?.[0]
        ?.difference ?? null
    );
  } catch (error) {
    if (error instanceof ApiError && ["FORBIDDEN", "BAD_USER_INPUT"].includes(error.code))
      return null;
    throw error;
  }
}

/** @type {(closing: Closing, difference: DifferenceFragment) => HTMLElement | null} */
export function renderDifference({ previous }, { before, after, units }) {
  if (!previous) return null;
  const parts = /** @type {const} */ (["reportedAbove", "unassigned"]);
  const changed = parts.filter((part) => !isSame(before[part], after[part]));
  const footer = [...changed, /** @type {const} */ ("total")].map((part) => [
    t(part),
    ...toCells(before[part], after[part]),
  ]);
  const caption = t("differenceCaption", {
    period: formatPeriod(previous),
    time: formatTime(previous.closedAt),
  });
  const content =
    units.length + changed.length > 0
      ? longTable(caption, [t("unit"), ...getTotalsHeaders()], units, toRow, footer)
      : h("p", {}, t("nothingDiffers"));
  return h("section", { class: "card stack" }, h("h2", {}, t("sinceLastClosing")), content);
}

/** @param {DifferenceFragment["units"][number]} unit */
function toRow({ bufdirUnitId, before, after }) {
  const note = !before
    ? "newUnit"
    : !after
      ? "formerUnit"
      : isSame(before.totals, after.totals) && "otherKinds";
  const name = `${(after ?? before)?.orgNode.displayName} (${bufdirUnitId})`;
  return [
    h("div", {}, name, note && h("div", { class: "hint" }, t(note))),
    ...toCells(before?.totals, after?.totals),
  ];
}

/** @type {(before?: TotalsFragment, after?: TotalsFragment) => (Node | string)[]} */
function toCells(before, after) {
  return MEASURES.map((measure) => {
    const [old, now] = [formatNumber(before?.[measure] ?? 0), formatNumber(after?.[measure] ?? 0)];
    return old === now ? now : h("span", {}, `${old} → `, h("strong", {}, now));
  });
}

/** @type {(one: TotalsFragment, other: TotalsFragment) => boolean} */
const isSame = (one, other) => MEASURES.every((measure) => one[measure] === other[measure]);
