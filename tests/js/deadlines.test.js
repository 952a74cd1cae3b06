// Connections that go silent for good, and reads that take long. No check here is timed: without a
// deadline in the server, each would wait until its suite fails.

import assert from "node:assert/strict";
import { test } from "node:test";

import { onPostgres } from "./harness/databases.js";
import {
  assertCheckPasses,
  fetchMetrics,
  openSqlSession,
  runSql,
  waitUntil,
} from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { startRelay } from "./harness/relay.js";

const UNAVAILABLE = /"code":"UNAVAILABLE"/;
const SHORT_LOCK_TIMEOUT = { ORGTREE_LOCK_TIMEOUT_SECONDS: "1" };
const options = { timeout: 60_000 };

async function startBehindRelay(t, cluster) {
  const org = await startOrganization(t, cluster, SHORT_LOCK_TIMEOUT);
  const relay = await startRelay(t, org.database.url);
  const replica = await org.startReplica({ ORGTREE_DATABASE_URL: relay.url });
  return { org, relay, replica };
}

/** A refused write waits a second for the lock, so this allows about ten seconds. */
async function assertWritesWorkAgain(org, on) {
  for (let attempt = 1; ; attempt++) {
    const error = await org.rename(`Back ${attempt}`, on).then(() => undefined, String);
    if (!error) return;
    assert.match(error, UNAVAILABLE);
    assert.ok(attempt < 8, error);
  }
}

onPostgres((cluster) => {
  for (const text of ["BEGIN ISOLATION", "FOR NO KEY UPDATE", "Silenced", "COMMIT\0"]) {
    test(
      `a write whose connection goes silent at ${JSON.stringify(text)} ends`,
      options,
      async (t) => {
        const { org, relay, replica } = await startBehindRelay(t, cluster);
        await org.rename("Before", replica);
        const silenced = relay.silenceAt(text);
        const lost = assert.rejects(org.rename("Silenced", replica), UNAVAILABLE);
        await silenced;
        await Promise.all([org.server, replica].map((on) => assertWritesWorkAgain(org, on)));
        await lost;
        const { root } = await org.read("root { history { nodes { after { name } } } }");
        assert.doesNotMatch(JSON.stringify(root), /Silenced/);
        await assertCheckPasses(org.database.url);
      },
    );
  }

  test("when all of a full pool goes silent, all of it comes back", options, async (t) => {
    const { org, relay, replica } = await startBehindRelay(t, cluster);
    const readEvents = () => org.read("root { history { nodes { kind } } }", { on: replica });
    const countConnections = async (state) =>
      (await fetchMetrics(replica))[`database_connections{state="${state}"}`];
    await waitUntil(async () => {
      await Promise.all(Array.from({ length: 30 }, readEvents));
      return (await countConnections("idle")) >= 8;
    });
    relay.silenceAt("Silenced", { silencesAll: true });
    const reads = Array.from({ length: 30 }, () => readEvents().catch(() => {}));
    await assert.rejects(org.rename("Silenced", replica), UNAVAILABLE);
    await assertWritesWorkAgain(org, replica);
    await Promise.all(reads);
    await waitUntil(async () => (await countConnections("busy")) === 0);
  });

  test("SIGTERM ends a server whose write has gone silent", options, async (t) => {
    const { org, relay, replica } = await startBehindRelay(t, cluster);
    const silenced = relay.silenceAt("Silenced", { silencesAll: true });
    const lost = assert.rejects(org.rename("Silenced", replica), UNAVAILABLE);
    await silenced;
    assert.equal(await replica.kill("SIGTERM"), 0);
    await lost;
  });

  test("a write that is computing tells the database that it is still there", async (t) => {
    const { org, relay, replica } = await startBehindRelay(t, cluster);
    let hasPinged = false;
    await org.rename("Before", replica);
    relay.waitFor("SELECT 1\0").then(() => (hasPinged = true));
    // How many rows take over a second depends on the machine.
    for (let count = 25_000; !hasPinged; count *= 2) {
      assert.ok(count <= 800_000, "no ping was sent");
      const rows = Array.from({ length: count }, (_, n) => `${n},${org.rootId},Lag ${n}\n`);
      const response = await fetch(`${replica.url}/organizations/${org.id}/import?dry-run`, {
        method: "POST",
        headers: { Authorization: `Bearer ${org.token}` },
        body: `external_id,parent_node_id,name\n${rows.join("")}`,
      });
      assert.equal((await response.json()).created, count);
    }
  });

  test("trees are read and written while many reports wait", options, async (t) => {
    const org = await startOrganization(t, cluster);
    const { url } = org.database;
    const release = await openSqlSession(t, url, "BEGIN; LOCK TABLE activities");
    const period = 'from: "2026-01-01", to: "2026-12-31"';
    const reports = Array.from({ length: 15 }, () => [
      org.read(`bufdirReport(${period}) { total { count } }`),
      org.read(`root { activities(${period}) { nodes { kind } } }`),
    ]);
    const waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";
    await waitUntil(async () => Number(await runSql(url, waiting)) >= 5);

    const replica = await org.startReplica();
    for (const name of ["One", "Two", "Three"]) {
      const revision = await org.rename(name, name === "Two" ? replica : org.server);
      const read = await org.read(`root { name } asOf(revision: ${revision - 1}) { revision }`);
      assert.equal(read.root.name, name);
    }
    await release();
    await Promise.all(reports.flat());
  });
});
