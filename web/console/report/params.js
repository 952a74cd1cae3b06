// What the report page is about. It is all in the address.

import { readPeriod } from "../activity/filter.js";
import { getRoute, linkTo, parseDay, parseId } from "../route.js";
import { h } from "../ui/elements.js";
import { MEASURES } from "../ui/totals.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {ReturnType<typeof readParams>} ReportParams
 */

/** As the parameter `closing`, it asks for today's figures of a closed period. */
export const NO_CLOSING = "none";

/** @param {Workspace} workspace */
export function readParams(workspace) {
  const [{ params }, branchIds] = [getRoute(), listBranchIds(workspace)];
  return {
    ...readPeriod(),
    "as-of": parseDay(params["as-of"]),
    branch: branchIds.find((id) => id === params.branch) ?? branchIds[0] ?? "",
    measure: MEASURES.find((name) => name === params.measure) ?? MEASURES[0],
    closing: params.closing ?? "",
    /** The reporting unit whose contributors are shown. */
    unit: parseId(params.unit),
    view: params.view ?? "",
  };
}

/**
 * Empty for a user who reports for the whole organization.
 * @param {Workspace} workspace
 */
export function listBranchIds(workspace) {
  const scopes = workspace.getScopes("REPORT");
  return scopes.includes(null) ? [] : [...new Set(scopes.map(String))];
}

/**
 * @param {string} text
 * @param {Partial<ReportParams>} changes
 * @param {Record<string, string>} [attributes]
 */
export function linkToReport(text, changes, attributes = {}) {
  return h(
    "a",
    { href: linkTo({ params: { ...getRoute().params, ...changes } }), ...attributes },
    text,
  );
}
