// Runs orgtree and its peers on the same rows, and prints the first table.

import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { memoryOf } from "../lib/process.js";
import { machine, median } from "../lib/report.js";
import { OPERATOR, startServer } from "../lib/server.js";
import { chartOf } from "./chart.js";
import { check, CONNECTIONS, prepareLoad } from "./load.js";
import { startPostgraphile, startSeaography, startStored } from "./peers.js";
import { READS, rotation } from "./reads.js";
import { NAMES, printResults } from "./results.js";
import { loadTenants } from "./tenants.js";

/**
 * @typedef {import("./load.js").Server} Server
 * @typedef {import("./load.js").Sample} Sample
 * @typedef {import("./tenants.js").Tenant} Tenant
 * @typedef {{ binary: string, url: string, folder: string, signal: AbortSignal }} Setting
 *
 * @typedef {object} Trial One read from one server.
 * @property {import("./reads.js").Read} read
 * @property {Server} server
 * @property {(seconds: number) => Promise<Sample>} run
 * @property {Sample[]} samples
 */

const ADMIN = "admin";
const GRANT =
  "mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { userErrors { message } } }";

/** wrk leaves requests behind, which a slow server is still answering when the next turn is due. */
const SETTLE_MS = 250;

/**
 * @param {object} options
 * @param {string} options.binary
 * @param {{ createDatabase: () => Promise<{ url: string }> }} options.cluster
 * @param {AbortSignal} options.signal
 * @param {number} options.tenants
 * @param {number} options.rounds
 * @param {number} options.seconds
 * @param {string} [options.chart] The file to draw it in.
 */
export async function compare({ binary, cluster, signal, tenants: count, rounds, seconds, chart }) {
  const { url } = await cluster.createDatabase();
  const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
  const setting = { binary, url, folder, signal };
  /** @type {Server[]} */
  const servers = [];
  try {
    console.error(`Loading ${count} tenants`);
    const tenants = await loadTenants(setting, count);
    for await (const server of startServers(setting, tenants)) servers.push(server);
    console.error("Checking that every server returns the same nodes");
    const trials = await prepareTrials(setting, servers, tenants);
    await runRounds(trials, rounds, seconds);

    const results = trials.map(summary);
    const load = `${rounds} of ${seconds} s, at ${CONNECTIONS} connections`;
    console.log(`Tenants: ${count}. Rounds: ${load}. Machine: ${machine()}.\n`);
    printResults(results, new Map(servers.map((server) => [server.name, peakBytes(server)])));
    if (chart) await writeFile(chart, chartOf(results));
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    await rm(folder, { recursive: true, force: true });
  }
}

/**
 * Yields each as soon as it runs, so that it gets stopped even if a later step fails.
 * @param {Setting} setting
 * @param {Tenant[]} tenants
 * @returns {AsyncGenerator<Server>}
 */
async function* startServers({ binary, url, folder, signal }, tenants) {
  const cached = await startServer(binary, { ORGTREE_DATABASE_URL: url, ORGTREE_RATE_LIMIT: "0" });
  const [token, operator] = [cached.tokenFor(ADMIN, "24h"), cached.tokenFor(OPERATOR)];
  /** @type {Server} */
  const on = { ...cached, name: NAMES.on, dialect: "orgtree", token, pids: [cached.pid] };
  yield on;
  for (const { id } of tenants) {
    const input = { organizationId: id, subject: ADMIN, role: "ORG_ADMIN" };
    const { grantCreate } = await cached.graphql(operator, GRANT, { input });
    assert.deepEqual(grantCreate.userErrors, []);
  }

  const uncached = await cached.startReplica({ ORGTREE_RESPONSE_CACHE_MB: "0" });
  yield { ...uncached, name: NAMES.off, dialect: "orgtree", token, pids: [uncached.pid] };
  yield {
    ...(await startPostgraphile(url, signal)),
    name: NAMES.postgraphile,
    dialect: "postgraphile",
  };
  yield { ...(await startSeaography(url)), name: NAMES.seaography, dialect: "seaography" };

  const [file, answers] = [join(folder, "answers.json"), new Map()];
  for (const read of READS) {
    const exchanges = await check(on, read, rotation(read, tenants), signal);
    for (const { body, answer } of exchanges) answers.set(body, answer);
  }
  await writeFile(file, JSON.stringify(Object.fromEntries(answers)));
  yield { ...(await startStored(file)), name: NAMES.stored, dialect: "orgtree", token };
}

/** @type {(setting: Setting, servers: Server[], tenants: Tenant[]) => Promise<Trial[]>} */
async function prepareTrials({ folder, signal }, servers, tenants) {
  /** @type {Trial[]} */
  const trials = [];
  for (const read of READS) {
    const cases = rotation(read, tenants);
    for (const server of servers) {
      const exchanges = await check(server, read, cases, signal);
      const run = await prepareLoad(
        server,
        exchanges,
        join(folder, `load-${trials.length}`),
        signal,
      );
      trials.push({ read, server, run, samples: [] });
    }
  }
  return trials;
}

/**
 * Interleaved, and backwards every other time, so that a busy moment on the machine falls on all
 * alike. Round 0 warms up.
 * @type {(trials: Trial[], rounds: number, seconds: number) => Promise<void>}
 */
async function runRounds(trials, rounds, seconds) {
  for (let round = 0; round <= rounds; round++) {
    console.error(round === 0 ? "Warming up" : `Round ${round} of ${rounds}`);
    for (const trial of round % 2 === 0 ? trials : trials.toReversed()) {
      const sample = await trial.run(seconds);
      if (round > 0) trial.samples.push(sample);
      await sleep(SETTLE_MS);
    }
  }
}

/** @type {(trial: Trial) => import("./results.js").Result} */
function summary({ read, server, samples }) {
  const rate = median(samples.map((sample) => sample.rate));
  return { read, server: server.name, rate, p99: median(samples.map((sample) => sample.p99)) };
}

/** @param {Server} server */
function peakBytes({ name, pids }) {
  const peaks = pids.map((pid) => memoryOf(pid)?.peak ?? assert.fail(`${name} has ended.`));
  return peaks.reduce((sum, peak) => sum + peak);
}
