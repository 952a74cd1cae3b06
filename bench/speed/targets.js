// The targets other than read speed: writes, rights, subscribers and memory. docs/performance.md
// has the method.
//
//   node bench/speed/targets.js [--quick]

import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import { findBinary } from "../lib/binary.js";
import { startPostgres } from "../lib/postgres.js";
import { createInterruptSignal } from "../lib/process.js";
import { formatOutcome, printTable } from "../lib/report.js";
import {
  measureAffiliateList,
  measureAffiliateRead,
  measureAffiliateReadAfterChange,
} from "./targets/affiliates.js";
import { createEnvironment } from "./targets/environment.js";
import { measureGrant, measureRecorders } from "./targets/grown.js";
import { measureDemoMemory, measureManyTenants } from "./targets/memory.js";
import { measureCoordinatorRead, measureMove, measureRename } from "./targets/ratios.js";
import { measureManySubscribers, measureStalledSubscriber } from "./targets/subscribers.js";

const CASES = [
  measureMove,
  measureRename,
  measureCoordinatorRead,
  measureAffiliateRead,
  measureAffiliateList,
  measureAffiliateReadAfterChange,
  measureGrant,
  measureRecorders,
  measureManySubscribers,
  measureDemoMemory,
  measureManyTenants,
  measureStalledSubscriber,
];

/**
 * Prints the table. `quick` shrinks every case, for a smoke test.
 * @param {{ binary: string, cluster: import("./targets/environment.js").Cluster, quick?: boolean }} options
 */
export async function measureTargets({ binary, cluster, quick = false }) {
  const signal = createInterruptSignal();
  const rows = [];
  for (const [index, run] of CASES.entries()) {
    console.error(`Also: ${index + 1} of ${CASES.length}`);
    const environment = await createEnvironment({ binary, cluster, quick, signal });
    const { label, measured, target, isMet } = await run(environment).finally(environment.close);
    rows.push([label, measured, target, formatOutcome(isMet)]);
  }
  printTable(["Also", "Measured", "Target", "Result"], rows);
  if (quick) console.log("The targets are set for a run without --quick.");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { quick } = parseArgs({ options: { quick: { type: "boolean" } } }).values;
  const binary = findBinary();
  const cluster = await startPostgres();
  await measureTargets({ binary, cluster, quick }).finally(cluster.remove);
}
