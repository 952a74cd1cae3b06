// SQL that another service has written against the release's tables.

import { insertNodeSql } from "../seed.js";

/** Names every column of every table. */
export async function recordSqlReads(record, database) {
  const tables = new Map();
  for (const line of (await database.listColumns()).trim().split("\n")) {
    const [table, column] = line.split("|");
    tables.set(table, [...(tables.get(table) ?? []), column]);
  }
  // Every later migration adds a row to it.
  tables.delete("orgtree_migrations");
  for (const [table, columns] of tables) {
    const counts = columns.map((column) => `count(${column})`).join(", ");
    await record(`the columns of ${table}`, { sql: `SELECT ${counts} FROM ${table};` });
  }
  await record("the nodes' rows", {
    sql: `SELECT name, node_type, status, external_id, path, depth, version, metadata
      FROM organization_hierarchy_nodes ORDER BY path;`,
  });
}

export async function recordSqlWrites(record, database) {
  const id = database.idLiteral("00000000-0000-4000-9000-000000000001");
  const organization = "(SELECT id FROM organizations WHERE slug = 'fjell')";
  const node = "(SELECT id FROM organization_hierarchy_nodes WHERE name = 'Ny' AND depth = 2)";
  await record("a seed script", {
    sql: `${insertNodeSql(database, "fjell", "Ny", ["Fjellforbundet", "Vest"])}
      INSERT INTO users (id, subject) VALUES (${id}, 'seeded');
      INSERT INTO grants (id, organization_id, user_id, role, node_id)
        VALUES (${id}, ${organization}, ${id}, 'coordinator', ${node});
      INSERT INTO activities (organization_id, source, external_id, node_id, kind, occurred_on)
        VALUES (${organization}, 'seed', '1', ${node}, 'tur', '2026-02-03');`,
  });
  await record("what the seed script wrote", {
    as: "seeded",
    query: `{ organization(slug: "fjell") { revision orgNodes { nodes { name createdAt version
      activities { nodes { source occurredOn count minutes } } } } } }`,
  });
}
