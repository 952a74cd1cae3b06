// No event is lost or repeated, whatever happens to the connection, the server or the database.

import assert from "node:assert/strict";
import { test } from "node:test";

import { onBothDatabases, onPostgres } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { OPERATOR } from "./harness/server.js";
import { nodeChanged, TRANSPORTS } from "./harness/streams.js";

/** A stream that is known to be live: it has delivered one event. */
async function openLiveStream(org, client, fields) {
  const stream = client.run(nodeChanged(org.id, (await org.read("cursor")).cursor, fields));
  const revision = await org.rename("Followed");
  const first = await stream.next();
  assert.equal(first.revision, revision);
  return { ...stream, cursor: first.cursor };
}

onBothDatabases((databases) => {
  for (const [transport, connect] of TRANSPORTS) {
    test(`${transport}: eight writers, and a subscriber that drops and resumes`, async (t) => {
      const org = await startOrganization(t, databases);
      const servers = [org.server, await org.startReplica()];
      const [writers, rounds, size] = [8, 6, 3];
      let { cursor } = await org.read("cursor");

      const written = [];
      async function write(_, writer) {
        for (let round = 0; round < rounds; round++) {
          const changes = Array.from({ length: size }, () =>
            org.buildCreateChange(`${writer}.${round}`),
          );
          const revision = await org.apply(changes, servers[writer % 2]);
          written.push(...changes.map(({ create }) => `${revision} ${create.id}`));
        }
      }
      const seen = [];
      async function listen() {
        for (let connection = 0; seen.length < writers * rounds * size; connection++) {
          const client = connect(t, servers[connection % 2], org.token);
          const stream = client.run(nodeChanged(org.id, cursor, "lastInRevision"));
          // Most drops fall inside a revision, since 8 is no multiple of its size.
          for (let count = 0; count < 8; count++) seen.push(await stream.next());
          cursor = seen.at(-1).cursor;
          client.drop();
        }
      }
      const start = cursor;
      await Promise.all([listen(), ...Array.from({ length: writers }, write)]);

      assert.deepEqual(
        seen.map((event) => `${event.revision} ${event.nodeId}`).sort(),
        written.sort(),
      );
      seen.forEach(({ revision, lastInRevision }, index) => {
        assert.equal(revision, seen[0].revision + Math.floor(index / size));
        assert.equal(lastInRevision, index % size === size - 1);
      });
      const { events } = await org.read(`events(after: "${start}", first: 1000) {
        nodes { cursor revision nodeId lastInRevision } }`);
      assert.deepEqual(seen, events.nodes);
    });

    test(`${transport}: 60 KiB of metadata arrives whole on another replica`, async (t) => {
      const org = await startOrganization(t, databases);
      const client = connect(t, await org.startReplica(), org.token);
      const stream = await openLiveStream(org, client, "after { metadata }");
      const metadata = { text: "blåbær\n".repeat((60 * 1024) / 10) };
      await org.apply([{ update: { id: org.rootId, metadata } }]);
      assert.deepEqual((await stream.next()).after, { metadata });
    });

    test(`${transport}: a restored backup is read, and invalidates later cursors`, async (t) => {
      const org = await startOrganization(t, databases);
      const [idle, writer] = [await org.startReplica(), org.server];
      const beforeBackup = await org.read("cursor");
      const restore = await org.database.backUp();
      const live = await openLiveStream(org, connect(t, writer, org.token));
      const afterBackup = await org.read("revision cursor", { on: idle });

      await restore();
      await org.apply([org.buildCreateChange("First")]);
      assert.equal(await org.apply([org.buildCreateChange("Second")]), afterBackup.revision + 1);

      await live.endsWith("RESYNC_REQUIRED");
      for (const on of [writer, idle]) {
        const { root } = await org.read("root { name children { name } }", { on });
        assert.deepEqual(root, { name: "Root", children: [{ name: "First" }, { name: "Second" }] });
        const client = connect(t, on, org.token);
        for (const cursor of [afterBackup.cursor, live.cursor]) {
          await client.run(nodeChanged(org.id, cursor)).endsWith("RESYNC_REQUIRED");
          const polled = org.read(`events(after: "${cursor}") { nodes { kind } }`, { on });
          await assert.rejects(polled, /RESYNC_REQUIRED/);
        }
        assert.equal(
          (await client.run(nodeChanged(org.id, beforeBackup.cursor)).next()).after.name,
          "First",
        );
      }
    });

    test(`${transport}: a token that expires ends its streams`, async (t) => {
      const org = await startOrganization(t, databases);
      const client = connect(t, org.server, org.server.tokenFor(OPERATOR, "4s"));
      const stream = await openLiveStream(org, client);
      assert.deepEqual(await stream.nextOutcome(), { code: "UNAUTHENTICATED" });
      await org.rename("Too late");
      assert.deepEqual(await stream.nextOutcome(), { complete: true });
      if (client.closed) assert.equal(await client.closed, 4403);
    });

    test(`${transport}: SIGTERM cuts a stream off, and another replica resumes it`, async (t) => {
      const org = await startOrganization(t, databases);
      const replica = await org.startReplica();
      const client = connect(t, replica, org.token);
      const stream = await openLiveStream(org, client);
      assert.equal(await replica.kill("SIGTERM"), 0);
      assert.deepEqual(Object.keys(await stream.nextOutcome()), ["lost"]);
      if (client.closed) assert.equal(await client.closed, 1001);

      await org.rename("Meanwhile");
      const resumed = connect(t, org.server, org.token).run(nodeChanged(org.id, stream.cursor));
      assert.equal((await resumed.next()).after.name, "Meanwhile");
    });
  }
});

onPostgres((cluster) => {
  async function subscribeOnBothTransports(t) {
    const org = await startOrganization(t, cluster);
    const replica = await org.startReplica();
    const operation = nodeChanged(org.id, (await org.read("cursor")).cursor);
    const streams = TRANSPORTS.map(([, connect]) => connect(t, replica, org.token).run(operation));
    await org.rename("Before");
    for (const stream of streams) assert.equal((await stream.next()).after.name, "Before");
    return { org, streams };
  }

  test("a subscription outlives a restart of the database", async (t) => {
    const { org, streams } = await subscribeOnBothTransports(t);
    await cluster.restart();
    await org.rename("After");
    for (const stream of streams) assert.equal((await stream.next()).after.name, "After");
  });

  test("a subscription ends with UNAVAILABLE when the database stays down", async (t) => {
    const { streams } = await subscribeOnBothTransports(t);
    await cluster.stop();
    t.after(() => cluster.start());
    await Promise.all(streams.map((stream) => stream.endsWith("UNAVAILABLE")));
  });
});
