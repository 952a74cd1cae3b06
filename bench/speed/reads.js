// The three reads, with each server's query for them.

/**
 * @typedef {import("./tenants.js").Row} Row
 * @typedef {import("./tenants.js").Tenant} Tenant
 * @typedef {"orgtree" | "postgraphile" | "seaography"} Dialect
 *
 * @typedef {object} Case One request, and the rows that must come back.
 * @property {{ id: string }} variables For orgtree.
 * @property {object} peerVariables
 * @property {Row[]} rows
 *
 * @typedef {object} Read
 * @property {string} name
 * @property {number} nodes In each response.
 * @property {{ off: number, on: number }} targets Multiples of the faster peer, with the response
 *   cache off and on.
 * @property {Record<Dialect, string>} queries
 * @property {(tenant: Tenant) => Case[]} buildCases
 */

const FIELDS = "id name nodeType depth";
const LIST = `{ nodes { ${FIELDS} } }`;

/** Of the 1,400 chapters, this picks 50. */
const CHAPTER_STRIDE = 28;

/** @type {Read[]} */
export const READS = [
  {
    name: "The whole tree",
    nodes: 1422,
    targets: { off: 4, on: 40 },
    queries: {
      orgtree: `query ($id: ID!) { organization(id: $id) { orgNodes ${LIST} } }`,
      postgraphile: `query ($id: UUID!) {
        allOrganizationHierarchyNodesList(condition: { organizationId: $id }, orderBy: NATURAL) { ${FIELDS} }
      }`,
      seaography: `query ($id: String!) {
        organizationHierarchyNodes(filters: { organizationId: { eq: $id } }) ${LIST}
      }`,
    },
    buildCases: ({ id, rows }) => [{ variables: { id }, peerVariables: { id }, rows }],
  },
  {
    name: "A region's subtree",
    nodes: 67,
    targets: { off: 3, on: 8 },
    queries: {
      orgtree: `query ($id: ID!) { orgNode(id: $id) { subtree ${LIST} } }`,
      postgraphile: `query ($low: String!, $high: String!) {
        nodesBetweenList(low: $low, high: $high) { ${FIELDS} }
      }`,
      seaography: `query ($low: String!, $high: String!) {
        organizationHierarchyNodes(filters: { path: { gte: $low, lt: $high } }) ${LIST}
      }`,
    },
    buildCases: ({ rows, region: { id, path } }) => [
      {
        variables: { id },
        // A path ends in "/", and "0" is the character after that.
        peerVariables: { low: path, high: `${path.slice(0, -1)}0` },
        rows: rows.filter((row) => row.path.startsWith(path)),
      },
    ],
  },
  {
    name: "A node and its ancestors",
    nodes: 3,
    targets: { off: 2.5, on: 5 },
    queries: {
      orgtree: `query ($id: ID!) { orgNode(id: $id) { ${FIELDS} ancestors { ${FIELDS} } } }`,
      postgraphile: `query ($ids: [UUID!]!) { nodesAmongList(ids: $ids) { ${FIELDS} } }`,
      seaography: `query ($ids: [String!]!) {
        organizationHierarchyNodes(filters: { id: { is_in: $ids } }) ${LIST}
      }`,
    },
    buildCases: ({ rows }) =>
      rows
        .filter((row) => row.depth === 2)
        .filter((_, index) => index % CHAPTER_STRIDE === 0)
        .map(({ id, path }) => ({
          variables: { id },
          // The ids in the path make it one statement, where following parents could take three.
          peerVariables: { ids: path.split("/").filter(Boolean) },
          rows: rows.filter((row) => path.startsWith(row.path)),
        })),
  },
];

/**
 * Orders the cases so that consecutive requests go to different tenants.
 * @type {(read: Read, tenants: Tenant[]) => Case[]}
 */
export function interleaveCases(read, tenants) {
  const byTenant = tenants.map(read.buildCases);
  return byTenant[0].flatMap((_, index) => byTenant.map((cases) => cases[index]));
}

/** @type {(read: Read, dialect: Dialect, item: Case) => string} */
export function buildRequestBody(read, dialect, { variables, peerVariables }) {
  const query = read.queries[dialect].replaceAll(/\s+/g, " ");
  return JSON.stringify({ query, variables: dialect === "orgtree" ? variables : peerVariables });
}

/**
 * The nodes anywhere in a value, in a form that is the same for every server.
 * @type {(value: any) => string[]}
 */
export function collectNodes(value) {
  if (typeof value !== "object" || value === null) return [];
  const { id, name, nodeType, depth } = value;
  const own = id ? [JSON.stringify([id, name, nodeType.toLowerCase(), depth])] : [];
  return [...own, ...Object.values(value).flatMap(collectNodes)].sort();
}
