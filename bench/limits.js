// What a request past a limit costs the server. docs/performance.md has the method.
//
//   node bench/limits.js [--rounds 1] [--scale 1]

import assert from "node:assert/strict";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { buildActivityInsert, buildTreeCsv, NODE_COUNT, YEAR } from "./dataset.js";
import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { createInterruptSignal, measureCommand, readMemory } from "./lib/process.js";
import {
  describeMachine,
  formatMegabytes,
  formatNumber,
  formatOutcome,
  printTable,
} from "./lib/report.js";
import { OPERATOR, startServer } from "./lib/server.js";
import { sqliteClient } from "./lib/sql.js";
import { buildRequests, REVISIONS, SLUG } from "./limits/requests.js";
import { RAW_TRANSPORTS, upload } from "./limits/transports.js";
import { buildWorkbook } from "./limits/workbook.js";

/**
 * @typedef {import("./limits/transports.js").Caller} Caller
 * @typedef {(caller: Caller) => Promise<boolean>} Attempt Resolves to whether a limit refused it.
 * @typedef {{ isRefused: boolean, ms: number, peakBytes: number, smallMs: number }} Cost
 */

const TARGET = { ms: 2_000, bytes: 500e6 };
const WEBHOOKS = 100;
const REQUEST_TIMEOUT_MS = 30_000;
const PAUSE_MS = 10;
const OTHER_USER = "neighbour";
const SMALL_QUERY = `{ organization(slug: "${SLUG}") { root { name childCount } } }`;

const { rounds, scale } = readOptions(1);
/** @param {number} defaultValue */
const scaled = (defaultValue) => Math.ceil(defaultValue * scale);
const limits = {
  ORGTREE_MAX_REQUEST_MB: scaled(8),
  ORGTREE_MAX_RESPONSE_MB: scaled(64),
  ORGTREE_MAX_RESPONSE_VALUES: scaled(1_000_000),
  ORGTREE_MAX_IMPORT_MB: scaled(200),
};
const binary = findBinary();
const signal = createInterruptSignal();

const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
const file = join(folder, "bench.db");
const settings = {
  ORGTREE_DATABASE_URL: `sqlite://${file}`,
  ORGTREE_OPERATORS: `${OPERATOR},${OTHER_USER}`,
  ...Object.fromEntries(Object.entries(scale === 1 ? {} : limits).map(([k, v]) => [k, `${v}`])),
};
try {
  await prepare();
  const rows = [];
  for (const [name, attempts] of generateCases()) {
    const costs = [];
    for (let round = 0; round < rounds; round++) {
      for (const attempt of attempts) costs.push(await measureAttempt(attempt));
    }
    const row = formatRow(name, costs);
    console.error(row.join(", "));
    rows.push(row);
  }
  console.log(
    `Rounds: ${rounds}. Scale: ${scale}. Nodes: ${formatNumber(NODE_COUNT)}. Machine: ${describeMachine()}.\n`,
  );
  printTable(["Request", "Refused after", "Peak memory", "Slowest small query", "Targets"], rows);
} finally {
  await rm(folder, { recursive: true, force: true });
}

async function prepare() {
  const server = await startServer(binary, settings);
  try {
    const token = server.tokenFor(OPERATOR);
    const { status, summary } = await upload(
      { ...server, token },
      SLUG,
      Buffer.from(buildTreeCsv()),
    );
    assert.equal(status, 200, summary);
    const found = await server.graphql(
      token,
      `{ organization(slug: "${SLUG}") { id root { id } } }`,
    );
    // Each is disabled before there is anything to send, and so gets a backlog.
    for (let count = 0; count < WEBHOOKS; count++) {
      const input = `{ organizationId: "${found.organization.id}", url: "https://receiver.example" }`;
      const create = `mutation { webhookCreate(input: ${input}) { webhook { id } } }`;
      const { id } = (await server.graphql(token, create)).webhookCreate.webhook;
      await server.graphql(
        token,
        `mutation { webhookUpdate(input: { id: "${id}", enabled: false }) { __typename } }`,
      );
    }
    for (let count = 0; count < REVISIONS; count++) {
      const input = `{ id: "${found.organization.root.id}", name: "Forbundet ${count}" }`;
      await server.graphql(token, `mutation { nodeUpdate(input: ${input}) { applied } }`);
    }
    const { id, root } = found.organization;
    const changes = Array(scaled(10_000)).fill({ update: { id: root.id, name: "Planned" } });
    const save = "mutation ($input: PlanInput!) { planSave(input: $input) { plan { id } } }";
    const saved = await server.graphql(token, save, {
      input: { organizationId: id, title: "A plan", changes },
    });
    assert(saved.planSave.plan);
  } finally {
    await server.stop();
  }
  const dayAfter = (/** @type {string} */ days) => `date('${YEAR.from}', (${days}) || ' days')`;
  await sqliteClient(file, signal).run(buildActivityInsert(scaled(100_000), dayAfter));
  const close = ["period", "close", "--org", SLUG, "--from", YEAR.from, "--to", YEAR.to];
  await measureCommand(binary, close, { env: settings, signal });
}

