// The measured reads, with each server's query for them.

/**
 * @typedef {import("./tenants.js").Row} Row
 * @typedef {import("./tenants.js").Tenant} Tenant
 * @typedef {"orgtree" | "postgraphile" | "seaography"} Dialect mercurius takes orgtree's queries.
 *
 * @typedef {object} Case One request, and the rows that must come back.
 * @property {{ id: string }} variables For orgtree's dialect.
 * @property {object} generatedVariables For the generated servers.
 * @property {Row[]} rows
 *
 * @typedef {object} Read
 * @property {string} name
 * @property {number} nodes In each response.
 * @property {"updatedAt" | "childCount" | "parent"} [extra] Selected beside the common fields.
 * @property {{ handWritten?: number, generated?: { off: number, on: number } }} targets Multiples of
 *   mercurius with the response cache off, and of the faster generated server with it off and on.
 * @property {Record<Dialect, string>} queries
 * @property {(tenant: Tenant) => Case[]} buildCases
 */

const FIELDS = "id name nodeType depth";
const COUNTED = `${FIELDS} childCount`;

/** Of the 1,400 chapters, this picks 50. */
const CHAPTER_STRIDE = 28;

/** @type {(tenant: Tenant) => Case[]} */
const wholeTree = ({ id, rows }) => [{ variables: { id }, generatedVariables: { id }, rows }];

/** @type {(tenant: Tenant) => Case[]} */
const regionSubtree = ({ rows, region: { id, path } }) => [
  {
    variables: { id },
    // A path ends in "/", and "0" is the character after that.
    generatedVariables: { low: path, high: `${path.slice(0, -1)}0` },
    rows: rows.filter((row) => row.path.startsWith(path)),
  },
];

/** @type {(fields: string, seaographyEntity: string) => Read["queries"]} */
const flatTreeQueries = (fields, seaographyEntity) => ({
  orgtree: `query ($id: ID!) { organization(id: $id) { orgNodes { nodes { ${fields} } } } }`,
  postgraphile: `query ($id: UUID!) {
    allOrganizationHierarchyNodesList(condition: { organizationId: $id }, orderBy: NATURAL) { ${fields} }
  }`,
  seaography: `query ($id: String!) {
    ${seaographyEntity}(filters: { organizationId: { eq: $id } }) { nodes { ${fields} } }
  }`,
});

/** @type {(fields: string, seaographyEntity: string) => Read["queries"]} */
const subtreeQueries = (fields, seaographyEntity) => ({
  orgtree: `query ($id: ID!) { orgNode(id: $id) { subtree { nodes { ${fields} } } } }`,
  postgraphile: `query ($low: String!, $high: String!) {
    nodesBetweenList(low: $low, high: $high) {
      ${fields.replace("parent", "parent: organizationHierarchyNodeByParentNodeIdAndOrganizationId")}
    }
  }`,
  seaography: `query ($low: String!, $high: String!) {
    ${seaographyEntity}(filters: { path: { gte: $low, lt: $high } }) { nodes { ${fields} } }
  }`,
});

/** @type {Read} */
export const WHOLE_TREE = {
  name: "The whole tree, flat",
  nodes: 1422,
  targets: { handWritten: 12, generated: { off: 4, on: 40 } },
  queries: flatTreeQueries(FIELDS, "organizationHierarchyNodes"),
  buildCases: wholeTree,
};

