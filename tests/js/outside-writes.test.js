// Scripts that write the tables with SQL while servers run.

import assert from "node:assert/strict";
import { test } from "node:test";

import { onBothDatabases, onPostgres, onSqlite } from "./harness/databases.js";
import {
  assertCheckPasses,
  openSqlSession,
  runOrgtree,
  runSql,
  waitUntil,
  withUrlParts,
} from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { connectSse, nodeChanged } from "./harness/streams.js";

const NODES = "organization_hierarchy_nodes";
const renameSql = (from, to) => `UPDATE ${NODES} SET name = '${to}' WHERE name = '${from}'`;

async function startWithChildren(t, databases, names, settings) {
  const org = await startOrganization(t, databases, settings);
  await org.apply(names.map((name) => org.buildCreateChange(name)));
  async function readChildren(options) {
    const { root } = await org.read("root { children { name } }", options);
    return root.children.map(({ name }) => name);
  }
  return { org, url: org.database.url, readChildren };
}

onBothDatabases((databases) => {
  test("reads show what is committed while a long transaction is open", async (t) => {
    const { org, url, readChildren } = await startWithChildren(t, databases, ["A", "B"]);
    await org.grant("kari", "COORDINATOR");
    const [kari, { revision }] = [org.server.tokenFor("kari"), await org.read("revision")];
    assert.deepEqual(await readChildren({ as: kari }), ["A", "B"]);
    assert.deepEqual(await readChildren(), ["A", "B"]);

    const script = `${renameSql("A", "A1")}; DELETE FROM grants; BEGIN; ${renameSql("B", "B1")}`;
    const finish = await openSqlSession(t, url, script);
    for (const on of [org.server, await org.startReplica()]) {
      assert.deepEqual(await readChildren({ on }), ["A1", "B"]);
      assert.equal(await org.read("name", { on, as: kari }), null);
    }
    const past = await org.read(
      `cursor asOf(revision: ${revision}) { root { children { name } } }`,
    );
    assert.deepEqual(past.asOf.root.children, [{ name: "A" }, { name: "B" }]);
    const stream = connectSse(t, org.server, org.token).run(nodeChanged(org.id, past.cursor));

    await finish("COMMIT");
    const events = [await stream.next(), await stream.next()];
    assert.deepEqual(events.map((event) => event.after.name).sort(), ["A1", "B1"]);
    assert.deepEqual(await readChildren(), ["A1", "B1"]);
    await assertCheckPasses(url);
  });

  test("neither a seed script nor the requests beside it fail", async (t) => {
    const names = Array.from({ length: 20 }, (_, number) => `N${number}`);
    const { org, url, readChildren } = await startWithChildren(t, databases, names);
    const replica = await org.startReplica();
    const statements = Array.from(
      { length: 150 },
      () => `UPDATE ${NODES} SET sort_order = sort_order + 1`,
    );
    let isRunning = true;
    async function repeat(request) {
      for (let count = 0; isRunning; count++) await request(count);
    }
    const requests = Promise.all([
      repeat(() => readChildren()),
      repeat(() => readChildren({ on: replica })),
      repeat((count) => org.rename(`Root ${count}`, replica).then(() => readChildren())),
    ]);
    const script = runSql(url, statements.join(";\n")).finally(() => (isRunning = false));
    await Promise.all([script, requests]);
    const { root } = await org.read("root { sortOrder children { sortOrder } }");
    for (const { sortOrder } of [root, ...root.children])
      assert.equal(sortOrder, statements.length);
    await assertCheckPasses(url);
  });
});

