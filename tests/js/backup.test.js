// The commands of docs/backup.md, run as they are printed while a server works.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { test } from "node:test";

import { PSQL } from "../../bench/lib/postgres.js";
import { onBothDatabases, onPostgres, onSqlite } from "./harness/databases.js";
import { createTempFolder, runSql } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { BINARY, REPOSITORY } from "./harness/server.js";
import { nodeChanged, TRANSPORTS } from "./harness/streams.js";

const PAGE = readFileSync(join(REPOSITORY, "docs/backup.md"), "utf8");

/** `backUp` and `restore` run the page's commands for the URL, and resolve to the exit status. */
function recipesFor(cwd, url, settings = {}) {
  const heading = url.startsWith("sqlite:") ? "## SQLite" : "## PostgreSQL";
  const blocks = [...PAGE.slice(PAGE.indexOf(heading)).matchAll(/```sh\n(.*?)```/gs)];
  const PATH = [cwd, dirname(PSQL), process.env.PATH].join(delimiter);
  const options = { cwd, env: { PATH, ORGTREE_DATABASE_URL: url, ...settings } };
  const run = (script) =>
    new Promise((resolve) =>
      execFile("sh", ["-c", script], options, (error) => resolve(error?.code ?? 0)),
    );
  return { backUp: () => run(blocks[0][1]), restore: () => run(blocks[1][1]) };
}

/** A SQLite database is `orgtree.db` in the folder where the commands run. */
async function start(t, databases, settings) {
  const [cwd, database] = [await createTempFolder(t), await databases.createDatabase()];
  symlinkSync(BINARY, join(cwd, "orgtree"));
  const url = database.url.startsWith("sqlite:") ? `sqlite://${cwd}/orgtree.db` : database.url;
  const org = await startOrganization(t, { createDatabase: async () => ({ url }) }, settings);
  const readName = async (on) => (await org.read("root { name }", { on })).root.name;
  return { cwd, url, org, readName, ...recipesFor(cwd, url, settings) };
}

onBothDatabases((databases) => {
  test("a backup is made beside writers, and restored beside readers", async (t) => {
    const { org, readName, backUp, restore } = await start(t, databases);
    const padding = { metadata: "x".repeat(50_000) };
    await org.apply(Array.from({ length: 100 }, (_, n) => org.buildCreateChange(`N${n}`, padding)));
    async function whileRunning(command, request) {
      let status;
      const running = command().then((result) => (status = result));
      for (let count = 0; status === undefined; count++) await request(count);
      assert.equal(await running, 0);
    }
    await org.rename("Written 0");
    await whileRunning(backUp, (count) => org.rename(`Written ${count}`));
    await org.rename("After");
    await whileRunning(restore, async () => assert.match(await readName(), /After|Written/));
    assert.match(await readName(), /Written/);
    await org.rename("Restored");
  });

  for (const [transport, connect] of TRANSPORTS) {
    test(`${transport}: a restore that takes a subscriber's grant away asks for a resync`, async (t) => {
      const { org, backUp, restore } = await start(t, databases);
      assert.equal(await backUp(), 0);
      await org.grant("mirror", "INTEGRATION");
      const client = connect(t, org.server, org.server.tokenFor("mirror"));
      const events = client.run(nodeChanged(org.id, (await org.read("cursor")).cursor));
      const revisions = client.run({
        query: `subscription { revisionChanged(organizationId: "${org.id}") }`,
      });
      await revisions.next();
      await org.rename("After");
      await Promise.all([events.next(), revisions.next()]);
      assert.equal(await restore(), 0);
      for (const stream of [events, revisions]) await stream.endsWith("RESYNC_REQUIRED");
    });
  }
});

onSqlite((databases) => {
  test("a missing, empty or damaged backup is not restored, and none is overwritten", async (t) => {
    const { cwd, org, readName, backUp, restore } = await start(t, databases);
    const backup = join(cwd, "backup.db");
    assert.equal(await backUp(), 0);
    assert.notEqual(await backUp(), 0);
    await org.rename("Kept");
    for (const damage of [
      () => truncateSync(backup, 20_000),
      () => writeFileSync(backup, ""),
      () => rmSync(backup),
    ]) {
      damage();
      assert.notEqual(await restore(), 0);
      assert.equal(await readName(), "Kept");
    }
  });
});

onPostgres((cluster) => {
  test("a restore leaves other schemas alone, and fills a new database too", async (t) => {
    const settings = { ORGTREE_DATABASE_SCHEMA: "Orgtree" };
    const { cwd, url, org, readName, backUp, restore } = await start(t, cluster, settings);
    await runSql(url, "CREATE TABLE invoices (id int); INSERT INTO invoices VALUES (1)");
    assert.equal(await backUp(), 0);
    await runSql(url, "INSERT INTO invoices VALUES (2)");
    await org.rename("After");
    assert.equal(await restore(), 0);
    assert.deepEqual([await readName(), await runSql(url, "TABLE invoices")], ["Root", "1\n2"]);

    const fresh = await cluster.createDatabase();
    await runSql(fresh.url, 'CREATE SCHEMA "Orgtree"');
    assert.equal(await recipesFor(cwd, fresh.url, settings).restore(), 0);
    assert.equal(
      await readName(await org.startReplica({ ORGTREE_DATABASE_URL: fresh.url })),
      "Root",
    );
  });
});
