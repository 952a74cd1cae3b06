// The units that the filter in the address keeps, sorted by name.

import { gql } from "../api/graphql.js";
import { fetchAllPages } from "../api/pages.js";
import { readBranch } from "../nodes/branch-filter.js";
import { NODE_TYPES, STATUSES } from "../nodes/labels.js";
import { limitText } from "../nodes/lookup.js";
import { getRoute } from "../route.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {ReturnType<typeof readFilter>} Filter
 */

const UNITS_PER_REQUEST = 10_000;

gql(`fragment UnitRow on OrgNode {
  id parentId displayName nodeType status effectiveStatus bufdirUnitId externalId permissions
  parent { displayName }
}`);

gql(`fragment UnitPage on OrgNodeConnection {
  totalCount
  pageInfo { hasNextPage endCursor }
  nodes { ...UnitRow }
}`);

const UNITS = gql(`query Units(
  $organizationId: ID!, $filter: NodeFilter, $branch: ID, $hasBranch: Boolean!, $first: Int!, $after: String
) {
  organization(id: $organizationId) {
    orgNodes(filter: $filter, orderBy: DISPLAY_NAME, first: $first, after: $after)
      @skip(if: $hasBranch) { ...UnitPage }
    orgNode(id: $branch) @include(if: $hasBranch) {
      subtree(filter: $filter, orderBy: DISPLAY_NAME, first: $first, after: $after) { ...UnitPage }
    }
  }
}`);

export function readFilter() {
  const { text = "", type = "", status = "", bufdir } = getRoute().params;
  /** @type {<Value extends string>(values: Value[], chosen: string) => Value[] | null} */
  const pick = (values, chosen) => {
    const picked = values.filter((value) => chosen.split(",").includes(value));
    return picked.length > 0 ? picked : null;
  };
  return {
    branch: readBranch(),
    filter: {
      text: limitText(text),
      nodeType: pick(NODE_TYPES, type),
      effectiveStatus: pick(STATUSES, status),
      hasBufdirUnitId: bufdir === "with" || bufdir === "without" ? bufdir === "with" : null,
    },
  };
}

/**
 * Null if the filter's branch is not there.
 * @param {Workspace} workspace
 * @param {Filter} filter
 * @param {number} first
 * @param {string | null} after
 */
export async function fetchUnits(workspace, { filter, branch }, first, after) {
  const data = await workspace.read(UNITS, {
    filter,
    branch,
    hasBranch: branch !== "",
    first,
    after,
  });
  return data?.orgNodes ?? data?.orgNode?.subtree ?? null;
}

/**
 * Those on every page that the user has the permission on.
 * @param {Workspace} workspace
 * @param {Filter} filter
 * @param {import("#graphql").Permission} permission
 */
export async function fetchAllUnits(workspace, filter, permission) {
  const units = await fetchAllPages((after) =>
    fetchUnits(workspace, filter, UNITS_PER_REQUEST, after),
  );
  return units.filter((unit) => unit.permissions.includes(permission));
}
