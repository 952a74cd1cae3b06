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

const NODES = `orgNodes(first: $first) {
  nodes { id parentId nodeType depth childCount effectiveStatus }
}`;
const OF_ONE = `query PlaygroundNodes($id: ID!, $first: Int!) { organization(id: $id) { ${NODES} } }`;
const OF_ALL = `query PlaygroundNodes($first: Int!) { viewer { organizations { ${NODES} } } }`;

const MAX_NODES = 1_000;
const MAX_NODES_IN_ALL = 20_000;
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
    // Addressing an organization tells it the user's name, and she has not chosen this one yet. An
    // operator may have too many to read them all.
    const first = Math.min(MAX_NODES, Math.ceil(MAX_NODES_IN_ALL / organizations.length));
    const operation = isOperator
      ? { query: OF_ONE, variables: { id: organization.id, first: MAX_NODES } }
      : { query: OF_ALL, variables: { first } };
    result = await sendOperation(operation, { signal });
    if (result.errors) return { result };
  }
  const sampled = result.data.organization ?? result.data.viewer?.organizations[0];
  const nodes = sampled?.orgNodes.nodes ?? [];
  return { sample: { user, isOperator, organization, grants, nodes }, result };
}
