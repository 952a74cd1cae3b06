// The measured reads as Markdown.

import assert from "node:assert/strict";

import { formatMegabytes, formatNumber, formatOutcome, printTable } from "../lib/report.js";
import { READS, WHOLE_TREE } from "./reads.js";

/**
 * @typedef {import("./reads.js").Read} Read
 * @typedef {{ read: Read, server: string, isGzip: boolean, rate: number, p99: number }} Result
 */

/** In the order that they are shown. */
export const SERVER_NAMES = {
  postgraphile: "PostGraphile",
  seaography: "Seaography",
  mercurius: "mercurius",
  subqueries: "mercurius, subqueries",
  off: "orgtree, cache off",
  on: "orgtree, cache on",
  stored: "Stored bytes (the limit)",
};

const GENERATED = [SERVER_NAMES.postgraphile, SERVER_NAMES.seaography];
export const PEERS = [...GENERATED, SERVER_NAMES.mercurius, SERVER_NAMES.subqueries];

/** @type {(results: Result[], read: Read, server: string, isGzip?: boolean) => Result} */
export function findResult(results, read, server, isGzip = false) {
  const matches = (/** @type {Result} */ result) =>
    result.read === read && result.server === server && result.isGzip === isGzip;
  return results.find(matches) ?? assert.fail(server);
}

/** @type {(results: Result[], read: Read, servers: string[]) => Result} */
function findFastest(results, read, servers) {
  const candidates = servers.map((server) => findResult(results, read, server));
  return candidates.reduce((best, result) => (result.rate > best.rate ? result : best));
}

/**
 * A server's rate as a multiple of that of the fastest of the peers.
 * @type {(results: Result[], read: Read, server: string, peers: string[]) => number}
 */
export function computeMultiple(results, read, server, peers) {
  return findResult(results, read, server).rate / findFastest(results, read, peers).rate;
}

/**
 * Rounded down, so that a missed target never shows as reached.
 * @param {number} multiple
 */
export const formatMultiple = (multiple) => `${formatNumber(Math.floor(multiple * 10) / 10, 1)}×`;

/** @type {(results: Result[], peakBytes: Map<string, number>) => void} */
export function printResults(results, peakBytes) {
  const servers = Object.values(SERVER_NAMES);
  const rates = READS.map((read) => {
    const cells = servers.map((server) => findResult(results, read, server));
    return [read.name, ...cells.map(formatRate)];
  });
  const memory = servers.map((server) => formatMegabytes(peakBytes.get(server) ?? NaN));
  printTable(["Requests a second (p99 in ms)", ...servers], [...rates, ["Peak memory", ...memory]]);

  const ours = [SERVER_NAMES.off, SERVER_NAMES.on, SERVER_NAMES.stored];
  const multiples = READS.map((read) => [
    read.name,
    findFastest(results, read, PEERS).server,
    ...ours.map((server) => formatMultiple(computeMultiple(results, read, server, PEERS))),
  ]);
  printTable(["Against the fastest peer", "Which is", "Cache off", "On", "The limit"], multiples);
  printTable(["Read", "Compared", "Measured", "Target", "Result"], listTargets(results));
}

/** @param {Result} result */
const formatRate = ({ rate, p99 }) => `${formatNumber(rate)} (${formatNumber(p99, 1)})`;

/** @param {Result[]} results */
function listTargets(results) {
  /** @type {(read: Read, compared: string, multiple: number, target: number) => string[]} */
  const toRow = (read, compared, multiple, target) => [
    read.name,
    compared,
    formatMultiple(multiple),
    `${target}×`,
    formatOutcome(multiple >= target),
  ];
  const handWritten = READS.flatMap((read) => {
    const multiple = computeMultiple(results, read, SERVER_NAMES.off, [SERVER_NAMES.mercurius]);
    const target = read.targets.handWritten;
    return target ? [toRow(read, "Cache off, against mercurius", multiple, target)] : [];
  });
  const generated = /** @type {const} */ (["off", "on"]).flatMap((cache) =>
    READS.flatMap((read) => {
      const multiple = computeMultiple(results, read, SERVER_NAMES[cache], GENERATED);
      const compared = `Cache ${cache}, against the faster generated server`;
      const target = read.targets.generated?.[cache];
      return target ? [toRow(read, compared, multiple, target)] : [];
    }),
  );
  const [gzip, plain] = [true, false].map(
    (isGzip) => findResult(results, WHOLE_TREE, SERVER_NAMES.on, isGzip).rate,
  );
  const compressed = toRow(WHOLE_TREE, "Cache on, gzip against uncompressed", gzip / plain, 1);
  return [...handWritten, ...generated, compressed];
}
