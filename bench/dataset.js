// A federation of 1,422 nodes, and a year of activity in it.

export const YEAR = { from: "2025-01-01", to: "2025-12-31" };

const [BRANCHES, CHAPTERS] = [21, 1_400];
export const NODE_COUNT = 1 + BRANCHES + CHAPTERS;

/** As CSV. The root, its children and every tenth chapter are reporting units. */
export function buildTreeCsv() {
  const lines = ["external_id,parent,name,bufdir_unit_id", "0,,Forbundet,U0"];
  for (let id = 1; id < NODE_COUNT; id++) {
    const isBranch = id <= BRANCHES;
    const parent = isBranch ? 0 : 1 + (id % BRANCHES);
    lines.push(`${id},${parent},Lag ${id},${isBranch || id % 10 === 0 ? `U${id}` : ""}`);
  }
  return `${lines.join("\n")}\n`;
}

/**
 * Inserts the activities in date order, as they would arrive in production.
 * @param {number} count
 * @param {(days: string) => string} dayAfter SQL for the date `days` after 1 January.
 */
export function buildActivityInsert(count, dayAfter) {
  return `
    WITH RECURSIVE numbers (n) AS (
      SELECT CAST(0 AS bigint) UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ${count}
    )
    INSERT INTO activities
      (organization_id, source, external_id, node_id, kind, occurred_on, count, participants, minutes)
    SELECT organization_id, 'bench', 'a' || n, id, 'kind ' || (n % 5), ${dayAfter(`n * 365 / ${count}`)},
      1 + n % 3, n % 23, 15 * (n % 17)
    FROM numbers CROSS JOIN organization_hierarchy_nodes
    WHERE organization_id = (SELECT id FROM organizations) AND external_id = CAST(n % ${NODE_COUNT} AS text);`;
}
