// A server on a database that holds the tree and the year of activity in dataset.js.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { buildActivityInsert, buildTreeCsv, YEAR } from "./dataset.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal, measureCommand } from "./lib/process.js";
import { OPERATOR, startServer } from "./lib/server.js";
import { postgresClient, sqliteClient } from "./lib/sql.js";

/**
 * @typedef {"SQLite" | "PostgreSQL"} Engine
 * @typedef {Awaited<ReturnType<typeof startServer>>} Server
 * @typedef {{ ms: number, totals: number[] }} Run
 *
 * @typedef {object} Year
 * @property {Server} server
 * @property {string} token The operator's.
 * @property {() => Promise<Run>} timeBareQuery
 *
 * @typedef {(engine: Engine, binary: string) => Promise<Year>} StartYear
 */

/** @type {Engine[]} */
export const ENGINES = ["SQLite", "PostgreSQL"];

const FIELDS = ["count", "participants", "minutes"];
const TOTALS = `{ ${FIELDS.join(" ")} }`;
export const REPORT_FIELDS = `{
  units {
    bufdirUnitId
    orgNode { name }
    totals ${TOTALS}
    byKind { kind totals ${TOTALS} }
    contributors { orgNode { name } totals ${TOTALS} }
  }
  total ${TOTALS}
}`;
export const DAYS = `from: "${YEAR.from}", to: "${YEAR.to}"`;

/**
 * Gives `work` a way to start such servers, and removes them all afterwards.
 * @param {number} activities
 * @param {(start: StartYear) => Promise<void>} work
 */
export async function withYears(activities, work) {
  const [signal, servers] = [createInterruptSignal(), /** @type {Server[]} */ ([])];
  const postgres = await startPostgres();
  const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));

  function prepareSqlite() {
    const file = join(folder, `${randomUUID()}.db`);
    const insert = buildActivityInsert(
      activities,
      (days) => `date('${YEAR.from}', (${days}) || ' days')`,
    );
    const load = `PRAGMA cache_size = -500000; ${insert}`;
    return { url: `sqlite://${file}`, client: sqliteClient(file, signal), load, quote: "quote" };
  }

  async function preparePostgres() {
    const { url } = await postgres.createDatabase();
    const insert = buildActivityInsert(
      activities,
      (days) => `date '${YEAR.from}' + (${days})::int`,
    );
    const load = `${insert} VACUUM ANALYZE; CHECKPOINT;`;
    return { url, client: postgresClient(url, signal), load, quote: "quote_literal" };
  }

  /** @type {StartYear} */
  async function start(engine, binary) {
    console.error(`Loading ${engine}`);
    const { url, client, load, quote } =
      engine === "SQLite" ? prepareSqlite() : await preparePostgres();
    const [env, file] = [{ ORGTREE_DATABASE_URL: url }, join(folder, "tree.csv")];
    await writeFile(file, buildTreeCsv());
    await measureCommand(binary, ["import", file, "--org", "bench", "--create"], { env, signal });
    await client.run(load);
    assert.equal(Number(await client.run("SELECT count(*) FROM activities;")), activities);
    const organization = (await client.run(`SELECT ${quote}(id) FROM organizations;`)).trim();
    const server = await startServer(binary, env);
    servers.push(server);
    return {
      server,
      token: server.tokenFor(OPERATOR),
      timeBareQuery: () => timeBareQuery(client, organization),
    };
  }

  try {
    await work(start);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    await Promise.all([postgres.remove(), rm(folder, { recursive: true, force: true })]);
  }
}

/** @type {(client: import("./lib/sql.js").Client, organization: string) => Promise<Run>} */
async function timeBareQuery(client, organization) {
  const { ms, rows } = await client.time(
    `SELECT node_id, kind, sum(count), sum(participants), sum(minutes) FROM activities
    WHERE organization_id = ${organization} AND occurred_on BETWEEN '${YEAR.from}' AND '${YEAR.to}'
    GROUP BY node_id, kind`,
  );
  // SQLite prints an id as its raw bytes, which may look like the end of a cell or of a row.
  const groups = rows.filter((row) => row.at(-1 - FIELDS.length)?.startsWith("kind "));
  return { ms, totals: sumColumns(groups.map((row) => row.slice(-FIELDS.length).map(Number))) };
}

/**
 * From sending the request to having parsed the answer.
 * @param {Pick<Year, "server" | "token">} caller
 * @param {string} query
 * @param {object} [variables]
 */
export async function timeRequest({ server, token }, query, variables) {
  const started = performance.now();
  const data = await server.graphql(token, query, variables);
  return { ms: performance.now() - started, data };
}

/**
 * The report's total, which must be the sum of its units.
 * @param {{ units: { totals: Record<string, number> }[], total: Record<string, number> }} report
 */
export function readTotals({ units, total }) {
  /** @param {Record<string, number>} totals */
  const toArray = (totals) => FIELDS.map((field) => totals[field]);
  assert.deepEqual(sumColumns(units.map((unit) => toArray(unit.totals))), toArray(total));
  return toArray(total);
}

/** @param {number[][]} rows */
function sumColumns(rows) {
  return FIELDS.map((_, index) => rows.reduce((sum, row) => sum + row[index], 0));
}
