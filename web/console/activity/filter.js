// The period and the unit that the activity page is about. Both are in the address.

import { readBranch } from "../nodes/branch-filter.js";
import { getRoute, linkTo, parseDay } from "../route.js";
import { h } from "../ui/elements.js";
import { getYearOf } from "../ui/totals.js";

/** @typedef {{ from: string, to: string }} Period */

/** This year, unless the address names another period. */
export function readPeriod() {
  const [{ params }, year] = [getRoute(), getYearOf()];
  return { from: parseDay(params.from) || year.from, to: parseDay(params.to) || year.to };
}

/**
 * With no unit in the address, a user with one branch gets that. Otherwise "" is the whole tree.
 * @param {import("../workspace.js").Workspace} workspace
 */
export function readFilter(workspace) {
  const [first, other] = new Set(workspace.getScopes("READ_ACTIVITY"));
  const hasOneBranch = other === undefined && !workspace.hasGrantWithAffiliates("READ_ACTIVITY");
  return { ...readPeriod(), branch: readBranch() || (hasOneBranch && first) || "" };
}

/**
 * @param {string} text
 * @param {Period} period
 * @param {string} branch
 * @param {string} [view]
 */
export function linkToActivity(text, { from, to }, branch, view = "") {
  return h("a", { href: linkTo({ page: "activity", params: { from, to, branch, view } }) }, text);
}
