// The same reads with an API key and with a token, each with the same role on the same tenant.

import { join } from "node:path";

import { formatNumber, formatOutcome, median, printTable } from "../lib/report.js";
import { OPERATOR, startServer } from "../lib/server.js";
import { checkResponses, prepareLoad } from "../speed/load.js";
import { READS } from "../speed/reads.js";
import { loadTenants } from "../speed/tenants.js";

const MAX_RATIO = 1.2;
const SECONDS = 2;
const MEASURED = ["A node and its ancestors", "A region's subtree", "The whole tree, flat"];

/**
 * @param {Parameters<typeof loadTenants>[0]} setting
 * @param {number} rounds
 */
export async function compareKeyWithToken(setting, rounds) {
  const { binary, url, folder, signal } = setting;
  const [tenant] = await loadTenants(setting, 1);
  const rows = [];
  for (const [cache, megabytes] of [
    ["off", "0"],
    ["on", "64"],
  ]) {
    const server = await startServer(binary, {
      ORGTREE_DATABASE_URL: url,
      ORGTREE_RATE_LIMIT: "0",
      ORGTREE_RESPONSE_CACHE_MB: megabytes,
    });
    try {
      const terms = `organizationId: "${tenant.id}", role: INTEGRATION`;
      const { apiKeyCreate } = await server.graphql(
        server.tokenFor(OPERATOR),
        `mutation {
          grantCreate(input: { ${terms}, subject: "sync" }) { __typename }
          apiKeyCreate(input: { ${terms}, name: "Sync" }) { secret }
        }`,
      );
      for (const read of READS.filter(({ name }) => MEASURED.includes(name))) {
        const sides = [];
        for (const [name, token] of [
          ["token", server.tokenFor("sync")],
          ["key", apiKeyCreate.secret],
        ]) {
          /** @type {import("../speed/load.js").Server} */
          const caller = { ...server, pids: [server.pid], name, token, dialect: "orgtree" };
          const exchanges = await checkResponses(caller, read, read.buildCases(tenant), signal);
          const run = await prepareLoad(caller, exchanges, join(folder, name), signal);
          await run(1);
          sides.push({ run, rates: /** @type {number[]} */ ([]) });
        }
        for (let round = 0; round < rounds; round++) {
          for (const { run, rates } of round % 2 ? sides.toReversed() : sides)
            rates.push((await run(SECONDS)).rate);
        }
        const [token, key] = sides.map(({ rates }) => median(rates));
        const ratio = token / key;
        rows.push([
          read.name,
          cache,
          formatNumber(token),
          formatNumber(key),
          `${formatNumber(ratio, 2)}×`,
          formatOutcome(ratio <= MAX_RATIO),
        ]);
      }
    } finally {
      await server.stop();
    }
  }
  printTable(
    ["Requests a second", "Cache", "Token", "Key", "The key's cost", `At most ${MAX_RATIO}×`],
    rows,
  );
}
