// Many subscribers that keep up, and one that does not.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { buildTreeCsv } from "../../dataset.js";
import { formatMegabytes, formatNumber } from "../../lib/report.js";
import { subscribe } from "./http.js";
import { readServerMemory } from "./memory.js";
import { buildMovableTreeCsv, createMover, MOVED_NODES, RENAME } from "./trees.js";

/** @typedef {import("./ratios.js").Case} Case */

const [INTERVAL_MS, MAX_P99_MS, STALL_TIMEOUT_MS] = [100, 250, 10_000];

/**
 * Waits until the count is reached, or has stopped growing.
 * @type {(count: () => number, wanted: number, signal: AbortSignal) => Promise<void>}
 */
async function waitForCount(count, wanted, signal) {
  for (let seen = 0, since = Date.now(); seen < wanted && Date.now() - since < STALL_TIMEOUT_MS;) {
    await sleep(50, null, { signal });
    if (count() > seen) [seen, since] = [count(), Date.now()];
  }
}

/**
 * A client cannot see the commit, so the delay runs from when the change was due to be sent.
 * @type {Case}
 */
export async function measureManySubscribers({ quick, signal, importTree, serve }) {
  const [subscribers, changes] = quick ? [50, 10] : [1_000, 100];
  await importTree("bench", buildTreeCsv());
  const server = await serve();
  const { id } = await server.findNode("bench", 100);

  /** @type {number[]} */
  const delays = [];
  let [started, unexpected] = [0, 0];
  for (let opened = 0; opened < subscribers; opened++) {
    let next = 0;
    (await subscribe(server, "bench", "cursor kind nodeId after { name }")).listen(({ after }) => {
      if (after.name !== String(next)) unexpected++;
      else delays.push(performance.now() - started - INTERVAL_MS * next++);
    });
  }

  started = performance.now() + 500;
  for (let change = 0; change < changes; change++) {
    await sleep(Math.max(0, started + change * INTERVAL_MS - performance.now()));
    assert.ok((await server.runQuery(RENAME, { id, name: String(change) })).nodeUpdate.applied);
  }
  await waitForCount(() => delays.length, subscribers * changes, signal);

  assert.equal(unexpected, 0, "Events came twice, or out of order.");
  const lost = subscribers * changes - delays.length;
  const p99 = delays.toSorted((a, b) => a - b)[Math.ceil(delays.length * 0.99) - 1] ?? Infinity;
  return {
    label: `${formatNumber(subscribers)} subscribers, ${1000 / INTERVAL_MS} changes a second`,
    measured:
      `${formatNumber(lost)} of ${formatNumber(subscribers * changes)} lost; ` +
      `p99 ${formatNumber(p99)} ms`,
    target: `None lost; p99 under ${MAX_P99_MS} ms`,
    isMet: lost === 0 && p99 < MAX_P99_MS,
  };
}

/** @type {Case} */
export async function measureStalledSubscriber({ quick, signal, importTree, serve }) {
  const moves = quick ? 4 : Math.ceil(100_000 / MOVED_NODES);
  await importTree("bench", buildMovableTreeCsv());
  const server = await serve();
  const move = await createMover(server, "bench");
  // Warm up, so that the memory of a move itself is not attributed to the subscriber.
  for (let warmUp = 0; warmUp < 2; warmUp++) await move();

  const stream = await subscribe(
    server,
    "bench",
    "revision nodeId before { path } after { name path }",
  );
  const before = readServerMemory(server).current;
  for (let count = 0; count < moves; count++) await move();
  const { peak } = readServerMemory(server);

  const [seen, written] = [new Set(), moves * MOVED_NODES];
  let received = 0;
  stream.listen(({ revision, nodeId }) => {
    seen.add(`${revision} ${nodeId}`);
    received++;
  });
  await waitForCount(() => received, written, signal);

  assert.equal(received, seen.size, "Events came twice.");
  return {
    label: `${formatNumber(written)} events past a subscriber that reads nothing`,
    measured:
      `${formatMegabytes(before)} before, ${formatMegabytes(peak)} at the peak; ` +
      `it then got ${formatNumber(received)}`,
    target: "None lost",
    isMet: received === written,
  };
}
