// What a year's Bufdir report costs beyond the database's own sums. docs/performance.md has the method.
//
//   node bench/report.js [--rounds 9] [--scale 1]

import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { buildActivityInsert, buildTreeCsv, NODE_COUNT, YEAR } from "./dataset.js";
import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal, measureCommand } from "./lib/process.js";
import { describeMachine, formatNumber, formatOutcome, median, printTable } from "./lib/report.js";
import { OPERATOR, startServer } from "./lib/server.js";
import { postgresClient, sqliteClient } from "./lib/sql.js";

/**
 * @typedef {object} Database
 * @property {string} name
 * @property {string} url
 * @property {import("./lib/sql.js").Client} client
 * @property {string} load The SQL that inserts the activities.
 * @property {string} quote The SQL function that quotes a value as a literal.
 *
 * @typedef {{ ms: number, totals: number[] }} Run
 * @typedef {"report" | "bare"} Variant
 * @typedef {{ name: string, run: Record<Variant, () => Promise<Run>>, ms: Record<Variant, number[]> }} Engine
 */

const TARGET_RATIO = 1.5;
const FIELDS = ["count", "participants", "minutes"];
const TOTALS = `{ ${FIELDS.join(" ")} }`;
const REPORT = `query ($from: Date!, $to: Date!) {
  organization(slug: "bench") {
    bufdirReport(from: $from, to: $to) {
      units {
        bufdirUnitId
        orgNode { name }
        totals ${TOTALS}
        byKind { kind totals ${TOTALS} }
        contributors { orgNode { name } totals ${TOTALS} }
      }
      total ${TOTALS}
    }
  }
}`;

const { rounds, scale } = readOptions(9);
const activities = Math.ceil(1_000_000 * scale);
const binary = findBinary();
const signal = createInterruptSignal();

/** @type {{ stop: () => Promise<void> }[]} */
const servers = [];
const postgres = await startPostgres();
const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
try {
  const engines = [await startEngine(prepareSqlite()), await startEngine(await preparePostgres())];
  // Interleaved, so that background load affects all engines equally. Round 0 warms up.
  for (let round = 0; round <= rounds; round++) {
    if (round > 0) console.error(`Round ${round} of ${rounds}`);
    for (const engine of engines) await runRound(engine, round);
  }
  printResults(engines);
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  await Promise.all([postgres.remove(), rm(folder, { recursive: true, force: true })]);
}

/** @returns {Database} */
function prepareSqlite() {
  const file = join(folder, "bench.db");
  const insert = buildActivityInsert(
    activities,
    (days) => `date('${YEAR.from}', (${days}) || ' days')`,
  );
  const load = `PRAGMA cache_size = -500000; ${insert}`;
  const client = sqliteClient(file, signal);
  return { name: "SQLite", url: `sqlite://${file}`, client, load, quote: "quote" };
}

/** @returns {Promise<Database>} */
async function preparePostgres() {
  const { url } = await postgres.createDatabase();
  const insert = buildActivityInsert(activities, (days) => `date '${YEAR.from}' + (${days})::int`);
  const load = `${insert} VACUUM ANALYZE; CHECKPOINT;`;
  const client = postgresClient(url, signal);
  return { name: "PostgreSQL", url, client, load, quote: "quote_literal" };
}

/** @type {(database: Database) => Promise<Engine>} */
async function startEngine({ name, url, client, load, quote }) {
  console.error(`Loading ${name}`);
  const [env, file] = [{ ORGTREE_DATABASE_URL: url }, join(folder, "tree.csv")];
  await writeFile(file, buildTreeCsv());
  await measureCommand(binary, ["import", file, "--org", "bench", "--create"], { env, signal });
  await client.run(load);
  assert.equal(Number(await client.run("SELECT count(*) FROM activities;")), activities);
  const organization = (await client.run(`SELECT ${quote}(id) FROM organizations;`)).trim();

  const server = await startServer(binary, env);
  servers.push(server);
  const token = server.tokenFor(OPERATOR);

  async function timeReport() {
    const started = performance.now();
    const data = await server.graphql(token, REPORT, YEAR);
    const ms = performance.now() - started;
    const { units, total } = data.organization.bufdirReport;
    const totals = sumColumns(units.map((/** @type {any} */ unit) => totalsToArray(unit.totals)));
    assert.deepEqual(totalsToArray(total), totals);
    return { ms, totals };
  }

  async function timeBareQuery() {
    const { ms, rows } = await client.time(
      `SELECT node_id, kind, sum(count), sum(participants), sum(minutes) FROM activities
      WHERE organization_id = ${organization} AND occurred_on BETWEEN '${YEAR.from}' AND '${YEAR.to}'
      GROUP BY node_id, kind`,
    );
    // SQLite prints an id as its raw bytes, which may look like the end of a cell or of a row.
    const groups = rows.filter((row) => row.at(-1 - FIELDS.length)?.startsWith("kind "));
    return { ms, totals: sumColumns(groups.map((row) => row.slice(-FIELDS.length).map(Number))) };
  }
  return { name, run: { report: timeReport, bare: timeBareQuery }, ms: { report: [], bare: [] } };
}

/** @param {Record<string, number>} totals */
function totalsToArray(totals) {
  return FIELDS.map((field) => totals[field]);
}

/** @param {number[][]} rows */
function sumColumns(rows) {
  return FIELDS.map((_, index) => rows.reduce((sum, row) => sum + row[index], 0));
}

/** @type {(engine: Engine, round: number) => Promise<void>} */
async function runRound(engine, round) {
  /** @type {Variant[]} */
  const variants = round % 2 ? ["report", "bare"] : ["bare", "report"];
  const found = [];
  for (const variant of variants) {
    const { ms, totals } = await engine.run[variant]();
    if (round > 0) engine.ms[variant].push(ms);
    found.push(totals);
  }
  assert.deepEqual(found[0], found[1]);
  assert.ok(found[0][0] >= activities);
}

/** @param {Engine[]} engines */
function printResults(engines) {
  const size = `${formatNumber(activities)} activities on ${formatNumber(NODE_COUNT)} nodes`;
  console.log(`Rounds: ${rounds}. ${size}. The totals agree. Machine: ${describeMachine()}.\n`);
  const rows = engines.map(({ name, ms }) => {
    const [report, bare] = [median(ms.report), median(ms.bare)];
    const ratio = report / bare;
    const times = [report, bare].map((time) => `${formatNumber(time)} ms`);
    return [name, ...times, `${formatNumber(ratio, 2)}×`, formatOutcome(ratio <= TARGET_RATIO)];
  });
  printTable(["Database", "Report", "Bare query", "Ratio", `At most ${TARGET_RATIO}×`], rows);
  if (scale !== 1) console.log("The target is set for --scale 1.");
}
