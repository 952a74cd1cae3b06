// No statement does more work than its rows call for. Work is counted and never timed.

import assert from "node:assert/strict";
import { before, test } from "node:test";

import { listSteps, STEP_SETTINGS } from "../../bench/growth/steps.js";
import { onPostgres, onSqlite } from "./harness/databases.js";
import { runSql } from "./harness/faults.js";
import { startServer } from "./harness/server.js";

/** The PostgreSQL suite runs every step on some twenty tenants, which takes minutes. */
const SUITE_TIMEOUT = 1_200_000;

async function startOnNewDatabase(t, databases, settings) {
  const { url } = await databases.createDatabase();
  const server = await startServer({ ORGTREE_DATABASE_URL: url, ...STEP_SETTINGS, ...settings });
  const replica = await server.startReplica();
  t.after(() => Promise.all([server.stop(), replica.stop()]));
  const steps = (size) => listSteps(server, replica, (sql) => runSql(url, sql), size);
  return { url, steps, log: () => server.log() + replica.log() };
}

onPostgres((cluster) => {
  before(async () => {
    const { url } = await cluster.createDatabase();
    const settings = ["autovacuum = off", "shared_preload_libraries = pg_stat_statements"];
    await runSql(url, settings.map((setting) => `ALTER SYSTEM SET ${setting}`).join(";"));
    await cluster.restart();
  });

  // The sizes of the tenants that are made before the last ANALYZE.
  for (const [statistics, analyzed] of [
    ["no statistics", undefined],
    ["statistics of new tables", []],
    ["statistics of a few rows", [4]],
    ["statistics of one small tenant", [200]],
    ["statistics of one usual tenant", [1_400]],
    ["statistics of other tenants", [200, 200, 1_000]],
  ]) {
    test(`with ${statistics}, ten times the nodes touch at most twenty times the pages`, async (t) => {
      const { url, steps } = await startOnNewDatabase(t, cluster);
      await runSql(url, "CREATE EXTENSION pg_stat_statements");
      for (const size of analyzed ?? []) for (const step of steps(size)) await step.run();
      if (analyzed) await runSql(url, "ANALYZE");

      const takePages = `SELECT coalesce(sum(shared_blks_hit + shared_blks_read), 0)
        FROM pg_stat_statements; SELECT pg_stat_statements_reset()`;
      async function countPages(size) {
        const pages = [];
        await runSql(url, takePages);
        for (const { name, grows, run } of steps(size)) {
          await run();
          pages.push({ name, grows, count: Number(await runSql(url, takePages)) });
        }
        return pages;
      }
      const small = await countPages(600);
      async function findExcessive() {
        const large = await countPages(6_000);
        assert.ok(large[0].count > 6_000);
        return large.flatMap(({ name, grows, count }, index) => {
          const before = small[index].count;
          // An index takes up to a page for each row, where the small tenant's table was scanned.
          const allowed = grows ? before * 20 + 6_000 : before * 1.5 + 100;
          return count > allowed ? { name, before, count } : [];
        });
      }
      // The first time that a pooled connection runs a statement, it also reads hundreds of pages of
      // the catalog, and chance decides which connection a step gets. Work that grows with the tree
      // comes again in every tenant.
      let excessive = await findExcessive();
      for (let repeats = 0; repeats < 2 && excessive.length > 0; repeats++) {
        const again = (await findExcessive()).map(({ name }) => name);
        excessive = excessive.filter(({ name }) => again.includes(name));
      }
      assert.deepEqual(excessive, []);
    });
  }
}, SUITE_TIMEOUT);

onSqlite((databases) => {
  test("only a statement that asks for all of a tenant's rows reads them all", async (t) => {
    const logging = { ORGTREE_LOG: "orgtree::sql=trace", ORGTREE_LOG_FORMAT: "json" };
    const { url, steps, log } = await startOnNewDatabase(t, databases, logging);
    for (const step of steps(200)) await step.run();
    const lines = log().trim().split("\n").slice(0, -1);
    const logged = lines.flatMap((line) => JSON.parse(line).sql ?? []);
    const statements = new Set(logged.map((sql) => JSON.parse(sql)));
    assert.ok(statements.size > 30);

    // With foreign keys on, a plan includes the lookups that check them.
    // An insert's plan also lists scans of the tables that refer to it, which SQLite runs only
    // while a foreign key is already violated.
    const found = [];
    for (const sql of [...statements].filter((sql) => !sql.includes("orgtree_migrations"))) {
      const keys = `PRAGMA foreign_keys = ${sql.startsWith("INSERT") ? "OFF" : "ON"}`;
      const plan = await runSql(url, `${keys}; EXPLAIN QUERY PLAN ${sql}`);
      const asksForAll =
        /WHERE "\w+"."organization_id" = \?( ORDER BY "\w+"."id" ASC *)?$|GROUP BY "activities"|UNION SELECT user_id/.test(
          sql,
        );
      const scans =
        /SCAN (organization\w+|grants|users|revisions|node_events|activities|orgtree_\w+)\b.*/;
      // These two partial indexes hold only the rows that are asked for.
      const readsAll = /SEARCH.*(?<!invitations_open|audit_log_unplaced) \(organization_id=\?\)/;
      const [read] = scans.exec(plan) ?? (asksForAll ? [] : readsAll.exec(plan)) ?? [];
      if (read) found.push(`${sql.slice(0, 120)}: ${read}`);
    }
    assert.deepEqual(found, []);
  });
});
