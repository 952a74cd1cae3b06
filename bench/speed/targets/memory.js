// The targets for resident memory.

import assert from "node:assert/strict";
import { join } from "node:path";

import { buildTreeCsv, NODE_COUNT } from "../../dataset.js";
import { readMemory } from "../../lib/process.js";
import { formatMegabytes, formatNumber } from "../../lib/report.js";
import { startDemo } from "../../lib/server.js";

/** @typedef {import("./ratios.js").Case} Case */

const MAX_DEMO_BYTES = 40e6;
const CACHE_MB = 4;
const TREE_CACHE_METRIC = 'orgtree_cache_bytes{cache="tree"}';
const TREE = `query ($slug: String!) {
  organization(slug: $slug) { slug orgNodes { nodes { id name nodeType depth } } }
}`;

/** @param {{ pid?: number }} server */
export function readServerMemory({ pid }) {
  return readMemory(pid) ?? assert.fail("The server has ended.");
}

/**
 * The first start also creates the demo's tree and its two years of activity.
 * @type {Case}
 */
export async function measureDemoMemory({ binary, folder }) {
  async function startAndRead() {
    const demo = await startDemo(binary, { ORGTREE_DEMO_FILE: join(folder, "demo.db") });
    try {
      const { organization } = await demo.graphql(demo.token, TREE, { slug: "demo" });
      assert.equal(organization.orgNodes.nodes.length, NODE_COUNT);
      return readServerMemory(demo).current;
    } finally {
      await demo.stop();
    }
  }
  const [first, second] = [await startAndRead(), await startAndRead()];
  return {
    label: "`demo`, after the whole tree was read",
    measured: `${formatMegabytes(first)} on the first start, ${formatMegabytes(second)} on the second`,
    target: `Under ${formatMegabytes(MAX_DEMO_BYTES)}`,
    isMet: Math.max(first, second) < MAX_DEMO_BYTES,
  };
}

/**
 * The cache's reported size must stay within the setting. So must the growth of the process after
 * the first quarter of the tenants, which is enough to fill the cache.
 * @type {Case}
 */
export async function measureManyTenants({ quick, importTree, serve }) {
  const slugs = Array.from({ length: quick ? 8 : 80 }, (_, number) => `tenant-${number}`);
  for (const slug of slugs) await importTree(slug, buildTreeCsv());
  const settingMb = quick ? 1 : CACHE_MB;
  const server = await serve({
    ORGTREE_TREE_CACHE_MB: `${settingMb}`,
    ORGTREE_RESPONSE_CACHE_MB: "0",
  });

  /** @type {number[]} */
  const cacheSizes = [];
  /** @param {string[]} tenants */
  async function readThreeTimes(tenants) {
    for (const slug of [...tenants, ...tenants, ...tenants]) {
      const { organization } = await server.runQuery(TREE, { slug });
      assert.deepEqual([organization.slug, organization.orgNodes.nodes.length], [slug, NODE_COUNT]);
      cacheSizes.push(await server.readMetric(TREE_CACHE_METRIC));
    }
    return readServerMemory(server).current;
  }
  const residentWhenFull = await readThreeTimes(slugs.slice(0, slugs.length / 4));
  const residentAfterAll = await readThreeTimes(slugs);

  const [settingBytes, peakCacheBytes] = [settingMb * 2 ** 20, Math.max(...cacheSizes)];
  const multiple = (slugs.length * (cacheSizes.find(Boolean) ?? NaN)) / settingBytes;
  const growth =
    `${formatMegabytes(residentWhenFull)} resident after ${slugs.length / 4} tenants, ` +
    `${formatMegabytes(residentAfterAll)} after all`;
  return {
    label: `${slugs.length} tenants, ${formatNumber(multiple)}× a tree cache of ${settingMb} MiB`,
    measured: `At most ${formatNumber(peakCacheBytes / 2 ** 20, 1)} MiB cached; ${growth}`,
    target: "Neither the cache nor the growth passes the setting",
    isMet: peakCacheBytes <= settingBytes && residentAfterAll - residentWhenFull <= settingBytes,
  };
}
