// The database as others have set it up: shared, with other roles, in another encoding, behind a
// pooler, or read-only.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";

import { startPostgres } from "../../bench/lib/postgres.js";
import { postgresDatabases } from "../released/lib/databases.js";
import { onPostgres, onSqlite } from "./harness/databases.js";
import {
  assertCheckPasses,
  runOrgtree,
  runSql,
  waitUntil,
  withUrlParts,
} from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { NO_PREPARED_STATEMENTS, startPgBouncer } from "./harness/pgbouncer.js";
import { REPOSITORY, signToken } from "./harness/server.js";
import { connectSse, nodeChanged } from "./harness/streams.js";

const RELEASED = join(REPOSITORY, "tests/released/0.1.0/postgres");
const IN_SCHEMA = { ORGTREE_DATABASE_SCHEMA: "Org-tree" };
const OTHER_TABLES = "CREATE TABLE users (id int); CREATE TABLE organizations (id int)";
const LATIN1 = "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0";

const only = (url) => ({ createDatabase: async () => ({ url }) });
const listTables = (url, schema) =>
  runSql(url, `SELECT tablename FROM pg_tables WHERE schemaname = '${schema}' ORDER BY 1`);

/** Uses each kind of connection: the pool's, the revision check's and the listener's. */
async function assertWorks(t, org, settings) {
  const replica = await org.startReplica();
  const { cursor } = await org.read("cursor");
  const stream = connectSse(t, replica, org.token).run(nodeChanged(org.id, cursor));
  await org.grant("kari", "COORDINATOR");
  await org.rename("Renamed");
  assert.equal((await stream.next()).after.name, "Renamed");
  const query = `{ orgNode(id: "${org.rootId}") { activity(from: "2026-01-01", to: "2026-01-02") { own { count } } }
    organization(slug: "test") { asOf(revision: 1) { root { name } } integrity { code } } }`;
  const { organization } = await replica.graphql(org.token, query);
  assert.deepEqual(organization, { asOf: { root: { name: "Root" } }, integrity: [] });
  const { status, stderr } = await runOrgtree(["check"], org.database.url, settings);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  assert.doesNotMatch(org.server.log() + replica.log(), /WARN|ERROR/);
}

async function assertOnlyReads(org, on, cause) {
  const token = signToken(org.server, { sub: "kari", name: "Kari" });
  const read = await org.read("root { name history { nodes { kind } } }", { on, as: token });
  assert.equal(read.root.name, "Root");
  const stranger = signToken(org.server, { sub: "new", name: "New" });
  const { viewer } = await on.graphql(stranger, "{ viewer { user { name } } }");
  assert.equal(viewer.user.name, "New");
  await assert.rejects(org.rename("Refused", on), new RegExp(`${cause}.*"code":"UNAVAILABLE"`));
  assert.doesNotMatch(on.log(), /ERROR/);
}

