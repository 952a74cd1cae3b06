// What it costs to close a year, to read it again, and to record with the trace.
// docs/performance.md has the method.
//
//   ORGTREE_BASELINE_BIN=FILE node bench/periods.js [--rounds 9] [--scale 1]

import { resolve } from "node:path";

import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { describeMachine, formatNumber, formatOutcome, median, printTable } from "./lib/report.js";
import { measureClosing } from "./periods/closing.js";
import { measureRecording } from "./periods/recording.js";
import { ENGINES, withYears } from "./year.js";

/**
 * @typedef {object} Comparison
 * @property {string} name
 * @property {number[]} times
 * @property {number[]} others The times of what it is compared with.
 * @property {number} target The highest ratio.
 */

const { rounds, scale } = readOptions(9);
const [activities, binary] = [Math.ceil(1_000_000 * scale), findBinary()];
const baseline = process.env.ORGTREE_BASELINE_BIN;

await withYears(activities, async (start) => {
  const rows = [];
  for (const engine of ENGINES) {
    const year = await start(engine, binary);
    const comparisons = await measureClosing(year, rounds);
    if (baseline)
      comparisons.push(
        ...(await measureRecording([year, await start(engine, resolve(baseline))], rounds)),
      );
    rows.push(...comparisons.map((comparison) => [engine, ...formatComparison(comparison)]));
  }
  console.log(
    `Rounds: ${rounds}. ${formatNumber(activities)} activities. Machine: ${describeMachine()}.\n`,
  );
  printTable(["Database", "Work", "Time", "Compared with", "Ratio", "At most", ""], rows);
  if (!baseline)
    console.log("Recording was not measured, because ORGTREE_BASELINE_BIN is not set.");
  if (scale !== 1) console.log("The targets are set for --scale 1.");
});

/** @param {Comparison} comparison */
function formatComparison({ name, times, others, target }) {
  const [time, other] = [median(times), median(others)];
  const cells = [time, other].map((ms) => `${formatNumber(ms, other < 10 ? 2 : 0)} ms`);
  const ratio = time / other;
  return [
    name,
    ...cells,
    `${formatNumber(ratio, 2)}×`,
    `${target}×`,
    formatOutcome(ratio <= target),
  ];
}
