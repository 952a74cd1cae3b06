// How long `orgtree import` and its revert take, and how much memory. docs/performance.md has the method.
//
//   node bench/import.js [--rounds 3] [--scale 1]

import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal, measureCommand } from "./lib/process.js";
import {
  describeMachine,
  formatMegabytes,
  formatNumber,
  formatOutcome,
  median,
  printTable,
} from "./lib/report.js";
import { generateLines, IMPORT_OPTIONS, readPublishedLines } from "./regions.js";
import { generateWideTable } from "./wide-table.js";

/** @typedef {{ path: string, nodes: number }} File */
/** @typedef {{ seconds: number, peakBytes: number }} Cost */
/** @typedef {{ first: Cost, repeat: Cost, revert: Cost }} Costs */
/** @typedef {"small" | "large" | "auto" | "wide"} Case */
/** @typedef {{ name: string, create: () => Promise<string> } & Record<Case, Costs[]>} Engine */

const TARGET = { seconds: 20, bytes: 1e9, ratio: 13, auto: 1.2, wideSeconds: 10, revert: 2 };
const AUTO = ["--auto"];

const { rounds, scale } = readOptions(3);
const samples = scale === 1 ? process.env.ORGTREE_SAMPLES : undefined;
const binary = findBinary();
const signal = createInterruptSignal();

const postgres = await startPostgres();
const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
try {
  const small = await writeCsv("small.csv", generateLines(scale / 10));
  const large = await writeCsv(
    "large.csv",
    samples ? readPublishedLines(samples) : generateLines(scale),
  );
  const wide = await writeWideCsv();
  let count = 0;
  const engines = [
    createEngine("SQLite", async () => `sqlite://${join(folder, `${++count}.db`)}`),
    createEngine("PostgreSQL", async () => (await postgres.createDatabase()).url),
  ];
  // Interleaved, so that background load affects all engines equally.
  for (let round = 1; round <= rounds; round++) {
    console.error(`Round ${round} of ${rounds}`);
    for (const engine of engines) {
      engine.small.push(await importAndRevert(small, await engine.create()));
      engine.large.push(await importAndRevert(large, await engine.create()));
      engine.auto.push(await importAndRevert(large, await engine.create(), AUTO));
      engine.wide.push(await importAndRevert(wide, await engine.create(), AUTO));
    }
  }
  const source = samples ? "the published one" : "generated";
  console.log(`Rounds: ${rounds}. The large file is ${source}. Machine: ${describeMachine()}.\n`);
  printCosts(engines, { small, large, auto: large, wide });
  printTargets(engines, large);
} finally {
  await Promise.all([postgres.remove(), rm(folder, { recursive: true, force: true })]);
}

/** @type {(name: string, create: Engine["create"]) => Engine} */
function createEngine(name, create) {
  return { name, create, small: [], large: [], auto: [], wide: [] };
}

/** @type {(name: string, lines: string[]) => Promise<File>} */
async function writeCsv(name, lines) {
  const path = join(folder, name);
  await writeFile(path, `${lines.join("\n")}\n`);
  return { path, nodes: lines.length + 1 };
}

/** @type {() => Promise<File>} */
async function writeWideCsv() {
  const { lines, nodes } = generateWideTable(scale);
  return { ...(await writeCsv("wide.csv", lines)), nodes };
}

/**
 * Imports into an empty database, repeats the import, which must change nothing, and takes it back.
 * @type {(file: File, url: string, reading?: string[]) => Promise<Costs>}
 */
async function importAndRevert(file, url, reading = IMPORT_OPTIONS) {
  const options = { env: { ORGTREE_DATABASE_URL: url }, signal };
  // Migrate first: that fixed cost would make the ratio of large to small look better.
  await measureCommand(binary, ["migrate"], options);
  const args = ["import", file.path, "--org", "bench", "--create", "--json", ...reading];
  const first = await measureCommand(binary, args, options);
  const repeat = await measureCommand(binary, args, options);

  const [stored, repeated] = [first, repeat].map(({ output }) => JSON.parse(output));
  assert.deepEqual([stored.applied, stored.created], [true, file.nodes]);
  assert.deepEqual([repeated.revision, repeated.unchanged], [stored.revision, file.nodes]);
  const revision = String(stored.revision);
  const revert = await measureCommand(
    binary,
    ["revert", "--org", "bench", "--revision", revision],
    options,
  );
  assert.match(revert.output, new RegExp(` ${file.nodes} deleted [^]*Stored as revision`));
  return { first, repeat, revert };
}

/**
 * The median time, and the highest peak.
 * @type {(rounds: Costs[], phase: keyof Costs) => Cost}
 */
function summarizeCosts(rounds, phase) {
  const costs = rounds.map((round) => round[phase]);
  return {
    seconds: median(costs.map((cost) => cost.seconds)),
    peakBytes: Math.max(...costs.map((cost) => cost.peakBytes)),
  };
}

/** @type {(engines: Engine[], files: Record<Case, File>) => void} */
function printCosts(engines, files) {
  const rows = engines.flatMap((engine) =>
    /** @type {const} */ (["small", "large", "auto", "wide"]).map((size) => {
      const costs = /** @type {const} */ (["first", "repeat", "revert"]).map((phase) =>
        summarizeCosts(engine[size], phase),
      );
      const cells = costs.flatMap((cost) => [
        `${formatNumber(cost.seconds, 2)} s`,
        formatMegabytes(cost.peakBytes),
      ]);
      return [engine.name, size, formatNumber(files[size].nodes), ...cells];
    }),
  );
  printTable(
    [
      "Database",
      "Case",
      "Nodes",
      "Import",
      "Peak memory",
      "Again, unchanged",
      "Its peak",
      "Revert",
      "Its peak",
    ],
    rows,
  );
}

/** @type {(engines: Engine[], large: File) => void} */
function printTargets(engines, large) {
  const results = engines.map((engine) => {
    const { seconds, peakBytes } = summarizeCosts(engine.large, "first");
    const ratio = seconds / summarizeCosts(engine.small, "first").seconds;
    const auto = summarizeCosts(engine.auto, "first").seconds / seconds;
    const wide = summarizeCosts(engine.wide, "first").seconds;
    const revert = summarizeCosts(engine.large, "revert").seconds / seconds;
    return [
      `${formatNumber(seconds, 2)} s, ${formatOutcome(seconds < TARGET.seconds)}`,
      `${formatMegabytes(peakBytes)}, ${formatOutcome(peakBytes < TARGET.bytes)}`,
      `${formatNumber(ratio, 1)}×, ${formatOutcome(ratio <= TARGET.ratio)}`,
      `${formatNumber(auto, 2)}×, ${formatOutcome(auto <= TARGET.auto)}`,
      `${formatNumber(wide, 2)} s, ${formatOutcome(wide < TARGET.wideSeconds)}`,
      `${formatNumber(revert, 2)}×, ${formatOutcome(revert <= TARGET.revert)}`,
    ];
  });
  const targets = [
    `${formatNumber(large.nodes)} nodes in under ${TARGET.seconds} s`,
    `In under ${TARGET.bytes / 1e9} GB`,
    `Ten times the rows in at most ${TARGET.ratio}× the time`,
    `With --auto in at most ${TARGET.auto}× the time`,
    `A table of 500 columns in under ${TARGET.wideSeconds} s`,
    `Reverted in at most ${TARGET.revert}× the time`,
  ];
  printTable(
    ["Target", ...engines.map((engine) => engine.name)],
    targets.map((target, index) => [target, ...results.map((result) => result[index])]),
  );
  if (scale !== 1) console.log("The targets are set for --scale 1.");
}
