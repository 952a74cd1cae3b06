// The options that the benchmarks share.

import { parseArgs } from "node:util";

/** @param {number} defaultRounds */
export function readOptions(defaultRounds) {
  const { values } = parseArgs({
    options: {
      rounds: { type: "string", default: String(defaultRounds) },
      scale: { type: "string", default: "1" },
    },
  });
  const [rounds, scale] = [Number(values.rounds), Number(values.scale)];
  if (Number.isInteger(rounds) && rounds > 0 && scale > 0 && scale <= 10) return { rounds, scale };
  console.error("--rounds is a whole number from 1, and --scale is above 0 and at most 10.");
  process.exit(2);
}
