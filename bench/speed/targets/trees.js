// The trees and mutations of the write benchmarks.

import assert from "node:assert/strict";

/** @typedef {import("./environment.js").Server} Server */

export const MOVED_NODES = 1_400;

export const RENAME = `mutation ($id: ID!, $name: String!) {
  nodeUpdate(input: { id: $id, name: $name }) { applied }
}`;

const MOVE = `mutation ($id: ID!, $parentId: ID!) {
  nodeMove(input: { id: $id, parentId: $parentId }) { applied diffCount }
}`;

/** @param {string[]} lines */
const toCsv = (lines) => `external_id,parent,name\n${lines.join("\n")}\n`;

/**
 * Nodes numbered from 0, each with 67 children until there are no more.
 * @param {number} nodes
 */
export function buildWideTreeCsv(nodes) {
  const getParentId = (/** @type {number} */ id) => (id ? Math.floor((id - 1) / 67) : "");
  return toCsv(Array.from({ length: nodes }, (_, id) => `${id},${getParentId(id)},Lag ${id}`));
}

/** `moved` is the root of a subtree of MOVED_NODES nodes under `home`, a sibling of `away`. */
export function buildMovableTreeCsv() {
  const top = ["root,,Forbundet", "home,root,Hjemme", "away,root,Borte", "moved,home,Flyttet"];
  return toCsv([
    ...top,
    ...Array.from({ length: MOVED_NODES - 1 }, (_, id) => `${id},moved,Lag ${id}`),
  ]);
}

/**
 * Returns a function that moves the subtree of `buildMovableTreeCsv` to the other parent.
 * @type {(server: Server, slug: string) => Promise<() => Promise<void>>}
 */
export async function createMover(server, slug) {
  const keys = ["moved", "away", "home"];
  const [{ id }, ...parents] = await Promise.all(keys.map((key) => server.findNode(slug, key)));
  let moves = 0;
  return async () => {
    const { nodeMove } = await server.runQuery(MOVE, { id, parentId: parents[moves++ % 2].id });
    assert.deepEqual(nodeMove, { applied: true, diffCount: MOVED_NODES });
  };
}
