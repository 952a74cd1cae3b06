// The targets that are one time divided by another.

import assert from "node:assert/strict";

import { NODES, treeFile } from "../../dataset.js";
import { figure, median } from "../../lib/report.js";
import { timed } from "./http.js";
import { movableTree, MOVED, mover, RENAME, wideTree } from "./trees.js";

/** @typedef {(stage: import("./environment.js").Stage) => Promise<import("./environment.js").Row>} Case */
/** @typedef {(round: number) => Promise<number>} Side Gives milliseconds. */

/**
 * The sides take turns to go first, after a tenth as many rounds to warm up.
 * @param {Side[]} sides
 * @param {{ rounds: number, limit: number, against: string }} options
 */
async function compare(sides, { rounds, limit, against }) {
  /** @type {number[][]} */
  const times = [[], []];
  for (let round = 0; round < rounds + Math.ceil(rounds / 10); round++) {
    for (const side of round % 2 ? [0, 1] : [1, 0]) times[side].push(await sides[side](round));
  }
  const [ours, base] = times.map((all) => median(all.slice(-rounds)));
  return {
    measured: `${figure(ours / base, 2)}×: ${figure(ours, 2)} ms against ${figure(base, 2)} ms`,
    target: `At most ${limit}× ${against}`,
    isMet: ours / base <= limit,
  };
}

/**
 * Each side moves a tree of its own away and back, and the way back counts.
 * @type {Case}
 */
export async function move({ quick, sql, load, serve }) {
  for (const slug of ["served", "bare"]) await load(slug, movableTree());
  const server = await serve();
  const moveOnce = await mover(server, "served");
  const keys = ["moved", "home", "away"];
  const [moved, home, away] = await Promise.all(keys.map((key) => server.find("bare", key)));
  const countEvents = async () => Number(await sql.run("SELECT count(*) FROM node_events;"));
  let events = await countEvents();

  async function served() {
    await moveOnce();
    const started = performance.now();
    await moveOnce();
    events += 2 * MOVED;
    return performance.now() - started;
  }

  /** @type {(from: string, to: string) => string} */
  const update = (from, to) => `
    UPDATE organization_hierarchy_nodes SET path = '${to}' || substr(path, ${from.length + 1})
    WHERE organization_id = '${moved.organizationId}' AND path LIKE '${from}${moved.id}/%';`;

  async function bare() {
    // The setting spares the statement the trigger for rows written from outside.
    const printed = await sql.run(`SET orgtree.write_path = 'on'; ${update(home.path, away.path)}
      \\timing on
      ${update(away.path, home.path)}
      \\echo rows :ROW_COUNT`);
    const [, ms, rows] = /Time: ([\d.]+) ms.*\nrows (\d+)/.exec(printed) ?? [];
    assert.equal(Number(rows), MOVED);
    return Number(ms);
  }

  const options = { rounds: quick ? 2 : 15, limit: 3, against: "the bare `UPDATE`" };
  const result = await compare([served, bare], options);
  assert.equal(await countEvents(), events);
  return { what: `Moving ${figure(MOVED)} nodes, events included`, ...result };
}

/** @type {Case} */
export async function rename({ quick, load, serve }) {
  const sizes = [quick ? 5_000 : 100_000, NODES];
  for (const size of sizes) await load(`tree-${size}`, wideTree(size));
  const server = await serve();

  /** @type {(size: number) => Promise<Side>} */
  async function sideOf(size) {
    const spread = Array.from({ length: 20 }, (_, at) => Math.floor(((at + 0.5) * size) / 20));
    const nodes = await Promise.all(spread.map((key) => server.find(`tree-${size}`, key)));
    return async (round) => {
      // The first letter changes, so that the node changes places among its siblings.
      const [{ id }, name] = [nodes[round % nodes.length], `${"AMZ"[round % 3]} ${round}`];
      const write = await timed(server, RENAME, { id, name });
      const read = await timed(server, "query ($id: ID!) { orgNode(id: $id) { name } }", { id });
      assert.equal(read.data.orgNode.name, name);
      return write.ms + read.ms;
    };
  }

  const options = {
    rounds: quick ? 10 : 200,
    limit: 2,
    against: `the same among ${figure(NODES)}`,
  };
  const result = await compare(await Promise.all(sizes.map(sideOf)), options);
  return { what: `Renaming one of ${figure(sizes[0])} nodes, and reading it back`, ...result };
}

/** @type {Case} */
export async function coordinator({ quick, load, serve }) {
  await load("bench", treeFile());
  const server = await serve({ ORGTREE_RESPONSE_CACHE_MB: "0" });
  const { id, organizationId } = await server.find("bench", 1);
  const query =
    "query ($id: ID!) { orgNode(id: $id) { subtree { nodes { id name nodeType depth } } } }";
  const expected = await server.ask(query, { id });

  /** @type {(role: string, nodeId: string | null) => Promise<Side>} */
  async function sideOf(role, nodeId) {
    const grant =
      "mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { grant { id } } }";
    await server.ask(grant, { input: { organizationId, subject: role, role, nodeId } });
    const caller = { url: server.url, token: server.tokenFor(role) };
    return async () => {
      const { ms, data } = await timed(caller, query, { id });
      assert.deepEqual(data, expected);
      return ms;
    };
  }

  const sides = [await sideOf("COORDINATOR", id), await sideOf("ORG_ADMIN", null)];
  const options = { rounds: quick ? 50 : 2_000, limit: 1.2, against: "an admin's time" };
  const what = `A coordinator reading its ${expected.orgNode.subtree.nodes.length} nodes`;
  return { what, ...(await compare(sides, options)) };
}
