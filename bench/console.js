// What the console's pages take in Chromium, in a small tenant and in one of 100,000 chapters.

import { createTenant, measureSteps } from "./console/steps.js";
import { findBinary } from "./lib/binary.js";
import { launchBrowser } from "./lib/browser.js";
import { readOptions } from "./lib/options.js";
import { describeMachine, formatNumber, median, printTable } from "./lib/report.js";
import { startServer } from "./lib/server.js";

const { rounds, scale } = readOptions(5);
const sizes = [2_000, Math.max(3, Math.round(100 * scale)) * 1_000];

const server = await startServer(findBinary(), { ORGTREE_RESPONSE_CACHE_MB: "0" });
const browser = await launchBrowser();
try {
  const tenants = [];
  for (const size of sizes) tenants.push(await createTenant(server, size));
  /** @type {import("./console/steps.js").Measurement[][][]} By tenant, round and step. */
  const runs = tenants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, tenant] of tenants.entries()) {
      const page = await browser.newPage({ locale: "en-GB" });
      runs[index].push(await measureSteps(page, server, tenant));
      await page.close();
    }
  }
  const rows = runs[0][0].map(({ name }, step) => {
    const [small, large] = runs.map((all) => median(all.map((run) => run[step].milliseconds)));
    const loaded = runs.map((all) => median(all.map((run) => run[step].bytes)));
    const times = [`${formatNumber(large)} ms`, `${formatNumber(large / small, 1)}×`];
    return [name, ...times, ...loaded.map((bytes) => `${formatNumber(bytes / 1000)} kB`)];
  });
  const [small, large] = sizes.map((size) => formatNumber(size));
  console.log(`${describeMachine()}. The median of ${rounds} rounds.\n`);
  printTable(
    ["Step", `${large} chapters`, `Against ${small}`, `Loaded, ${small}`, `Loaded, ${large}`],
    rows,
  );
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