/** @type {Read[]} */
export const READS = [
  WHOLE_TREE,
  {
    name: "The whole tree with `updatedAt`",
    nodes: 1422,
    extra: "updatedAt",
    targets: { handWritten: 10 },
    queries: flatTreeQueries(`${FIELDS} updatedAt`, "datedNodes"),
    buildCases: wholeTree,
  },
  {
    name: "The whole tree as nested `children`, with `childCount`",
    nodes: 1422,
    extra: "childCount",
    targets: { handWritten: 20 },
    queries: {
      orgtree: `query ($id: ID!) { organization(id: $id) {
        root { ${COUNTED} children { ${COUNTED} children { ${COUNTED} } } }
      } }`,
      postgraphile: `query ($id: UUID!) {
        allCountedNodesList(condition: { organizationId: $id, depth: 0 }, orderBy: NATURAL) {
          ${COUNTED} children(orderBy: NATURAL) { ${COUNTED} children(orderBy: NATURAL) { ${COUNTED} } }
        }
      }`,
      seaography: `query ($id: String!) {
        countedNodes(filters: { organizationId: { eq: $id }, depth: { eq: 0 } }) { nodes {
          ${COUNTED} children { nodes { ${COUNTED} children { nodes { ${COUNTED} } } } }
        } }
      }`,
    },
    buildCases: wholeTree,
  },
  {
    name: "A region's children with `childCount`",
    nodes: 66,
    extra: "childCount",
    targets: { handWritten: 9 },
    queries: {
      orgtree: `query ($id: ID!) { orgNode(id: $id) { children { ${COUNTED} } } }`,
      postgraphile: `query ($id: UUID!) {
        allCountedNodesList(condition: { parentNodeId: $id }, orderBy: NATURAL) { ${COUNTED} }
      }`,
      seaography: `query ($id: String!) {
        countedNodes(filters: { parentNodeId: { eq: $id } }) { nodes { ${COUNTED} } }
      }`,
    },
    buildCases: ({ rows, region: { id, path } }) => [
      {
        variables: { id },
        generatedVariables: { id },
        rows: rows.filter((row) => row.path === `${path}${row.id}/`),
      },
    ],
  },
  {
    name: "A region's subtree",
    nodes: 67,
    targets: { generated: { off: 3, on: 8 } },
    queries: subtreeQueries(FIELDS, "organizationHierarchyNodes"),
    buildCases: regionSubtree,
  },
  {
    name: "A region's subtree with `parent { name }`",
    nodes: 67,
    extra: "parent",
    targets: { handWritten: 8 },
    queries: subtreeQueries(`${FIELDS} parent { name }`, "linkedNodes"),
    buildCases: regionSubtree,
  },
  {
    name: "A node and its ancestors",
    nodes: 3,
    targets: { handWritten: 3, generated: { off: 2.5, on: 5 } },
    queries: {
      orgtree: `query ($id: ID!) { orgNode(id: $id) { ${FIELDS} ancestors { ${FIELDS} } } }`,
      postgraphile: `query ($ids: [UUID!]!) { nodesAmongList(ids: $ids) { ${FIELDS} } }`,
      seaography: `query ($ids: [String!]!) {
        organizationHierarchyNodes(filters: { id: { is_in: $ids } }) { nodes { ${FIELDS} } }
      }`,
    },
    buildCases: ({ rows }) =>
      rows
        .filter((row) => row.depth === 2)
        .filter((_, index) => index % CHAPTER_STRIDE === 0)
        .map(({ id, path }) => ({
          variables: { id },
          // The ids in the path make it one statement, where following parents could take three.
          generatedVariables: { ids: path.split("/").filter(Boolean) },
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
export function buildRequestBody(read, dialect, item) {
  const query = read.queries[dialect].replaceAll(/\s+/g, " ");
  const variables = dialect === "orgtree" ? item.variables : item.generatedVariables;
  return JSON.stringify({ query, variables });
}

/**
 * The nodes anywhere in a value, with what the read selects, in a form that is the same for every
 * server.
 * @type {(read: Read, value: any) => string[]}
 */
export function collectNodes(read, value) {
  if (typeof value !== "object" || value === null) return [];
  const { id, name, nodeType, depth, updatedAt, childCount, parent } = value;
  const extra = read.extra && { updatedAt: Date.parse(updatedAt), childCount, parent }[read.extra];
  const own = id ? [JSON.stringify([id, name, nodeType.toLowerCase(), depth, extra])] : [];
  return [...own, ...Object.values(value).flatMap((inner) => collectNodes(read, inner))].sort();
}
