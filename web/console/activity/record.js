// Sends one activity to be recorded or deleted.

import { getPayload, gql, request } from "../api/graphql.js";
import { today } from "../days.js";
import { reportDone } from "../ui/dialog.js";

/** @import { Workspace } from "../workspace.js" */

/** The source of what is entered here. */
export const SOURCE = "console";

const RECORD =
  gql(`mutation RecordActivity($organizationId: ID!, $source: String!, $activity: ActivityInput!) {
  payload: activitiesRecord(organizationId: $organizationId, source: $source, activities: [$activity]) {
    userErrors { ...ProblemFields } warnings { ...ProblemFields }
  }
}`);

const DELETE =
  gql(`mutation DeleteActivity($organizationId: ID!, $source: String!, $externalId: String!) {
  payload: activitiesDelete(organizationId: $organizationId, source: $source, externalIds: [$externalId]) {
    userErrors { ...ProblemFields } warnings { ...ProblemFields }
  }
}`);

/**
 * @param {Workspace} workspace
 * @param {string} source
 * @param {import("#graphql").ActivityInput} activity
 */
export async function recordActivity({ organization }, source, activity) {
  return getPayload(await request(RECORD, { organizationId: organization.id, source, activity }));
}

/**
 * @param {Workspace} workspace
 * @param {{ source: string, externalId: string }} entry
 */
export async function deleteActivity({ organization }, { source, externalId }) {
  return getPayload(await request(DELETE, { organizationId: organization.id, source, externalId }));
}

/**
 * Closes the dialog if the write was stored, and else gives its problems.
 * @param {Workspace} workspace
 * @param {import("../ui/dialog.js").Dialog} dialog
 * @param {Awaited<ReturnType<typeof recordActivity>>} payload
 * @param {string} message
 */
export function finishWrite(workspace, dialog, { userErrors, warnings }, message) {
  if (userErrors.length > 0) return userErrors;
  dialog.close();
  reportDone(message, warnings);
  // An activity makes no revision, so nothing else would tell the page.
  workspace.notifyChanged();
}

/**
 * Today, or else the period's nearest day.
 * @param {import("./filter.js").Period} period
 */
export function chooseDay({ from, to }) {
  return [from, today(), to].sort()[1] ?? to;
}
