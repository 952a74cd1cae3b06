// Records a release: node tests/released/record.js VERSION BINARY
//
// BINARY is built from the commit that is released, and that commit is checked out.
// tests/js/released.test.js then holds every later binary to the recording.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

import { startPostgres } from "../../bench/lib/postgres.js";
import { describeCommands } from "./lib/commands.js";
import { findDifferences } from "./lib/compare.js";
import { postgresDatabases, sqliteDatabases } from "./lib/databases.js";
import { Installation } from "./lib/installation.js";
import { hashMigrations } from "./lib/migrations.js";
import { recordRequests } from "./lib/requests.js";
import { seed } from "./lib/seed.js";
import { seedYear } from "./lib/year.js";

const [version, binaryPath] = process.argv.slice(2);
if (!/^\d+\.\d+\.\d+$/.test(version ?? "") || !binaryPath) {
  console.error(
    "Usage: node tests/released/record.js VERSION BINARY, as in 0.1.2 target/debug/orgtree",
  );
  process.exit(2);
}
const binary = resolve(binaryPath);
const release = join(import.meta.dirname, version);
if (existsSync(release)) {
  console.error(`${version} is already recorded. Give the new release a version of its own.`);
  process.exit(1);
}

/** Runs `work` with a server on the database, and stops the server afterwards. */
async function withInstallation(database, folder, work) {
  const installation = await Installation.start(binary, database, folder);
  try {
    return await work(installation);
  } finally {
    await installation.stop();
  }
}

async function recordOn(databases) {
  const folder = join(release, databases.name);
  mkdirSync(folder);
  const seeded = await databases.createEmpty();
  const year = await withInstallation(seeded, folder, async (installation) => {
    await seed(installation);
    return seedYear(installation);
  });
  await seeded.saveTo(folder);

  const exchanges = [];
  await withInstallation(await databases.restoreFrom(folder), folder, (installation) =>
    recordRequests(installation, year, async (name, request) => {
      const answer = await installation.send(request);
      exchanges.push({ name, request, answer });
      return answer;
    }),
  );
  writeFileSync(
    join(folder, "answers.jsonl"),
    exchanges.map((one) => `${JSON.stringify(one)}\n`).join(""),
  );

  // An answer that holds the time or a random id would fail the test from the start.
  await withInstallation(await databases.restoreFrom(folder), folder, async (installation) => {
    for (const { name, request, answer } of exchanges) {
      const [difference] = findDifferences(answer, await installation.send(request));
      if (difference)
        throw new Error(`"${name}" is not answered the same way twice: ${difference}`);
    }
  });
  console.log(`${databases.name}: ${exchanges.length} answers`);
}

const writeJson = (name, value) =>
  writeFileSync(join(release, name), `${JSON.stringify(value, null, 2)}\n`);

const cluster = await startPostgres({ durable: false });
const sqlite = sqliteDatabases();
try {
  mkdirSync(release);
  writeFileSync(join(release, "schema.graphql"), execFileSync(binary, ["schema"]));
  writeJson("commands.json", describeCommands(binary));
  writeJson("migrations.json", hashMigrations());
  await recordOn(sqlite);
  await recordOn(postgresDatabases(cluster));
} catch (error) {
  rmSync(release, { recursive: true, force: true });
  throw error;
} finally {
  sqlite.remove();
  await cluster.remove();
}
