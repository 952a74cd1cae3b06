// A node's name and state as a page shows them, and the order in which it shows siblings.

import { t, translateValue } from "../i18n.js";
import { linkTo } from "../route.js";
import { h } from "../ui/elements.js";

/** @import { NodeStatus, NodeType } from "#graphql" */

/** @type {NodeType[]} */
export const NODE_TYPES = [
  "FEDERATION",
  "NATIONAL_ASSOCIATION",
  "REGION",
  "DISTRICT",
  "LOCAL_CHAPTER",
  "GROUP",
];
/** @type {NodeStatus[]} */
export const STATUSES = ["ACTIVE", "INACTIVE", "ARCHIVED"];

/**
 * @param {{ id: string, displayName: string }} node
 * @param {string} [asOf]
 */
export function linkToNode({ id, displayName }, asOf = "") {
  return h("a", { href: linkTo({ page: "tree", node: id, asOf }) }, displayName);
}

/** @param {{ status: NodeStatus, effectiveStatus: NodeStatus, bufdirUnitId: string | null }} node */
export function renderBadges({ status, effectiveStatus, bufdirUnitId }) {
  const isHidden = status === "ACTIVE" && effectiveStatus !== "ACTIVE";
  return [
    status !== "ACTIVE" && h("span", { class: "badge warning" }, translateValue(status)),
    isHidden && h("span", { class: "badge" }, t("hiddenByAncestor")),
    bufdirUnitId && h("span", { class: "badge accent" }, `Bufdir ${bufdirUnitId}`),
  ];
}

/**
 * The server breaks ties by `name`. The console shows `displayName`, and so sorts by that.
 * @template {{ sortOrder: number, displayName: string }} Sibling
 * @param {Sibling[]} siblings
 * @param {string} locale
 */
export function sortSiblings(siblings, locale) {
  const { compare } = createCollator(locale);
  return siblings.toSorted(
    (one, other) => one.sortOrder - other.sortOrder || compare(one.displayName, other.displayName),
  );
}

/** @param {string} locale SQL may have stored one that is not valid. */
function createCollator(locale) {
  try {
    return new Intl.Collator(locale);
  } catch {
    return new Intl.Collator();
  }
}
