// Many subscribers that keep up, and one that does not.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { treeFile } from "../../dataset.js";
import { figure, megabytes } from "../../lib/report.js";
import { subscribe } from "./http.js";
import { resident } from "./memory.js";
import { movableTree, MOVED, mover, RENAME } from "./trees.js";

/** @typedef {import("./ratios.js").Case} Case */

const [INTERVAL_MS, P99_MS, PATIENCE_MS] = [100, 250, 10_000];

/**
 * Waits until the count is reached, or has stopped growing.
 * @type {(count: () => number, wanted: number, signal: AbortSignal) => Promise<void>}
 */
async function arrival(count, wanted, signal) {
  for (let seen = 0, since = Date.now(); seen < wanted && Date.now() - since < PATIENCE_MS;) {
    await sleep(50, null, { signal });
    if (count() > seen) [seen, since] = [count(), Date.now()];
  }
}

/**
 * A client cannot see the commit, so the delay runs from when the change was due to be sent.
 * @type {Case}
 */
export async function manySubscribers({ quick, signal, load, serve }) {
  const [subscribers, changes] = quick ? [50, 10] : [1_000, 100];
  await load("bench", treeFile());
  const server = await serve();
  const { id } = await server.find("bench", 100);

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
    assert.ok((await server.ask(RENAME, { id, name: String(change) })).nodeUpdate.applied);
  }
  await arrival(() => delays.length, subscribers * changes, signal);

  assert.equal(unexpected, 0, "Events came twice, or out of order.");
  const lost = subscribers * changes - delays.length;
  const p99 = delays.toSorted((a, b) => a - b)[Math.ceil(delays.length * 0.99) - 1] ?? Infinity;
  return {
    what: `${figure(subscribers)} subscribers, ${1000 / INTERVAL_MS} changes a second`,
    measured: `${figure(lost)} of ${figure(subscribers * changes)} lost; p99 ${figure(p99)} ms`,
    target: `None lost; p99 under ${P99_MS} ms`,
    isMet: lost === 0 && p99 < P99_MS,
  };
}

/** @type {Case} */
export async function stalledSubscriber({ quick, signal, load, serve }) {
  const moves = quick ? 4 : Math.ceil(100_000 / MOVED);
  await load("bench", movableTree());
  const server = await serve();
  const move = await mover(server, "bench");
  // What a move itself takes is no cost of the subscriber.
  for (let warmUp = 0; warmUp < 2; warmUp++) await move();

  const stream = await subscribe(
    server,
    "bench",
    "revision nodeId before { path } after { name path }",
  );
  const before = resident(server).current;
  for (let made = 0; made < moves; made++) await move();
  const { peak } = resident(server);

  const [seen, written] = [new Set(), moves * MOVED];
  let received = 0;
  stream.listen(({ revision, nodeId }) => {
    seen.add(`${revision} ${nodeId}`);
    received++;
  });
  await arrival(() => received, written, signal);

  assert.equal(received, seen.size, "Events came twice.");
  return {
    what: `${figure(written)} events past a subscriber that reads nothing`,
    measured: `${megabytes(before)} before, ${megabytes(peak)} at the peak; it then got ${figure(received)}`,
    target: "None lost",
    isMet: received === written,
  };
}