onPostgres((cluster) => {
  test("beside other tables of its names, orgtree asks for a schema and works in it", async (t) => {
    const { url } = await cluster.createDatabase();
    await runSql(url, OTHER_TABLES);
    const { status, stderr } = await runOrgtree(["migrate"], url);
    assert.equal(status, 1);
    assert.match(stderr, /"organizations" already exists.*set ORGTREE_DATABASE_SCHEMA/);

    const org = await startOrganization(t, only(url), IN_SCHEMA);
    await assertWorks(t, org, IN_SCHEMA);
    await runSql(url, `UPDATE "Org-tree".organization_hierarchy_nodes SET name = 'By SQL'`);
    assert.deepEqual(await org.read("root { name }"), { root: { name: "By SQL" } });
    assert.equal(await listTables(url, "public"), "organizations\nusers");
    assert.equal(
      await runSql(url, "SELECT count(*) FROM pg_proc WHERE pronamespace = 'public'::regnamespace"),
      "0",
    );
  });

  test("the manual's SQL moves an installation to a schema of its own", async (t) => {
    const { database, server, ...org } = await startOrganization(t, cluster);
    await server.kill("SIGTERM");
    const forgotten = await runOrgtree(["migrate"], database.url, { ORGTREE_DATABASE_SCHEMA: "x" });
    assert.match(forgotten.stderr, /the schema public has orgtree's tables already/);

    const page = await readFile(join(REPOSITORY, "docs/postgresql.md"), "utf8");
    await runSql(database.url, /```sql\n(BEGIN.*?)```/s.exec(page)[1]);
    assert.equal(await listTables(database.url, "public"), "");
    const on = await org.startReplica({ ORGTREE_DATABASE_SCHEMA: "orgtree" });
    await runSql(database.url, "UPDATE orgtree.organization_hierarchy_nodes SET name = 'Moved'");
    assert.deepEqual(await org.read("root { name }", { on }), { root: { name: "Moved" } });
  });

  test("default privileges give other roles nothing, and check warns of older tables", async () => {
    const defaults = ["TABLES", "FUNCTIONS"].map(
      (kind) => `ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON ${kind} TO anon, PUBLIC`,
    );
    const usable = `SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
      AND has_table_privilege('anon', oid, 'SELECT, INSERT, UPDATE, DELETE, TRUNCATE')
      UNION SELECT proname FROM pg_proc WHERE prosecdef AND has_function_privilege('anon', oid, 'EXECUTE')`;
    const fresh = await cluster.createDatabase();
    await runSql(fresh.url, `CREATE ROLE anon; ${defaults.join(";")}`);
    assert.equal((await runOrgtree(["check"], fresh.url)).stderr, "");
    assert.equal(await runSql(fresh.url, usable), "");

    const { url } = await postgresDatabases(cluster).restoreFrom(RELEASED);
    await runSql(
      url,
      `${defaults.join(";")}; GRANT INSERT ON grants TO anon; GRANT UPDATE (subject) ON users TO anon`,
    );
    const { stderr } = await runOrgtree(["check"], url);
    assert.match(stderr, /^warning: the role anon can write grants, users,[^\n]*\n$/);
    assert.equal(await runSql(url, usable), "grants");
    await runSql(url, /REVOKE .*/.exec(stderr)[0]);
    assert.equal((await runOrgtree(["check"], url)).stderr, "");
  });

  test("a new LATIN1 database is refused, and one in use opens with a warning", async (t) => {
    const fresh = await cluster.createDatabase(LATIN1);
    const refusal = await runOrgtree(["migrate"], fresh.url);
    assert.equal(refusal.status, 1);
    assert.match(refusal.stderr, /LATIN1, and must be UTF-8/);
    assert.equal(await listTables(fresh.url, "public"), "");

    const dump = await readFile(join(RELEASED, "dump.sql"), "utf8");
    await runSql(fresh.url, dump.replaceAll(/[^\0-\xff]/gu, "?"));
    const org = await startOrganization(t, only(fresh.url));
    assert.match(org.server.log(), /WARN.*LATIN1 and not UTF-8/);
    await org.rename("Ærøy");
    await assert.rejects(org.rename("Čáhcesuolu"), /encoding lacks.*BAD_USER_INPUT/);
  });

  for (const [pooling, skip] of [
    [{ mode: "session" }, false],
    [{ mode: "transaction", preparedStatements: 200 }, NO_PREPARED_STATEMENTS],
  ]) {
    test(`PgBouncer works in ${pooling.mode} mode, also with a schema`, { skip }, async (t) => {
      for (const settings of [{}, IN_SCHEMA]) {
        const url = await startPgBouncer(t, (await cluster.createDatabase()).url, pooling);
        await assertWorks(t, await startOrganization(t, only(url), settings), settings);
      }
    });
  }

  test("a PgBouncer that loses prepared statements is named as the cause", async (t) => {
    const database = await cluster.createDatabase();
    const url = await startPgBouncer(t, database.url, { mode: "transaction" });
    const { status, stderr } = await runOrgtree(["migrate"], url);
    assert.equal(status, 1);
    assert.match(
      stderr,
      /prepared statements, as PgBouncer does in transaction mode.*session mode/,
    );
  });

  test("a standby serves reads, also of unrecorded rows, and says why it takes no write", async (t) => {
    const org = await startOrganization(t, cluster);
    await org.grant("kari", "ORG_ADMIN");
    const standby = await startPostgres({ durable: false, standbyOf: org.database.url });
    t.after(standby.remove);
    const url = withUrlParts(org.database.url, { port: standby.port });
    const on = await org.startReplica({ ORGTREE_DATABASE_URL: url });
    await assertOnlyReads(org, on, "read-only, as a standby is");
    await assertCheckPasses(url);
    await runSql(org.database.url, "UPDATE organization_hierarchy_nodes SET name = 'By SQL'");
    await waitUntil(async () => (await org.read("root { name }", { on })).root.name === "By SQL");
  });

  for (const [role, setUp, cause] of [
    ["reader", "GRANT pg_read_all_data TO reader", "role in the database is read-only"],
    [
      "frozen",
      "GRANT orgtree TO frozen; ALTER ROLE frozen SET default_transaction_read_only = on",
      "database is read-only",
    ],
  ]) {
    test(`a read-only role serves reads: ${setUp}`, async (t) => {
      const org = await startOrganization(t, cluster);
      await org.grant("kari", "ORG_ADMIN");
      await runSql(org.database.url, `CREATE ROLE ${role} LOGIN; ${setUp}`);
      const url = withUrlParts(org.database.url, { username: role });
      await assertOnlyReads(org, await org.startReplica({ ORGTREE_DATABASE_URL: url }), cause);
    });
  }
});

onSqlite((databases) => {
  test("a file with other tables of orgtree's names, or a schema, is refused with the cure", async () => {
    const { url } = await databases.createDatabase();
    await runSql(url, OTHER_TABLES);
    assert.match((await runOrgtree(["migrate"], url)).stderr, /already exists.*a file of its own/);
    const { status, stderr } = await runOrgtree(["migrate"], url, IN_SCHEMA);
    assert.deepEqual([status, /SQLite has no schemas/.test(stderr)], [2, true]);
  });

  test("a file that is opened read-only serves reads", async (t) => {
    const org = await startOrganization(t, databases);
    await org.grant("kari", "ORG_ADMIN");
    const on = await org.startReplica({ ORGTREE_DATABASE_URL: `${org.database.url}?mode=ro` });
    await assertOnlyReads(org, on, "database is read-only");
  });
});
