// How each step's time grows with ten times the nodes. Quadratic work takes a hundred times as long.
//
// On PostgreSQL the tenants are imported after the last ANALYZE, so the planner knows nothing of them.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { watchForStalls } from "./growth/stall.js";
import { listSteps, STEP_SETTINGS } from "./growth/steps.js";
import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal } from "./lib/process.js";
import { describeMachine, formatNumber, formatOutcome, median, printTable } from "./lib/report.js";
import { startServer } from "./lib/server.js";
import { postgresClient, sqliteClient } from "./lib/sql.js";

const USUAL_SIZE = 1_400;
const MAX_RENAME_RATIO = 4;

const { rounds, scale } = readOptions(3);
const [binary, signal] = [findBinary(), createInterruptSignal()];
const small = Math.max(2, Math.round((USUAL_SIZE * scale) / 100)) * 100;
const sizes = [small, small * 10];

/**
 * The milliseconds of each step and of its longest stall, in a database that another tenant has used
 * before. With one async worker, any long work on it shows as a stall.
 * @param {{ url: string, client: import("./lib/sql.js").Client, isPostgres: boolean }} database
 * @param {number} size
 */
async function measure({ url, client, isPostgres }, size) {
  const server = await startServer(binary, {
    ...STEP_SETTINGS,
    ORGTREE_DATABASE_URL: url,
    TOKIO_WORKER_THREADS: "1",
  });
  const replica = await server.startReplica();
  const stalls = watchForStalls([server.url, replica.url]);
  try {
    for (const step of listSteps(server, replica, client.run, small)) await step.run();
    if (isPostgres) await client.run("ANALYZE;");
    const times = new Map();
    for (const step of listSteps(server, replica, client.run, size)) {
      signal.throwIfAborted();
      await stalls.takeLongest();
      const started = performance.now();
      await step.run();
      times.set(step.name, {
        time: performance.now() - started,
        stall: await stalls.takeLongest(),
      });
    }
    return times;
  } finally {
    await stalls.stop();
    await Promise.all([server.stop(), replica.stop()]);
  }
}

/** @param {number} time */
const formatTime = (time) => `${formatNumber(time)} ms`;

const [folder, cluster] = [await mkdtemp(join(tmpdir(), "orgtree-growth-")), await startPostgres()];
try {
  const { url } = await cluster.createDatabase();
  await postgresClient(url, signal).run("ALTER SYSTEM SET autovacuum = off;");
  await cluster.restart();
  let count = 0;
  const databases = {
    async SQLite() {
      const file = join(folder, `${++count}.db`);
      return { url: `sqlite://${file}`, client: sqliteClient(file, signal), isPostgres: false };
    },
    async PostgreSQL() {
      const { url } = await cluster.createDatabase();
      return { url, client: postgresClient(url, signal), isPostgres: true };
    },
  };

  console.log(`${describeMachine()}. The median of ${rounds} rounds.\n`);
  for (const [name, createDatabase] of Object.entries(databases)) {
    /** @type {Map<string, { time: number, stall: number }>[][]} */
    const runs = [[], []];
    for (let round = 0; round < rounds; round++) {
      for (const [index, size] of sizes.entries()) {
        runs[index].push(await measure(await createDatabase(), size));
      }
    }
    /** @param {string} step */
    const timesOf = (step) =>
      runs.map((all) => median(all.map((run) => run.get(step)?.time ?? NaN)));
    const rows = [...runs[0][0].keys()].map((step) => {
      const times = timesOf(step);
      const growth = `${formatNumber(times[1] / times[0], 1)}×`;
      const stall = median(runs[1].map((run) => run.get(step)?.stall ?? NaN));
      return [step, ...times.map(formatTime), growth, formatTime(stall)];
    });
    printTable(
      [name, ...sizes.map((size) => `${formatNumber(size)} chapters`), "Growth", "Longest stall"],
      rows,
    );
    const ratio = timesOf("Rename every node")[1] / timesOf("Create every node")[1];
    const outcome = formatOutcome(ratio <= MAX_RENAME_RATIO);
    console.log(
      `Renaming takes ${formatNumber(ratio, 1)}× creating. At most ${MAX_RENAME_RATIO}×: ${outcome}.\n`,
    );
  }
} finally {
  await Promise.all([cluster.remove(), rm(folder, { recursive: true, force: true })]);
}
