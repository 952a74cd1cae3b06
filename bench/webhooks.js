// How soon webhooks get a change while some receivers hang, and what they cost the writers.
// docs/performance.md has the method.
//
//   node bench/webhooks.js [--rounds 3] [--scale 1]

import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal } from "./lib/process.js";
import { describeMachine, formatNumber, formatOutcome, median, printTable } from "./lib/report.js";
import { startServer } from "./lib/server.js";
import { startReceivers } from "./webhooks/receivers.js";
import { createWriter } from "./webhooks/writer.js";

const [WEBHOOKS, HANGING, MAX_P99_MS, MAX_WRITE_RATIO] = [100, 10, 1000, 1.1];
/** At ten a second, a round outlasts a POST's timeout and the first retry. */
const CHANGES_PER_ROUND = 250;

const { rounds, scale } = readOptions(3);
const [binary, signal] = [findBinary(), createInterruptSignal()];

/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * @param {() => Promise<Record<string, string>>} createDatabase Gives the settings that name it.
 * @param {number} organizations The webhooks and the changes are spread over them.
 */
async function measure(createDatabase, organizations) {
  const receivers = await startReceivers(HANGING);
  const servers = [];
  try {
    const writers = [];
    for (let side = 0; side < 2; side++) {
      const settings = { ...(await createDatabase()), ORGTREE_WEBHOOK_ALLOW: "127.0.0.1" };
      servers.push(await startServer(binary, settings));
      writers.push(await createWriter(servers[side], organizations, signal));
    }
    const [hooked, plain] = writers;
    for (let index = 0; index < WEBHOOKS; index++)
      await hooked.addWebhook(`${receivers.url}/${index}`);
    for (let round = 0; round < rounds; round++) {
      for (const writer of round % 2 ? [plain, hooked] : [hooked, plain])
        await writer.write(Math.ceil(CHANGES_PER_ROUND * scale));
    }
    await receivers.stopHanging();
    await hooked.waitForWebhooks();

    const [delays, receipts] = [/** @type {number[]} */ ([]), await receivers.read()];
    let [lost, due] = [0, 0];
    for (let index = 0; index < WEBHOOKS; index++) {
      const sent = hooked.changes.filter(
        ({ organization }) => organization === index % organizations,
      );
      const got = receipts.get(index) ?? [];
      // One that is out of order or repeated counts as lost too.
      lost += sent.filter(({ name }, place) => got[place]?.name !== name).length;
      due += sent.length;
      if (index >= HANGING)
        delays.push(...sent.map(({ time }, place) => (got[place]?.time ?? Infinity) - time));
    }
    const p99 = delays.toSorted((a, b) => a - b)[Math.ceil(delays.length * 0.99) - 1];
    const [times, others] = writers.map(({ changes }) => changes.map(({ ms }) => ms));
    const ratios = [median, mean].map((average) => average(times) / average(others));
    return [
      `${formatNumber(lost)} of ${formatNumber(due)}`,
      `${formatNumber(p99)} ms`,
      ...[median, mean].map(
        (average, index) =>
          `${formatNumber(average(times), 2)} / ${formatNumber(average(others), 2)} ms = ${formatNumber(ratios[index], 2)}×`,
      ),
      formatOutcome(lost === 0 && p99 < MAX_P99_MS && Math.max(...ratios) <= MAX_WRITE_RATIO),
    ];
  } finally {
    await Promise.all([receivers.stop(), ...servers.map((server) => server.stop())]);
  }
}

const cluster = await startPostgres();
const rows = [];
try {
  const engines = {
    SQLite: async () => ({}),
    PostgreSQL: async () => ({ ORGTREE_DATABASE_URL: (await cluster.createDatabase()).url }),
  };
  for (const [engine, createDatabase] of Object.entries(engines)) {
    for (const organizations of [1, WEBHOOKS])
      rows.push([engine, String(organizations), ...(await measure(createDatabase, organizations))]);
  }
} finally {
  await cluster.remove();
}
console.log(
  `Rounds: ${rounds}. ${WEBHOOKS} webhooks, of which ${HANGING} hang. Machine: ${describeMachine()}.\n`,
);
printTable(
  [
    "Database",
    "Organizations",
    "Lost",
    "p99 of the others",
    "Median write, with / without",
    "Mean write",
    "",
  ],
  rows,
);
console.log(
  `The targets: none lost, a p99 under ${MAX_P99_MS} ms, and writes at most ${MAX_WRITE_RATIO}×.`,
);
