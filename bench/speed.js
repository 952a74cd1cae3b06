// orgtree beside other GraphQL servers, and its other speed targets. docs/performance.md has the method.
//
//   node bench/speed.js [--only reads|also] [--rounds 3] [--seconds 3] [--chart FILE] [--quick]

import { parseArgs } from "node:util";

import { findBinary } from "./lib/binary.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal } from "./lib/process.js";
import { compareWithPeers } from "./speed/compare.js";
import { buildPeers } from "./speed/peers.js";
import { measureTargets } from "./speed/targets.js";

const { only, quick, ...options } = readOptions();
const binary = findBinary();
if (only !== "also") buildPeers();
const signal = createInterruptSignal();

const cluster = await startPostgres();
try {
  if (only !== "also") await compareWithPeers({ binary, cluster, signal, ...options });
  if (only !== "reads") await measureTargets({ binary, cluster, quick });
} finally {
  await cluster.remove();
}

function readOptions() {
  const { values } = parseArgs({
    options: {
      only: { type: "string" },
      rounds: { type: "string" },
      seconds: { type: "string" },
      chart: { type: "string" },
      quick: { type: "boolean" },
    },
  });
  const { only, chart, quick = false } = values;
  const [rounds, seconds] = [values.rounds, values.seconds].map((value) =>
    Number(value ?? (quick ? 1 : 3)),
  );
  const areCounts = [rounds, seconds].every((count) => Number.isInteger(count) && count > 0);
  if (areCounts && [undefined, "reads", "also"].includes(only)) {
    return { only, quick, chart, rounds, seconds, tenants: quick ? 3 : 20 };
  }
  console.error("--rounds and --seconds are whole numbers from 1, and --only is reads or also.");
  process.exit(2);
}