/** @returns {Generator<[string, Attempt[]]>} */
function* generateCases() {
  for (const [name, json] of buildRequests(limits.ORGTREE_MAX_REQUEST_MB * 2 ** 20)) {
    /** @type {Attempt[]} */
    const attempts = RAW_TRANSPORTS.map(([, sendRequest]) => async (caller) => {
      const { errors, closed } = await sendRequest(caller, json);
      if (closed && !closed.reason) throw new Error(`The socket was lost (${closed.code}).`);
      if (closed) return /larger than/.test(closed.reason);
      return errors?.[0].extensions?.code === "LIMIT_EXCEEDED";
    });
    yield [name, attempts];
  }
  /** @type {(bytes: Buffer, options?: { chunked: boolean }) => Attempt[]} */
  const createImportAttempts = (bytes, options) => [
    async (caller) => /MAX_IMPORT_MB/.test((await upload(caller, SLUG, bytes, options)).summary),
  ];
  const oversizedBytes = limits.ORGTREE_MAX_IMPORT_MB * 2 ** 20 + 1;
  const lines = Buffer.alloc(oversizedBytes, "\n");
  yield ["A large import", createImportAttempts(lines)];
  yield ["A large import of unknown length", createImportAttempts(lines, { chunked: true })];
  yield ["A workbook that unpacks too far", createImportAttempts(buildWorkbook(oversizedBytes))];
}

/**
 * Starts a new server for each attempt, because peak memory is tracked per process.
 * @type {(attempt: Attempt) => Promise<Cost>}
 */
async function measureAttempt(attempt) {
  signal.throwIfAborted();
  const server = await startServer(binary, settings);
  const timeout = setTimeout(() => server.kill("SIGKILL"), REQUEST_TIMEOUT_MS);
  try {
    const [token, otherToken] = [OPERATOR, OTHER_USER].map((subject) => server.tokenFor(subject));
    for (const each of [token, otherToken]) await server.graphql(each, SMALL_QUERY);

    let [isFinished, smallMs, peakBytes] = [false, 0, 0];
    const sample = () => (peakBytes = readMemory(server.pid)?.peak ?? peakBytes);
    async function pollSmallQuery() {
      // The last query starts after the refusal.
      for (let isLast = false; !isLast; await sleep(PAUSE_MS)) {
        isLast = isFinished;
        const sentAt = performance.now();
        await server.graphql(otherToken, SMALL_QUERY);
        smallMs = Math.max(smallMs, performance.now() - sentAt);
        sample();
      }
    }
    const polling = pollSmallQuery().catch(() => (smallMs = Infinity));
    const started = performance.now();
    const isRefused = await attempt({ url: server.url, token }).catch((error) => {
      console.error(`  ${error.message}`);
      return false;
    });
    const ms = performance.now() - started;
    isFinished = true;
    await polling;
    return { isRefused, ms, peakBytes, smallMs };
  } finally {
    clearTimeout(timeout);
    await server.stop();
  }
}

/** Reports the worst of each measurement. @type {(name: string, costs: Cost[]) => string[]} */
function formatRow(name, costs) {
  const worst = (/** @type {"ms" | "peakBytes" | "smallMs"} */ key) =>
    Math.max(...costs.map((cost) => cost[key]));
  const [ms, peakBytes, smallMs] = [worst("ms"), worst("peakBytes"), worst("smallMs")];
  const isRefused = costs.every((cost) => cost.isRefused);
  if (!isRefused || smallMs === Infinity) process.exitCode = 1;
  return [
    name,
    isRefused ? `${formatNumber(ms)} ms` : `not refused (${formatNumber(ms)} ms)`,
    formatMegabytes(peakBytes),
    smallMs === Infinity ? "failed" : `${formatNumber(smallMs)} ms`,
    formatOutcome(isRefused && ms < TARGET.ms && peakBytes < TARGET.bytes && smallMs < TARGET.ms),
  ];
}
