// The targets that are ratios of two timings.

import assert from "node:assert/strict";

import { buildTreeCsv, NODE_COUNT } from "../../dataset.js";
import { formatNumber, median } from "../../lib/report.js";
import { timeQuery } from "./http.js";
import {
  buildMovableTreeCsv,
  buildWideTreeCsv,
  createMover,
  MOVED_NODES,
  RENAME,
} from "./trees.js";

/** @typedef {(environment: import("./environment.js").Environment) => Promise<import("./environment.js").Row>} Case */
/** @typedef {(round: number) => Promise<number>} Variant Resolves to milliseconds. */

/**
 * Alternates which variant runs first. An extra 10% of rounds warm up, and are not counted.
 * @param {Variant[]} variants
 * @param {{ rounds: number, limit: number, against: string }} options
 */
export async function compareVariants(variants, { rounds, limit, against }) {
  /** @type {number[][]} */
  const samples = [[], []];
  for (let round = 0; round < rounds + Math.ceil(rounds / 10); round++) {
    for (const variant of round % 2 ? [0, 1] : [1, 0])
      samples[variant].push(await variants[variant](round));
  }
  const [ours, base] = samples.map((all) => median(all.slice(-rounds)));
  return {
    measured:
      `${formatNumber(ours / base, 2)}×: ${formatNumber(ours, 2)} ms ` +
      `against ${formatNumber(base, 2)} ms`,
    target: `At most ${limit}× ${against}`,
    isMet: ours / base <= limit,
  };
}

/**
 * Each variant moves a subtree in its own tenant away and back. Only the move back is timed.
 * @type {Case}
 */
export async function measureMove({ quick, sql, importTree, serve }) {
  for (const slug of ["served", "bare"]) await importTree(slug, buildMovableTreeCsv());
  const server = await serve();
  const moveOnce = await createMover(server, "served");
  const keys = ["moved", "home", "away"];
  const [moved, home, away] = await Promise.all(keys.map((key) => server.findNode("bare", key)));
  const countEvents = async () => Number(await sql.run("SELECT count(*) FROM node_events;"));
  let events = await countEvents();

  async function timeMutation() {
    await moveOnce();
    const started = performance.now();
    await moveOnce();
    events += 2 * MOVED_NODES;
    return performance.now() - started;
  }

  /** @type {(from: string, to: string) => string} */
  const update = (from, to) => `
    UPDATE organization_hierarchy_nodes SET path = '${to}' || substr(path, ${from.length + 1})
    WHERE organization_id = '${moved.organizationId}' AND path LIKE '${from}${moved.id}/%';`;

  async function timeBareUpdate() {
    // The setting skips the trigger that detects writes from outside orgtree.
    const printed = await sql.run(`SET orgtree.write_path = 'on'; ${update(home.path, away.path)}
      \\timing on
      ${update(away.path, home.path)}
      \\echo rows :ROW_COUNT`);
    const [, ms, rows] = /Time: ([\d.]+) ms.*\nrows (\d+)/.exec(printed) ?? [];
    assert.equal(Number(rows), MOVED_NODES);
    return Number(ms);
  }

  const options = { rounds: quick ? 2 : 15, limit: 3, against: "the bare `UPDATE`" };
  const result = await compareVariants([timeMutation, timeBareUpdate], options);
  assert.equal(await countEvents(), events);
  return { label: `Moving ${formatNumber(MOVED_NODES)} nodes, events included`, ...result };
}

/** @type {Case} */
export async function measureRename({ quick, importTree, serve }) {
  const sizes = [quick ? 5_000 : 100_000, NODE_COUNT];
  for (const size of sizes) await importTree(`tree-${size}`, buildWideTreeCsv(size));
  const server = await serve();

  /** @type {(size: number) => Promise<Variant>} */
  async function createVariant(size) {
    const spread = Array.from({ length: 20 }, (_, index) =>
      Math.floor(((index + 0.5) * size) / 20),
    );
    const nodes = await Promise.all(spread.map((key) => server.findNode(`tree-${size}`, key)));
    return async (round) => {
      // The first letter changes, so that the node changes places among its siblings.
      const [{ id }, name] = [nodes[round % nodes.length], `${"AMZ"[round % 3]} ${round}`];
      const write = await timeQuery(server, RENAME, { id, name });
      const read = await timeQuery(server, "query ($id: ID!) { orgNode(id: $id) { name } }", {
        id,
      });
      assert.equal(read.data.orgNode.name, name);
      return write.ms + read.ms;
    };
  }

  const options = {
    rounds: quick ? 10 : 200,
    limit: 2,
    against: `the same among ${formatNumber(NODE_COUNT)}`,
  };
  const result = await compareVariants(await Promise.all(sizes.map(createVariant)), options);
  return {
    label: `Renaming one of ${formatNumber(sizes[0])} nodes, and reading it back`,
    ...result,
  };
}

/** @type {Case} */
export async function measureCoordinatorRead({ quick, importTree, serve }) {
  await importTree("bench", buildTreeCsv());
  const server = await serve({ ORGTREE_RESPONSE_CACHE_MB: "0" });
  const { id, organizationId } = await server.findNode("bench", 1);
  const query =
    "query ($id: ID!) { orgNode(id: $id) { subtree { nodes { id name nodeType depth } } } }";
  const expected = await server.runQuery(query, { id });

  /** @type {(role: string, nodeId: string | null) => Promise<Variant>} */
  async function createVariant(role, nodeId) {
    const grant =
      "mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { grant { id } } }";
    await server.runQuery(grant, { input: { organizationId, subject: role, role, nodeId } });
    const caller = { url: server.url, token: server.tokenFor(role) };
    return async () => {
      const { ms, data } = await timeQuery(caller, query, { id });
      assert.deepEqual(data, expected);
      return ms;
    };
  }

  const variants = [await createVariant("COORDINATOR", id), await createVariant("ORG_ADMIN", null)];
  const options = { rounds: quick ? 50 : 2_000, limit: 1.2, against: "an admin's time" };
  const label = `A coordinator reading its ${expected.orgNode.subtree.nodes.length} nodes`;
  return { label, ...(await compareVariants(variants, options)) };
}
