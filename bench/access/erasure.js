// Erasing from a tenant whose every event names the person and has the key, while another tenant works.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { readMemory } from "../lib/process.js";
import { formatMegabytes, formatNumber, formatOutcome, median, printTable } from "../lib/report.js";
import { OPERATOR, startServer } from "../lib/server.js";

/** @typedef {Awaited<ReturnType<typeof startServer>>} Server */

const EVENTS_PER_NODE = 10;
const MAX_BYTES = 500e6;
const PAUSE_MS = 10;
const BASELINE_MS = 5_000;

/**
 * @param {string} binary
 * @param {Record<string, string>} databases Their URLs, by name.
 * @param {number} size The number of chapters.
 * @param {AbortSignal} signal
 */
export async function measureErasure(binary, databases, size, signal) {
  const rows = [];
  for (const [database, url] of Object.entries(databases)) {
    const start = () =>
      startServer(binary, { ORGTREE_DATABASE_URL: url, ORGTREE_LOCK_TIMEOUT_SECONDS: "600" });
    const { id, userId, otherRoot } = await withServer(start, (server) =>
      fillTenants(server, size, signal),
    );
    for (const [name, argument] of [
      ["userErase", `userId: "${userId}"`],
      ["metadataErase", 'keys: ["phone"]'],
    ]) {
      signal.throwIfAborted();
      // A new server for each, because peak memory is tracked per process.
      const row = await withServer(start, async (server) => {
        const token = server.tokenFor(OPERATOR);
        await server.graphql(token, `{ organization(id: "${id}") { revision } }`);
        const usual = await timeOtherTenant(server, otherRoot, sleep(BASELINE_MS));
        const started = performance.now();
        const erasing = server.graphql(
          token,
          `mutation { payload: ${name}(organizationId: "${id}", ${argument}) { affected } }`,
        );
        const during = await timeOtherTenant(server, otherRoot, erasing);
        const seconds = (performance.now() - started) / 1000;
        assert.ok((await erasing).payload.affected > size * EVENTS_PER_NODE);
        const peak = readMemory(server.pid)?.peak ?? NaN;
        const memory = `${formatMegabytes(peak)}: ${formatOutcome(peak < MAX_BYTES)}`;
        return [`${formatNumber(seconds)} s`, memory, formatTimes(usual), formatTimes(during)];
      });
      rows.push([`\`${name}\`, ${database}`, ...row]);
    }
  }
  const events = `${formatNumber(size * EVENTS_PER_NODE)} events`;
  printTable(
    [events, "Time", "Peak memory, under 500 MB", "Another tenant, usually", "Meanwhile"],
    rows,
  );
}

/** @type {<T>(start: () => Promise<Server>, work: (server: Server) => Promise<T>) => Promise<T>} */
async function withServer(start, work) {
  const server = await start();
  return work(server).finally(server.stop);
}

/**
 * One admin creates every chapter, under one branch that she then moves back and forth.
 * @param {Server} server
 * @param {number} size
 * @param {AbortSignal} signal
 */
async function fillTenants(server, size, signal) {
  const [token, admin] = [OPERATOR, "leaver"].map((subject) => server.tokenFor(subject));
  /** @type {(slug: string, as: string, rows: string[]) => Promise<any>} */
  async function importRows(slug, as, rows) {
    const body = ["code,parent,name,metadata.phone", "F,,Forbundet,", ...rows].join("\n");
    const request = { method: "POST", headers: { Authorization: `Bearer ${as}` }, body };
    const response = await fetch(`${server.url}/organizations/${slug}/import?create`, request);
    assert.ok(response.ok, (await response.text()).slice(0, 1000));
    return (await server.graphql(token, `{ organization(slug: "${slug}") { id root { id } } }`))
      .organization;
  }
  const [{ id }, other] = [
    await importRows("large", token, []),
    await importRows("other", token, []),
  ];
  const input = `{ organizationId: "${id}", subject: "leaver", role: ORG_ADMIN }`;
  const { grantCreate } = await server.graphql(
    token,
    `mutation { grantCreate(input: ${input}) { grant { user { id } } } }`,
  );
  const chapters = Array.from(
    { length: size },
    (_, index) => `C${index},B,Lag ${index},tlf ${index}`,
  );
  for (let round = 0; round < EVENTS_PER_NODE; round++) {
    signal.throwIfAborted();
    const branch = ["R0,F,Øst,", "R1,F,Vest,", `B,R${round % 2},Kretsen,`];
    await importRows("large", admin, round === 0 ? [...branch, ...chapters] : branch);
  }
  return { id, userId: grantCreate.grant.user.id, otherRoot: other.root.id };
}

/**
 * The milliseconds of each rename in the other tenant, with its read back, until `work` has ended.
 * @param {Server} server
 * @param {string} node
 * @param {Promise<unknown>} work
 */
async function timeOtherTenant(server, node, work) {
  const token = server.tokenFor(OPERATOR);
  /** @type {number[]} */
  const times = [];
  let hasEnded = false;
  work.catch(() => {}).then(() => (hasEnded = true));
  for (; !hasEnded; await sleep(PAUSE_MS)) {
    const started = performance.now();
    await server.graphql(
      token,
      `mutation { nodeUpdate(input: { id: "${node}", name: "${started}" }) { applied } }`,
    );
    assert.equal(
      (await server.graphql(token, `{ orgNode(id: "${node}") { name } }`)).orgNode.name,
      `${started}`,
    );
    times.push(performance.now() - started);
  }
  return times;
}

/** @param {number[]} times */
const formatTimes = (times) =>
  `${formatNumber(median(times), 1)} ms, at worst ${formatNumber(Math.max(...times))} ms`;
