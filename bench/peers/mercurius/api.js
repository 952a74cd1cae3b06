// @ts-nocheck: its packages are installed only when the benchmark runs.
// The part of orgtree's schema that the benchmark reads, as a team would tune it by hand: prepared
// statements, only the selected columns, and one statement for each level of a query.

import postgres from "postgres";

const SCHEMA = `
  type Query { organization(id: ID!): Organization, orgNode(id: ID!): OrgNode }
  type Organization { root: OrgNode, orgNodes: OrgNodeConnection! }
  type OrgNodeConnection { nodes: [OrgNode!]! }
  type Parent { name: String! }
  type OrgNode {
    id: ID!, name: String!, nodeType: String!, depth: Int!, updatedAt: String!, childCount: Int!
    parent: Parent, children: [OrgNode!]!, ancestors: [OrgNode!]!, subtree: OrgNodeConnection!
  }`;

const TABLE = "organization_hierarchy_nodes";
const PATH_OF_NODE = `(SELECT path FROM ${TABLE} WHERE id = $1)`;

/** For each field, the column that it needs beside the id. */
const COLUMNS = {
  name: "name",
  nodeType: 'node_type AS "nodeType"',
  depth: "depth",
  updatedAt: 'updated_at::text AS "updatedAt"',
  parent: "parent_node_id",
};

const SUBQUERIES = {
  childCount: `(SELECT count(*)::int FROM ${TABLE} WHERE parent_node_id = node.id) AS "childCount"`,
  parent: `(SELECT name FROM ${TABLE} WHERE id = node.parent_node_id) AS parent_name`,
};

/** With `hasSubqueries`, `childCount` and `parent` come with their node's row, and not from loaders. */
export function createApi(databaseUrl, poolSize, hasSubqueries) {
  const sql = postgres(databaseUrl, { max: poolSize });
  const run = (text, value) => sql.unsafe(text, [value], { prepare: true });
  const columns = { ...COLUMNS, ...(hasSubqueries && SUBQUERIES) };

  function selectNodes(info, condition, value, moreColumns = []) {
    const selected = listFields(info).flatMap((field) => columns[field] ?? []);
    const list = [...new Set(["id", ...selected, ...moreColumns])].join();
    return run(`SELECT ${list} FROM ${TABLE} AS node WHERE ${condition}`, value);
  }

  async function findNode(_, { id }, context, info) {
    const fields = listFields(info);
    if (fields.includes("ancestors")) {
      const ids = `string_to_array(trim(${PATH_OF_NODE}, '/'), '/')::uuid[]`;
      const path = await selectNodes(info, `id = ANY (${ids})`, id, ["depth"]);
      path.sort((a, b) => a.depth - b.depth);
      return path.length > 0 ? { ...path.at(-1), ancestors: path.slice(0, -1) } : null;
    }
    if (!fields.some((field) => field in columns)) return { id };
    return (await selectNodes(info, "id = $1", id))[0];
  }

  async function loadChildren(queries) {
    const children = new Map(queries.map(({ obj }) => [obj.id, []]));
    const [{ info }, ids] = [queries[0], [...children.keys()]];
    const rows = await selectNodes(info, "parent_node_id = ANY ($1)", ids, ["parent_node_id"]);
    for (const row of rows) children.get(row.parent_node_id).push(row);
    return queries.map(({ obj }) => children.get(obj.id));
  }

  async function loadChildCounts(queries) {
    const text = `SELECT parent_node_id, count(*)::int FROM ${TABLE}
      WHERE parent_node_id = ANY ($1) GROUP BY parent_node_id`;
    const ids = queries.map(({ obj }) => obj.id);
    const counts = new Map(await run(text, ids).values());
    return ids.map((id) => counts.get(id) ?? 0);
  }

  async function loadParents(queries) {
    const ids = [...new Set(queries.flatMap(({ obj }) => obj.parent_node_id ?? []))];
    const rows = await selectNodes(queries[0].info, "id = ANY ($1)", ids);
    const parents = new Map(rows.map((row) => [row.id, row]));
    return queries.map(({ obj }) => parents.get(obj.parent_node_id) ?? null);
  }

  const resolvers = {
    Query: { organization: (_, { id }) => ({ id }), orgNode: findNode },
    Organization: {
      root: async ({ id }, _, context, info) =>
        (await selectNodes(info, "organization_id = $1 AND parent_node_id IS NULL", id))[0],
      orgNodes: ({ id }) => ({ condition: "organization_id = $1", id }),
    },
    OrgNode: {
      // A path ends in "/", and "0" is the character after that.
      subtree: ({ id }) => ({
        condition: `path >= ${PATH_OF_NODE} AND path < rtrim(${PATH_OF_NODE}, '/') || '0'`,
        id,
      }),
      ...(hasSubqueries && { parent: ({ parent_name: name }) => name && { name } }),
    },
    OrgNodeConnection: {
      nodes: ({ condition, id }, _, context, info) => selectNodes(info, condition, id),
    },
  };
  // The loaders' cache would serialize each row to make its key.
  const uncached = (loader) => ({ loader, opts: { cache: false } });
  const loaders = {
    children: uncached(loadChildren),
    ...(!hasSubqueries && { childCount: uncached(loadChildCounts), parent: uncached(loadParents) }),
  };
  return { schema: SCHEMA, resolvers, loaders: { OrgNode: loaders } };
}

/** The benchmark's queries have no fragments. */
const listFields = (info) =>
  info.fieldNodes[0].selectionSet.selections.map(({ name }) => name.value);