onPostgres((cluster) => {
  test("a write gives way to a script that holds a row, and neither fails", async (t) => {
    const { org, url } = await startWithChildren(t, cluster, ["A"]);
    const finish = await openSqlSession(t, url, `BEGIN; SELECT FROM ${NODES} FOR UPDATE`);
    const write = org.rename("From the server");
    // Past the moment at which PostgreSQL looks for a deadlock on behalf of the server.
    await runSql(url, "SELECT pg_sleep(1.5)");
    await finish(`${renameSql("A", "From SQL")}; COMMIT`);
    await write;
    const root = { name: "From the server", children: [{ name: "From SQL" }] };
    assert.deepEqual(await org.read("root { name children { name } }"), { root });
  });

  test("rows written as a replica or a restore writes them are noticed", async (t) => {
    const { org, url, readChildren } = await startWithChildren(t, cluster, ["A"]);
    const asReplica = (sql) => runSql(url, `SET session_replication_role = replica; ${sql}`);
    const kari = { as: org.server.tokenFor("kari") };
    const putBack = `CREATE TEMP TABLE o AS TABLE organizations; CREATE TEMP TABLE n AS TABLE ${NODES};
      BEGIN; DELETE FROM grants; DELETE FROM ${NODES}; DELETE FROM organizations;
      INSERT INTO organizations TABLE o; INSERT INTO ${NODES} TABLE n; COMMIT`;
    const revocations = ["DELETE FROM grants", "TRUNCATE grants", putBack];
    for (const revoke of [
      ...revocations,
      "UPDATE users SET subject = 'x' WHERE subject = 'kari'",
    ]) {
      await org.grant("kari", "COORDINATOR");
      assert.deepEqual(await readChildren(kari), ["A"]);
      await asReplica(revoke);
      assert.equal(await org.read("name", kari), null, revoke);
    }
    await asReplica(renameSql("A", "B"));
    assert.deepEqual(await readChildren(), ["B"]);
    await assertCheckPasses(url);
  });

  test("check says when the triggers have been turned off, and what they missed", async (t) => {
    const { url } = await startWithChildren(t, cluster, ["A"]);
    const triggers = (state) => `ALTER TABLE ${NODES} ${state} TRIGGER ALL`;
    await runSql(url, `${triggers("DISABLE")}; ${renameSql("A", "B")}; ${triggers("ENABLE")}`);
    const { status, stdout, stderr } = await runOrgtree(["check"], url);
    assert.equal(status, 1);
    assert.match(stdout, /UNLOGGED_CHANGE.*"B"/);
    await runSql(url, stderr.match(/ALTER TABLE .*/g).join(";"));
    assert.equal((await runOrgtree(["check", "--repair"], url)).stderr, "");
    await assertCheckPasses(url);
  });

  test("a script's role needs rights only on the table that it writes", async (t) => {
    const { org, url, readChildren } = await startWithChildren(t, cluster, ["A"]);
    await org.grant("kari", "COORDINATOR");
    for (const [role, table, sql] of [
      ["node_script", NODES, renameSql("A", "B")],
      ["user_script", "users", "UPDATE users SET subject = 'ola' WHERE subject = 'kari'"],
      ["grant_script", "grants", "UPDATE grants SET role = 'org_admin'"],
    ]) {
      await runSql(url, `CREATE ROLE ${role} LOGIN; GRANT SELECT, UPDATE ON ${table} TO ${role}`);
      await runSql(withUrlParts(url, { username: role }), sql);
    }
    const ola = { as: org.server.tokenFor("ola") };
    assert.deepEqual(await readChildren(ola), ["B"]);
    assert.deepEqual(await org.read("integrity { code }", ola), { integrity: [] });
  });

  test("a tree that is truncated and filled again is never seen empty", async (t) => {
    const { org, url } = await startWithChildren(t, cluster, ["A"]);
    const cold = await org.startReplica();
    const script = `CREATE TEMP TABLE n AS TABLE ${NODES}; BEGIN; TRUNCATE ${NODES}, grants, activities`;
    const finish = await openSqlSession(t, url, script);
    const read = org.read("root { childCount }", { on: cold });
    const waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";
    await waitUntil(async () => (await runSql(url, waiting)) !== "0");
    await finish(`INSERT INTO ${NODES} TABLE n; COMMIT`);
    assert.deepEqual(await read, { root: { childCount: 1 } });
  });
});

onSqlite((databases) => {
  for (const [assignment, table, named] of [
    ["created_at = '2026-02-30T10:00:00Z'", NODES, /"A": created_at is '2026-02-30T10:00:00Z'/],
    ["id = 'not-a-blob'", NODES, /"A": id is 'not-a-blob'/],
    ["organization_id = hex(organization_id)", NODES, /"A": organization_id is '[\dA-F]{32}'/],
    ["status = 'ACTIVE'", NODES, /"A": status is 'ACTIVE'/],
    ["created_at = 'yesterday'", "organizations", /"Test": created_at is 'yesterday'/],
    ["occurred_at = x'00'", "revisions", /rowid \d.*occurred_at is X'00'/],
    ["user_id = x'0102'", "grants", /rowid 1, [\da-f-]{36}: user_id is X'0102'/],
  ]) {
    test(`check names the row of ${table} with ${assignment}`, async (t) => {
      const { org, url } = await startWithChildren(t, databases, ["A"]);
      await org.grant("kari", "COORDINATOR");
      const where = table === NODES ? "WHERE name = 'A'" : "";
      await runSql(
        url,
        `PRAGMA ignore_check_constraints = ON; UPDATE ${table} SET ${assignment} ${where}`,
      );
      for (const args of [[], ["--org", "test"], ["--repair"]]) {
        const { status, stdout, stderr } = await runOrgtree(["check", ...args], url);
        assert.deepEqual({ status, stderr }, { status: 1, stderr: "" });
        assert.match(stdout, new RegExp(`UNREADABLE_ROW ${table}, .*${named.source}`));
      }
    });
  }
});
