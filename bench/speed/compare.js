// Runs orgtree and its peers on the same rows, and prints the first table.

import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { readMemory } from "../lib/process.js";
import { describeMachine, median } from "../lib/report.js";
import { OPERATOR, startServer } from "../lib/server.js";
import { renderChart } from "./chart.js";
import { checkResponses, CONNECTIONS, prepareLoad } from "./load.js";
import {
  createPeerSchema,
  startMercurius,
  startPostgraphile,
  startSeaography,
  startStored,
} from "./peers.js";
import { interleaveCases, READS, WHOLE_TREE } from "./reads.js";
import { printResults, SERVER_NAMES } from "./results.js";
import { loadTenants } from "./tenants.js";

/**
 * @typedef {import("./load.js").Server} Server
 * @typedef {import("./load.js").Sample} Sample
 * @typedef {import("./tenants.js").Tenant} Tenant
 * @typedef {{ binary: string, url: string, folder: string, signal: AbortSignal }} Context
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

/** When wrk exits, a slow server may still be handling its requests. The next trial waits. */
const SETTLE_MS = 250;

/**
 * @param {object} options
 * @param {string} options.binary
 * @param {{ createDatabase: () => Promise<{ url: string }> }} options.cluster
 * @param {AbortSignal} options.signal
 * @param {number} options.tenants
 * @param {number} options.rounds
 * @param {number} options.seconds
 * @param {string} [options.chart] The SVG file to write.
 */
export async function compareWithPeers({
  binary,
  cluster,
  signal,
  tenants: count,
  rounds,
  seconds,
  chart,
}) {
  const { url } = await cluster.createDatabase();
  const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
  const context = { binary, url, folder, signal };
  /** @type {Server[]} */
  const servers = [];
  try {
    console.error(`Loading ${count} tenants`);
    const tenants = await loadTenants(context, count);
    for await (const server of startServers(context, tenants)) servers.push(server);
    console.error("Checking that every server returns the same nodes");
    const trials = await prepareTrials(context, servers, tenants);
    await runRounds(trials, rounds, seconds);

    const results = trials.map(summarizeTrial);
    const load = `${rounds} of ${seconds} s, at ${CONNECTIONS} connections`;
    console.log(`Tenants: ${count}. Rounds: ${load}. Machine: ${describeMachine()}.\n`);
    printResults(results, new Map(servers.map((server) => [server.name, readPeakBytes(server)])));
    if (chart) await writeFile(chart, renderChart(results));
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    await rm(folder, { recursive: true, force: true });
  }
}

/**
 * Yields each as soon as it runs, so that it gets stopped even if a later step fails.
 * @param {Context} context
 * @param {Tenant[]} tenants
 * @returns {AsyncGenerator<Server>}
 */
async function* startServers({ binary, url, folder, signal }, tenants) {
  const cached = await startServer(binary, { ORGTREE_DATABASE_URL: url, ORGTREE_RATE_LIMIT: "0" });
  const [token, operator] = [cached.tokenFor(ADMIN, "24h"), cached.tokenFor(OPERATOR)];
  /** @type {Server} */
  const cachedServer = {
    ...cached,
    name: SERVER_NAMES.on,
    dialect: "orgtree",
    token,
    pids: [cached.pid],
  };
  yield cachedServer;
  for (const { id } of tenants) {
    const input = { organizationId: id, subject: ADMIN, role: "ORG_ADMIN" };
    const { grantCreate } = await cached.graphql(operator, GRANT, { input });
    assert.deepEqual(grantCreate.userErrors, []);
  }

  const uncached = await cached.startReplica({ ORGTREE_RESPONSE_CACHE_MB: "0" });
  yield { ...uncached, name: SERVER_NAMES.off, dialect: "orgtree", token, pids: [uncached.pid] };
  await createPeerSchema(url, signal);
  for (const name of [SERVER_NAMES.mercurius, SERVER_NAMES.subqueries]) {
    const server = await startMercurius(url, name === SERVER_NAMES.subqueries);
    yield { ...server, name, dialect: "orgtree" };
  }
  yield {
    ...(await startPostgraphile(url)),
    name: SERVER_NAMES.postgraphile,
    dialect: "postgraphile",
  };
  yield { ...(await startSeaography(url)), name: SERVER_NAMES.seaography, dialect: "seaography" };

  const [file, responses] = [join(folder, "answers.json"), new Map()];
  for (const read of READS) {
    const exchanges = await checkResponses(
      cachedServer,
      read,
      interleaveCases(read, tenants),
      signal,
    );
    for (const { body, responseBody } of exchanges) responses.set(body, responseBody);
  }
  await writeFile(file, JSON.stringify(Object.fromEntries(responses)));
  yield { ...(await startStored(file)), name: SERVER_NAMES.stored, dialect: "orgtree", token };
}

/** @type {(context: Context, servers: Server[], tenants: Tenant[]) => Promise<Trial[]>} */
async function prepareTrials({ folder, signal }, servers, tenants) {
  /** @type {Trial[]} */
  const trials = [];
  for (const read of READS) {
    const cases = interleaveCases(read, tenants);
    /** @type {(server: Server) => Server[]} */
    const withGzip = (server) =>
      read === WHOLE_TREE && server.name === SERVER_NAMES.on
        ? [server, { ...server, isGzip: true }]
        : [server];
    for (const server of servers.flatMap(withGzip)) {
      const exchanges = await checkResponses(server, read, cases, signal);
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
 * Interleaved, and reversed every other round, so that background load affects all trials equally.
 * Round 0 warms up.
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
function summarizeTrial({ read, server, samples }) {
  const rate = median(samples.map((sample) => sample.rate));
  const p99 = median(samples.map((sample) => sample.p99));
  return { read, server: server.name, isGzip: server.isGzip ?? false, rate, p99 };
}

/** @param {Server} server */
function readPeakBytes({ name, pids }) {
  const peaks = pids.map((pid) => readMemory(pid)?.peak ?? assert.fail(`${name} has ended.`));
  return peaks.reduce((sum, peak) => sum + peak);
}
