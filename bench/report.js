// What a year's Bufdir report costs beyond the database's own sums. docs/performance.md has the method.
//
//   node bench/report.js [--rounds 9] [--scale 1]

import assert from "node:assert/strict";

import { NODE_COUNT } from "./dataset.js";
import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { describeMachine, formatNumber, formatOutcome, median, printTable } from "./lib/report.js";
import { DAYS, ENGINES, readTotals, REPORT_FIELDS, timeRequest, withYears } from "./year.js";

const TARGET_RATIO = 1.5;
const REPORT = `{ organization(slug: "bench") { bufdirReport(${DAYS}) ${REPORT_FIELDS} } }`;

const { rounds, scale } = readOptions(9);
const [activities, binary] = [Math.ceil(1_000_000 * scale), findBinary()];

await withYears(activities, async (start) => {
  const engines = [];
  for (const name of ENGINES) {
    const year = await start(name, binary);
    const sides = [() => timeReport(year), year.timeBareQuery];
    engines.push({
      name,
      sides: sides.map((run) => ({ run, times: /** @type {number[]} */ ([]) })),
    });
  }
  // Interleaved, so that background load affects all engines equally. Round 0 warms up.
  for (let round = 0; round <= rounds; round++) {
    if (round > 0) console.error(`Round ${round} of ${rounds}`);
    for (const { sides } of engines) {
      const found = [];
      for (const { run, times } of round % 2 ? sides : sides.toReversed()) {
        const { ms, totals } = await run();
        if (round > 0) times.push(ms);
        found.push(totals);
      }
      assert.deepEqual(found[0], found[1]);
      assert.ok(found[0][0] >= activities);
    }
  }

  const size = `${formatNumber(activities)} activities on ${formatNumber(NODE_COUNT)} nodes`;
  console.log(`Rounds: ${rounds}. ${size}. The totals agree. Machine: ${describeMachine()}.\n`);
  const rows = engines.map(({ name, sides }) => {
    const [report, bare] = sides.map(({ times }) => median(times));
    const ratio = report / bare;
    const times = [report, bare].map((time) => `${formatNumber(time)} ms`);
    return [name, ...times, `${formatNumber(ratio, 2)}×`, formatOutcome(ratio <= TARGET_RATIO)];
  });
  printTable(["Database", "Report", "Bare query", "Ratio", `At most ${TARGET_RATIO}×`], rows);
  if (scale !== 1) console.log("The target is set for --scale 1.");
});

/** @type {(year: import("./year.js").Year) => Promise<import("./year.js").Run>} */
async function timeReport(year) {
  const { ms, data } = await timeRequest(year, REPORT);
  return { ms, totals: readTotals(data.organization.bufdirReport) };
}
