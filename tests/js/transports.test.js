// What WebSocket and server-sent events carry, and how a stream is kept alive, refused and ended.

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";

import WebSocket from "ws";

import { onBothDatabases, onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { connectWebSocket, nodeChanged, TRANSPORTS } from "./harness/streams.js";

const revisionChanged = (id) => ({
  query: `subscription { revisionChanged(organizationId: "${id}") }`,
});

onBothDatabases((databases) => {
  for (const [transport, connect] of TRANSPORTS) {
    test(`${transport}: a change of grants ends a stream on another replica`, async (t) => {
      const org = await startOrganization(t, databases);
      const region = org.buildCreateChange("Region");
      await org.apply([region]);
      const token = org.server.tokenFor("registry");
      const client = connect(t, await org.startReplica(), token);
      async function openLiveStream(name) {
        const { cursor } = await org.read("cursor", { as: token });
        const stream = client.run(nodeChanged(org.id, cursor));
        await org.apply([{ update: { id: region.create.id, name } }]);
        assert.equal((await stream.next()).after.name, name);
        return stream;
      }
      const revokeRegion = await org.grant("registry", "INTEGRATION", region.create.id);
      const revokeAll = await org.grant("registry", "INTEGRATION");

      const organizationStream = await openLiveStream("Seen in the whole");
      await revokeAll();
      await org.rename("Out of scope");
      await organizationStream.endsWith("RESYNC_REQUIRED");

      const regionStream = await openLiveStream("Seen in the region");
      await revokeRegion();
      await org.apply([{ update: { id: region.create.id, name: "Not to be seen" } }]);
      await regionStream.endsWith("FORBIDDEN");
    });

    test(`${transport}: a peer mentor gets revisions, and no events`, async (t) => {
      const org = await startOrganization(t, databases);
      const revoke = await org.grant("mentor", "PEER_MENTOR");
      const client = connect(t, org.server, org.server.tokenFor("mentor"));
      await client.run(nodeChanged(org.id)).endsWith("FORBIDDEN");

      const stream = client.run(revisionChanged(org.id));
      assert.equal(await stream.next(), (await org.read("revision")).revision);
      const revision = await org.rename("Newer");
      assert.equal(await stream.next(), revision);
      await revoke();
      await stream.endsWith("FORBIDDEN");
    });
  }
});

onSqlite((databases) => {
  for (const [transport, connect] of TRANSPORTS) {
    test(`${transport}: queries and mutations work, and a bad cursor is refused`, async (t) => {
      const org = await startOrganization(t, databases);
      const client = connect(t, org.server, org.token);
      const update = `nodeUpdate(input: { id: "${org.rootId}", name: "Streamed" }) { applied }`;
      const mutation = client.run({ query: `mutation { ${update} }` });
      assert.deepEqual(await mutation.next(), { applied: true });
      assert.deepEqual(await mutation.nextOutcome(), { complete: true });
      const query = client.run({ query: `{ orgNode(id: "${org.rootId}") { name } }` });
      assert.deepEqual(await query.next(), { name: "Streamed" });
      assert.deepEqual(await query.nextOutcome(), { complete: true });
      await client.run(nodeChanged(org.id, "not a cursor")).endsWith("BAD_USER_INPUT");
    });
  }

  test("an idle socket gets ping frames, and then its event", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_KEEP_ALIVE_SECONDS: "1" });
    const client = connectWebSocket(t, org.server, org.token);
    const stream = client.run(nodeChanged(org.id, (await org.read("cursor")).cursor));
    const [socket, signal] = [await client.opened, AbortSignal.timeout(14_000)];
    for (let count = 0; count < 2; count++) await once(socket, "ping", { signal });
    await org.rename("Awake");
    assert.equal((await stream.next()).after.name, "Awake");
  });

  test("an idle event stream, opened by GET, gets keep-alive comments", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_KEEP_ALIVE_SECONDS: "1" });
    const query = `subscription { nodeChanged(organizationId: "${org.id}") { kind } }`;
    const response = await fetch(`${org.server.url}/graphql?${new URLSearchParams({ query })}`, {
      headers: { Accept: "text/event-stream", Authorization: `Bearer ${org.token}` },
      signal: AbortSignal.timeout(14_000),
    });
    let text = "";
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      if ((text += chunk).split("\n\n").length > 3) break;
    }
    assert.match(text, /^(:\n\n){3,}$/);
  });

  test("a socket takes its token from the header too, and closes on a bad one", async (t) => {
    const org = await startOrganization(t, databases);
    assert.equal(await connectWebSocket(t, org.server, `${org.token}x`).closed, 4403);

    class WithHeader extends WebSocket {
      constructor(url, protocol) {
        super(url, protocol, { headers: { Authorization: `Bearer ${org.token}` } });
      }
    }
    const options = { webSocketImpl: WithHeader, connectionParams: undefined };
    const stream = connectWebSocket(t, org.server, null, options).run(revisionChanged(org.id));
    assert.equal(await stream.next(), 1);
  });

  test("a socket runs 100 operations, and refuses the next", async (t) => {
    const org = await startOrganization(t, databases);
    const client = connectWebSocket(t, org.server, org.token);
    const streams = Array.from({ length: 100 }, () => client.run(revisionChanged(org.id)));
    for (const stream of streams) assert.equal(await stream.next(), 1);
    await client.run(revisionChanged(org.id)).endsWith("LIMIT_EXCEEDED");
    const revision = await org.rename("Still followed");
    for (const stream of streams) assert.equal(await stream.next(), revision);
  });

  test("a subscription by plain POST gets 406", async (t) => {
    const org = await startOrganization(t, databases);
    const response = await fetch(`${org.server.url}/graphql`, {
      method: "POST",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${org.token}` },
      body: JSON.stringify(revisionChanged(org.id)),
    });
    assert.equal(response.status, 406);
    assert.match((await response.json()).errors[0].message, /text\/event-stream/);
  });
});
