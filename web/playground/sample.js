// Asks the server who is calling, and for some nodes that the examples can use.

import { send } from "../shared/graphql.js";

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
 * @property {SampleNode[]} nodes The first in the caller's scope there, depth first.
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

const PATIENCE_MS = 20_000;

/**
 * @returns {Promise<{ sample?: Sample, answer: import("../shared/graphql.js").Answer }>}
 *   Without a sample, the answer says why.
 */
export async function survey() {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  let answer = await send({ query: VIEWER }, { signal });
  if (!answer.data) return { answer };
  const { user, isOperator, organizations, grants } = answer.data.viewer;
  const [organization] = organizations;
  if (organization) {
    answer = await send({ query: NODES, variables: { id: organization.id } }, { signal });
    if (answer.errors) return { answer };
  }
  const nodes = answer.data.organization?.orgNodes.nodes ?? [];
  return { sample: { user, isOperator, organization, grants, nodes }, answer };
}
