// The rows that every server reads: federations with the shape of the demo's.

import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";

import { measureCommand } from "../lib/process.js";
import { postgresClient } from "../lib/sql.js";

/**
 * @typedef {{ id: string, name: string, nodeType: string, depth: number, path: string }} Row It
 *   also has `updatedAt`, `childCount` and `parent`, as orgtree names them.
 * @typedef {{ id: string, rows: Row[], region: Row }} Tenant `region` is the one with 66 chapters.
 */

/** The number of chapters in each region and association. */
const REGIONS = [66, 60, 72, 72, 60, 60, 78, 60, 72];
const ASSOCIATIONS = [96, 88, 82, 77, 72, 68, 64, 60, 56, 51, 46, 40];

const ROWS = `
  SELECT json_build_object('id', organization_id, 'rows', json_agg(
    json_build_object(
      'id', id, 'name', name, 'nodeType', node_type, 'depth', depth, 'path', path,
      'updatedAt', updated_at,
      'childCount', (SELECT count(*) FROM organization_hierarchy_nodes WHERE parent_node_id = node.id),
      'parent', (
        SELECT json_build_object('name', name) FROM organization_hierarchy_nodes
        WHERE id = node.parent_node_id
      )
    ) ORDER BY external_id
  ))::jsonb FROM organization_hierarchy_nodes AS node GROUP BY organization_id;`;

/**
 * @param {{ binary: string, url: string, folder: string, signal: AbortSignal }} setting
 * @param {number} count
 * @returns {Promise<Tenant[]>}
 */
export async function loadTenants({ binary, url, folder, signal }, count) {
  const [file, env] = [join(folder, "tree.csv"), { ORGTREE_DATABASE_URL: url }];
  await writeFile(file, buildTreeCsv());
  for (let number = 1; number <= count; number++) {
    await measureCommand(binary, ["import", file, "--org", `tenant-${number}`, "--create"], {
      env,
      signal,
    });
  }
  const lines = await postgresClient(url, signal).run(`VACUUM ANALYZE; CHECKPOINT; ${ROWS}`);
  const tenants = lines.trim().split("\n");
  assert.equal(tenants.length, count);
  return tenants.map((line) => {
    /** @type {Tenant} */
    const { id, rows } = JSON.parse(line);
    const region = rows.find((row) => row.name === "Region 1");
    assert(region);
    return { id, rows, region };
  });
}

export function buildTreeCsv() {
  const lines = ["external_id,parent,name,node_type", "F,,Forbundet,federation"];
  /** @type {(sizes: number[], prefix: string, type: string) => void} */
  function addBranches(sizes, prefix, type) {
    for (const [index, chapters] of sizes.entries()) {
      const id = `${prefix[0]}${index + 1}`;
      lines.push(`${id},F,${prefix} ${index + 1},${type}`);
      for (let number = 1; number <= chapters; number++) {
        lines.push(`${id}-${number},${id},Sørby lokallag ${id}-${number},local_chapter`);
      }
    }
  }
  addBranches(REGIONS, "Region", "region");
  addBranches(ASSOCIATIONS, "Landsforening", "national_association");
  return `${lines.join("\n")}\n`;
}
