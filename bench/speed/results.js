// The measured reads as Markdown.

import assert from "node:assert/strict";

import { figure, megabytes, printTable, verdict } from "../lib/report.js";
import { READS } from "./reads.js";

/**
 * @typedef {import("./reads.js").Read} Read
 * @typedef {{ read: Read, server: string, rate: number, p99: number }} Result
 */

/** In the order that they are shown. */
export const NAMES = {
  postgraphile: "PostGraphile",
  seaography: "Seaography",
  off: "orgtree, cache off",
  on: "orgtree, cache on",
  stored: "Stored bytes (the limit)",
};

/** @param {Read} read */
export const titleOf = (read) => `${read.name} (${figure(read.nodes)} nodes)`;

/**
 * One server's result, with its rate as a multiple of the faster peer's.
 * @type {(results: Result[], read: Read, server: string) => Result & { multiple: number }}
 */
export function resultOf(results, read, server) {
  const [own, ...peers] = [server, NAMES.postgraphile, NAMES.seaography].map(
    (name) => results.find((it) => it.read === read && it.server === name) ?? assert.fail(name),
  );
  return { ...own, multiple: own.rate / Math.max(...peers.map((peer) => peer.rate)) };
}

/**
 * Rounded down, so that a missed target never shows as reached.
 * @param {number} multiple
 */
export const times = (multiple) => `${figure(Math.floor(multiple * 10) / 10, 1)}×`;

/** @type {(results: Result[], peakBytes: Map<string, number>) => void} */
export function printResults(results, peakBytes) {
  const rates = Object.values(NAMES).map((server) => {
    const cells = READS.map((read) => resultOf(results, read, server)).map(
      ({ rate, p99 }) => `${figure(rate)} (${figure(p99, 1)} ms)`,
    );
    return [server, ...cells, megabytes(peakBytes.get(server) ?? NaN)];
  });
  printTable(["Requests a second (p99)", ...READS.map(titleOf), "Peak memory"], rates);

  const multiples = READS.map((read) => {
    const cells = /** @type {const} */ (["off", "on"]).map((cache) => {
      const [{ multiple }, target] = [resultOf(results, read, NAMES[cache]), read.targets[cache]];
      return `${times(multiple)}, target ${target}× ${verdict(multiple >= target)}`;
    });
    return [titleOf(read), ...cells, times(resultOf(results, read, NAMES.stored).multiple)];
  });
  printTable(["Against the faster peer", "Response cache off", "On", "The limit"], multiples);
}
