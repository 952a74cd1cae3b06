// The targets beside read speed: writes, rights, subscribers and memory. docs/performance.md has the method.
//
//   node bench/speed/targets.js [--quick]

import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import { findBinary } from "../lib/binary.js";
import { startPostgres } from "../lib/postgres.js";
import { interruption } from "../lib/process.js";
import { printTable, verdict } from "../lib/report.js";
import { openStage } from "./targets/environment.js";
import { demoMemory, manyTenants } from "./targets/memory.js";
import { coordinator, move, rename } from "./targets/ratios.js";
import { manySubscribers, stalledSubscriber } from "./targets/subscribers.js";

const CASES = [
  move,
  rename,
  coordinator,
  manySubscribers,
  demoMemory,
  manyTenants,
  stalledSubscriber,
];

/**
 * Prints the table. `quick` makes everything small, to see that it runs.
 * @param {{ binary: string, cluster: import("./targets/environment.js").Cluster, quick?: boolean }} options
 */
export async function also({ binary, cluster, quick = false }) {
  const signal = interruption();
  const rows = [];
  for (const [index, run] of CASES.entries()) {
    console.error(`Also: ${index + 1} of ${CASES.length}`);
    const stage = await openStage({ binary, cluster, quick, signal });
    const { what, measured, target, isMet } = await run(stage).finally(stage.close);
    rows.push([what, measured, target, verdict(isMet)]);
  }
  printTable(["Also", "Measured", "Target", "Result"], rows);
  if (quick) console.log("The targets are set for a run without --quick.");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { quick } = parseArgs({ options: { quick: { type: "boolean" } } }).values;
  const binary = findBinary();
  const cluster = await startPostgres();
  await also({ binary, cluster, quick }).finally(cluster.remove);
}
