// The targets for resident memory.

import assert from "node:assert/strict";
import { join } from "node:path";

import { NODES, treeFile } from "../../dataset.js";
import { memoryOf } from "../../lib/process.js";
import { figure, megabytes } from "../../lib/report.js";
import { startDemo } from "../../lib/server.js";

/** @typedef {import("./ratios.js").Case} Case */

const DEMO_BYTES = 40e6;
const CACHE_MB = 4;
const TREE_BYTES = 'orgtree_cache_bytes{cache="tree"}';
const TREE = `query ($slug: String!) {
  organization(slug: $slug) { slug orgNodes { nodes { id name nodeType depth } } }
}`;

/** @param {{ pid?: number }} server */
export function resident({ pid }) {
  return memoryOf(pid) ?? assert.fail("The server has ended.");
}

/**
 * The first start also creates the demo's tree and its year of activity.
 * @type {Case}
 */
export async function demoMemory({ binary, folder }) {
  async function startAndRead() {
    const demo = await startDemo(binary, { ORGTREE_DEMO_FILE: join(folder, "demo.db") });
    try {
      const { organization } = await demo.graphql(demo.token, TREE, { slug: "demo" });
      assert.equal(organization.orgNodes.nodes.length, NODES);
      return resident(demo).current;
    } finally {
      await demo.stop();
    }
  }
  const [first, second] = [await startAndRead(), await startAndRead()];
  return {
    what: "`demo`, after the whole tree was read",
    measured: `${megabytes(first)} on the first start, ${megabytes(second)} on the second`,
    target: `Under ${megabytes(DEMO_BYTES)}`,
    isMet: Math.max(first, second) < DEMO_BYTES,
  };
}

/**
 * The cache's own count must keep to the setting. So must the growth of the process from when a
 * quarter of the tenants, more than the cache holds, have been read.
 * @type {Case}
 */
export async function manyTenants({ quick, load, serve }) {
  const slugs = Array.from({ length: quick ? 8 : 80 }, (_, number) => `tenant-${number}`);
  for (const slug of slugs) await load(slug, treeFile());
  const settingMb = quick ? 1 : CACHE_MB;
  const server = await serve({
    ORGTREE_TREE_CACHE_MB: `${settingMb}`,
    ORGTREE_RESPONSE_CACHE_MB: "0",
  });

  /** @type {number[]} */
  const counted = [];
  /** @param {string[]} some */
  async function readThrice(some) {
    for (const slug of [...some, ...some, ...some]) {
      const { organization } = await server.ask(TREE, { slug });
      assert.deepEqual([organization.slug, organization.orgNodes.nodes.length], [slug, NODES]);
      counted.push(await server.metric(TREE_BYTES));
    }
    return resident(server).current;
  }
  const full = await readThrice(slugs.slice(0, slugs.length / 4));
  const after = await readThrice(slugs);

  const [setting, held] = [settingMb * 2 ** 20, Math.max(...counted)];
  const times = (slugs.length * (counted.find(Boolean) ?? NaN)) / setting;
  const growth = `${megabytes(full)} resident after ${slugs.length / 4} tenants, ${megabytes(after)} after all`;
  return {
    what: `${slugs.length} tenants, ${figure(times)}× a tree cache of ${settingMb} MiB`,
    measured: `At most ${figure(held / 2 ** 20, 1)} MiB cached; ${growth}`,
    target: "Neither the cache nor the growth passes the setting",
    isMet: held <= setting && after - full <= setting,
  };
}
