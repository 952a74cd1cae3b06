// Fetches a report: today's, one on a past tree, or the one that a closing has kept.

import { download } from "../api/files.js";
import { gql } from "../api/graphql.js";
import { getCsvDelimiter } from "../i18n.js";
import { fetchPeriods, findShownClosing } from "./periods.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @import { ReportParams } from "./params.js"
 * @typedef {NonNullable<Awaited<ReturnType<typeof fetchReport>>>} Report
 */

gql(`fragment Contributor on NodeTotals { orgNode { id displayName } totals { ...Totals } }`);

gql(`fragment Figures on BufdirReport {
  units {
    bufdirUnitId orgNode { id displayName } totals { ...Totals }
    byKind @include(if: $hasParts) { kind totals { ...Totals } }
    contributors @include(if: $hasParts) { ...Contributor }
  }
  reportedAbove { ...Totals }
  unassigned { ...Totals }
  unassignedContributors { ...Contributor }
  total { ...Totals }
}`);

const REPORT = gql(`query Report(
  $organizationId: ID!, $from: Date!, $to: Date!, $subtree: ID, $hasParts: Boolean!
) {
  organization(id: $organizationId) { revision bufdirReport(from: $from, to: $to, subtree: $subtree) { ...Figures } }
}`);

const CLOSED_REPORT =
  gql(`query ClosedReport($organizationId: ID!, $id: ID!, $subtree: ID, $hasParts: Boolean!) {
  organization(id: $organizationId) { periods(id: $id) { revision report(subtree: $subtree) { ...Figures } } }
}`);

/**
 * Null before the organization existed. With `unit`, it is of that unit's branch, and has each unit's
 * kinds and contributors.
 * @param {Workspace} workspace
 * @param {ReportParams} params
 * @param {{ id: string }} [closing]
 */
export async function fetchReport(workspace, { from, to, "as-of": asOf, branch, unit }, closing) {
  const variables = { subtree: unit || branch || null, hasParts: unit !== "" };
  if (closing) {
    const data = (await workspace.read(CLOSED_REPORT, { ...variables, id: closing.id }))
      ?.periods?.[0];
    return data?.report ? { ...data.report, revision: data.revision } : null;
  }
  const data = await workspace.read(REPORT, { ...variables, from, to }, asOf);
  return data?.bufdirReport ? { ...data.bufdirReport, revision: data.revision } : null;
}

/** @type {(workspace: Workspace, params: ReportParams, format: string) => Promise<void>} */
export async function downloadReport(workspace, params, format) {
  const { from, to, "as-of": asOf, branch } = params;
  const closing = findShownClosing(await fetchPeriods(workspace), params);
  const options = {
    from,
    to,
    format,
    delimiter: getCsvDelimiter(),
    "as-of": asOf,
    subtree: branch,
    closing: closing?.id ?? "",
  };
  const query = new URLSearchParams(Object.entries(options).filter(([, value]) => value));
  return download(`/organizations/${workspace.organization.id}/report?${query}`);
}
