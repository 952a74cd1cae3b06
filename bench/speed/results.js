// The measured reads as Markdown.

import assert from "node:assert/strict";

import { formatMegabytes, formatNumber, formatOutcome, printTable } from "../lib/report.js";
import { READS } from "./reads.js";

/**
 * @typedef {import("./reads.js").Read} Read
 * @typedef {{ read: Read, server: string, rate: number, p99: number }} Result
 */

/** In the order that they are shown. */
export const SERVER_NAMES = {
  postgraphile: "PostGraphile",
  seaography: "Seaography",
  off: "orgtree, cache off",
  on: "orgtree, cache on",
  stored: "Stored bytes (the limit)",
};

/** @param {Read} read */
export const formatTitle = (read) => `${read.name} (${formatNumber(read.nodes)} nodes)`;

/**
 * One server's result, with its rate as a multiple of the faster peer's.
 * @type {(results: Result[], read: Read, server: string) => Result & { multiple: number }}
 */
export function findResult(results, read, server) {
  const [own, ...peers] = [server, SERVER_NAMES.postgraphile, SERVER_NAMES.seaography].map(
    (name) =>
      results.find((result) => result.read === read && result.server === name) ?? assert.fail(name),
  );
  return { ...own, multiple: own.rate / Math.max(...peers.map((peer) => peer.rate)) };
}

/**
 * Rounded down, so that a missed target never shows as reached.
 * @param {number} multiple
 */
export const formatMultiple = (multiple) => `${formatNumber(Math.floor(multiple * 10) / 10, 1)}×`;

/** @type {(results: Result[], peakBytes: Map<string, number>) => void} */
export function printResults(results, peakBytes) {
  const rates = Object.values(SERVER_NAMES).map((server) => {
    const cells = READS.map((read) => findResult(results, read, server)).map(
      ({ rate, p99 }) => `${formatNumber(rate)} (${formatNumber(p99, 1)} ms)`,
    );
    return [server, ...cells, formatMegabytes(peakBytes.get(server) ?? NaN)];
  });
  printTable(["Requests a second (p99)", ...READS.map(formatTitle), "Peak memory"], rates);

  const multiples = READS.map((read) => {
    const cells = /** @type {const} */ (["off", "on"]).map((cache) => {
      const [{ multiple }, target] = [
        findResult(results, read, SERVER_NAMES[cache]),
        read.targets[cache],
      ];
      return `${formatMultiple(multiple)}, target ${target}× ${formatOutcome(multiple >= target)}`;
    });
    return [
      formatTitle(read),
      ...cells,
      formatMultiple(findResult(results, read, SERVER_NAMES.stored).multiple),
    ];
  });
  printTable(["Against the faster peer", "Response cache off", "On", "The limit"], multiples);
}
