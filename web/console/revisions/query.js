// The revisions that the filter in the address keeps, and their events.

import { gql } from "../api/graphql.js";
import { startOfDay } from "../days.js";
import { readBranch } from "../nodes/branch-filter.js";
import { getRoute, parseDay } from "../route.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {ReturnType<typeof readFilter>} Filter
 */

const EVENTS_AT_A_TIME = 100;

gql(`fragment RevisionFields on Revision {
  number occurredAt reason changeCount actor { ...UserName }
  events(kinds: [CREATED, DELETED, MOVED, UPDATED], first: 6) { nodes { ...EventFields } }
}`);

const REVISIONS = gql(`query Revisions(
  $organizationId: ID!, $subtree: ID, $since: DateTime, $after: String
) {
  organization(id: $organizationId) {
    revisions(subtree: $subtree, since: $since, first: 20, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { ...RevisionFields }
    }
  }
}`);

const MORE_EVENTS = gql(`query MoreEvents(
  $organizationId: ID!, $subtree: ID, $first: Int!, $after: String
) {
  organization(id: $organizationId) {
    events(subtree: $subtree, kinds: [CREATED, DELETED, MOVED, UPDATED], first: $first, after: $after) {
      nodes { ...EventFields }
    }
  }
}`);

export function readFilter() {
  const since = parseDay(getRoute().params.since);
  return { subtree: readBranch() || null, since: since ? startOfDay(since) : null };
}

/**
 * It goes past the empty pages that the server may give among revisions that the user cannot see.
 * @param {Workspace} workspace
 * @param {Filter} filter
 * @param {string | null} after
 */
export async function fetchRevisions(workspace, filter, after) {
  for (;;) {
    const page = (await workspace.read(REVISIONS, { ...filter, after }))?.revisions;
    if (!page?.pageInfo.hasNextPage || page.nodes.length > 0) return page;
    after = page.pageInfo.endCursor;
  }
}

/**
 * The next events of a revision.
 * @param {Workspace} workspace
 * @param {Filter} filter
 * @param {import("#graphql").RevisionFieldsFragment} revision With those that are shown.
 */
export async function fetchMoreEvents(workspace, { subtree }, { changeCount, events: { nodes } }) {
  const first = Math.min(EVENTS_AT_A_TIME, changeCount - nodes.length);
  const data = await workspace.read(MORE_EVENTS, { subtree, first, after: nodes.at(-1)?.cursor });
  return data?.events?.nodes ?? [];
}
