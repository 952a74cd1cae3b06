// Fetches the viewer, and a sample of nodes for the examples' variables.

import { sendOperation } from "../shared/graphql.js";

/**
 * @typedef {object} SampleNode
 * @property {string} id
 * @property {string | null} parentId
 * @property {string} nodeType
 * @property {number} depth
 * @property {number} childCount
 * @property {string} effectiveStatus
 *
 * @typedef {{ role: string, organizationId: string, nodeId: string | null }} Grant
 *
 * @typedef {object} Sample
 * @property {{ id: string, subject: string, name: string | null }} user
 * @property {boolean} isOperator
 * @property {{ id: string, slug: string, name: string } | undefined} organization The first.
 * @property {Grant[]} grants The caller's, in every organization.
 * @property {SampleNode[]} nodes The first nodes that the caller sees in it, depth first.
 */

const VIEWER = `query PlaygroundViewer {
  viewer {
    user { id subject name }
    isOperator
    organizations { id slug name }
    grants { role organizationId nodeId }
  }
}`;

const NODES = `query PlaygroundNodes($id: ID!) {
  organization(id: $id) {
    orgNodes(first: 1000) { nodes { id parentId nodeType depth childCount effectiveStatus } }
  }
}`;

const TIMEOUT_MS = 20_000;

/**
 * @returns {Promise<{ sample?: Sample, result: import("../shared/graphql.js").GraphqlResult }>}
 *   If there is no sample, `result` has the errors.
 */
export async function fetchSample() {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  let result = await sendOperation({ query: VIEWER }, { signal });
  if (!result.data) return { result };
  const { user, isOperator, organizations, grants } = result.data.viewer;
  const [organization] = organizations;
  if (organization) {
    result = await sendOperation({ query: NODES, variables: { id: organization.id } }, { signal });
    if (result.errors) return { result };
  }
  const nodes = result.data.organization?.orgNodes.nodes ?? [];
  return { sample: { user, isOperator, organization, grants, nodes }, result };
}
