// A database that is down, locked, full or too new, and a server that is told to stop.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { startServer } from "../../bench/lib/server.js";
import { onBothDatabases, onPostgres, onSqlite } from "./harness/databases.js";
import {
  assertCheckPasses,
  createTempFolder,
  fetchMetrics,
  fetchStatus,
  holdWriteLock,
  openSqlSession,
  runOrgtree,
  waitUntil,
} from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { startRelay } from "./harness/relay.js";
import { BINARY } from "./harness/server.js";
import { connectSse } from "./harness/streams.js";

const UNAVAILABLE = /"code":"UNAVAILABLE"/;

async function assertUnavailable(org, on) {
  await Promise.all([
    assert.rejects(org.read("name", { on }), UNAVAILABLE),
    assert.rejects(org.rename("Away", on), UNAVAILABLE),
    fetchStatus(on, "/readyz").then((status) => assert.equal(status, 503)),
    fetchStatus(on, "/healthz").then((status) => assert.equal(status, 200)),
  ]);
}

async function assertRecovers(org, on) {
  await waitUntil(async () => (await fetchStatus(on, "/readyz")) === 200);
  await org.rename("Back", on);
  assert.deepEqual(await org.read("root { name }", { on }), { root: { name: "Back" } });
}

onPostgres((cluster) => {
  test("a stopped database gives UNAVAILABLE until it is back", async (t) => {
    const org = await startOrganization(t, cluster);
    await cluster.stop();
    await assertUnavailable(org, org.server).finally(cluster.start);
    await assertRecovers(org, org.server);
  });

  test("the tasks that watch the database log why they fail", async (t) => {
    const org = await startOrganization(t, cluster);
    const subscription = `subscription { revisionChanged(organizationId: "${org.id}") }`;
    await connectSse(t, org.server, org.token).run({ query: subscription }).next();
    const isLogged = (message) =>
      new RegExp(`WARN.*${message}.* cause=.*\\w`).test(org.server.log());
    await cluster.stop();
    try {
      for (const message of ["revision check's connection", "cannot poll", "cannot listen"]) {
        await waitUntil(() => isLogged(message));
      }
    } finally {
      await cluster.start();
    }
  });

  test("an unresponsive database gives UNAVAILABLE until it answers", async (t) => {
    const org = await startOrganization(t, cluster);
    const relay = await startRelay(t, org.database.url);
    const replica = await org.startReplica({ ORGTREE_DATABASE_URL: relay.url });
    await org.rename("Before", replica);
    relay.freeze();
    await assertUnavailable(org, replica);
    relay.unfreeze();
    await assertRecovers(org, replica);
  });
});

onBothDatabases((databases) => {
  test("writers time out on a held lock, while reads continue", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_LOCK_TIMEOUT_SECONDS: "1" });
    const before = await org.read("revision root { name }");
    const release = await holdWriteLock(t, org.database.url);
    const writes = ["One", "Two"].map((name) => assert.rejects(org.rename(name), UNAVAILABLE));
    assert.deepEqual(await org.read("revision root { name }"), before);
    await Promise.all(writes);
    await release();
    assert.equal(await org.rename("Free"), before.revision + 1);
  });

  test("SIGTERM lets a running write finish and respond", async (t) => {
    const org = await startOrganization(t, databases);
    const countBusyConnections = async () =>
      (await fetchMetrics(org.server))['database_connections{state="busy"}'];
    const release = await holdWriteLock(t, org.database.url);
    await waitUntil(async () => (await countBusyConnections()) === 0);
    const write = org.rename("Finished");
    await waitUntil(countBusyConnections);
    const exit = org.server.kill("SIGTERM");
    await waitUntil(() => org.server.log().includes("stopping"));
    await assert.rejects(fetchStatus(org.server, "/healthz"));

    await release();
    const revision = await write;
    assert.equal(await exit, 0);
    const stored = await org.read("revision root { name }", { on: await org.startReplica() });
    assert.deepEqual(stored, { revision, root: { name: "Finished" } });
  });

  test("a database from a newer orgtree is refused", async (t) => {
    const { url } = await databases.createDatabase();
    assert.equal((await runOrgtree(["migrate"], url)).status, 0);
    const close = await openSqlSession(
      t,
      url,
      "INSERT INTO orgtree_migrations VALUES ('m9999_next', 0)",
    );
    await close();
    const settings = { ORGTREE_JWT_SECRET: "s".repeat(32), ORGTREE_LISTEN: "127.0.0.1:0" };
    for (const command of ["serve", "migrate", "check"]) {
      const { status, stdout, stderr } = await runOrgtree([command], url, settings);
      assert.deepEqual({ status, stdout }, { status: 1, stdout: "" });
      assert.match(stderr, /made by a newer orgtree.*m9999_next/);
    }
  });
});

onSqlite((databases) => {
  test("a full disk refuses writes, and loses none that was acknowledged", async (t) => {
    const org = await startOrganization(t, databases);
    const { url } = org.database;
    await org.server.kill("SIGTERM");

    // With SIGXFSZ ignored, a write past the file size limit fails as it would on a full disk.
    const wrapper = join(await createTempFolder(t), "orgtree");
    writeFileSync(wrapper, `#!/bin/sh\ntrap '' XFSZ\nexec "${BINARY}" "$@"\n`, { mode: 0o755 });
    const settings = { ORGTREE_DATABASE_URL: url, ORGTREE_JWT_SECRET: org.server.secret };
    const on = await startServer(wrapper, settings);
    t.after(on.stop);
    const limitFileSize = (size) =>
      execFileSync("prlimit", [`--pid=${on.pid}`, `--fsize=${size}:`]);

    const acknowledged = [];
    async function write() {
      const change = org.buildCreateChange(`Node ${acknowledged.length}`, {
        metadata: { text: "x".repeat(20_000) },
      });
      await org.apply([change], on);
      acknowledged.push(change.create.id);
    }
    async function writeUntilDiskFull() {
      limitFileSize(statSync(`${url.slice("sqlite://".length)}-wal`).size + 500_000);
      const writeMany = async () => {
        for (let count = 0; count < 100; count++) await write();
      };
      await assert.rejects(writeMany, UNAVAILABLE);
    }
    async function assertStored(on) {
      const { root, events } = await org.read(
        "root { children { id } } events(first: 1000) { nodes { nodeId } }",
        { on },
      );
      assert.deepEqual(root.children.map(({ id }) => id).sort(), acknowledged.toSorted());
      assert.deepEqual(
        events.nodes.map(({ nodeId }) => nodeId),
        [org.rootId, ...acknowledged],
      );
    }

    await write();
    await writeUntilDiskFull();
    await assertStored(on);
    limitFileSize("unlimited");
    await write();
    await writeUntilDiskFull();
    await on.kill("SIGKILL");
    await assertStored(await org.startReplica());
    await assertCheckPasses(url);
  });
});
