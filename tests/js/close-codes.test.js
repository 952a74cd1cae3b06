// How a WebSocket ends when its client breaks the protocol, sends nothing, or the server stops.

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";

import WebSocket from "ws";

import { onSqlite } from "./harness/databases.js";
import { fetchMetrics, waitUntil } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { connectLegacySocket, socketUrl } from "./harness/streams.js";

const init = (token) => ({
  type: "connection_init",
  payload: { Authorization: `Bearer ${token}` },
});
const subscribe = (query) => ({ type: "subscribe", id: "1", payload: { query } });
const subscribeToRevisions = (org) =>
  subscribe(`subscription { revisionChanged(organizationId: "${org.id}") }`);

/** The close code, its cause, and the messages that trigger it. */
const PROTOCOL_VIOLATIONS = [
  [4400, "a message that is not JSON", () => ["{"]],
  [4400, "an unknown type", (org) => [init(org.token), { type: "start" }]],
  [4400, "no id", (org) => [init(org.token), { ...subscribeToRevisions(org), id: undefined }]],
  [4400, "no query", (org) => [init(org.token), subscribe()]],
  [4401, "subscribing first", (org) => [subscribeToRevisions(org)]],
  [4403, "no token", () => [{ type: "connection_init" }]],
  [4403, "a bad token", () => [init("none")]],
  [4403, "a token that expires", (org) => [init(org.server.tokenFor("brief", "2s"))]],
  [4408, "no connection_init", () => []],
  [
    4409,
    "an id in use",
    (org) => [init(org.token), subscribeToRevisions(org), subscribeToRevisions(org)],
  ],
  [4429, "a second connection_init", (org) => [init(org.token), init(org.token)]],
];

async function openSocket(t, server, protocol = "graphql-transport-ws") {
  const socket = new WebSocket(socketUrl(server), protocol);
  t.after(() => socket.terminate());
  const closed = new Promise((resolve) => socket.on("close", resolve));
  const received = [];
  socket.on("message", (text) => received.push(JSON.parse(text)));
  await once(socket, "open");
  const send = (message) =>
    socket.send(typeof message === "string" ? message : JSON.stringify(message));
  async function request(message) {
    send(message);
    return JSON.parse((await once(socket, "message"))[0]);
  }
  return { closed, received, send, request };
}

onSqlite((databases) => {
  for (const [code, cause, messages] of PROTOCOL_VIOLATIONS) {
    test(`${code} for ${cause}`, async (t) => {
      const org = await startOrganization(t, databases);
      const toSend = messages(org);
      const { send, closed } = await openSocket(t, org.server);
      toSend.forEach(send);
      assert.equal(await closed, code);
    });
  }

  test("HTTP 400 for no subprotocol, and the newer of two is taken", async (t) => {
    const org = await startOrganization(t, databases);
    await assert.rejects(openSocket(t, org.server, []), /response: 400/);
    const both = await openSocket(t, org.server, ["graphql-ws", "graphql-transport-ws"]);
    await both.request(init(org.token));
    assert.equal((await both.request(subscribeToRevisions(org))).type, "next");
  });

  test("the legacy subprotocol says why a token is refused, and closes with 4403", async (t) => {
    const { server } = await startOrganization(t, databases);
    const { refused, closed } = connectLegacySocket(t, server, "none");
    assert.equal((await refused).extensions.code, "UNAUTHENTICATED");
    assert.equal(await closed, 4403);
  });

  test("a legacy socket is kept alive, stops an operation, and is closed on request", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_KEEP_ALIVE_SECONDS: "1" });
    const { send, closed, received } = await openSocket(t, org.server, "graphql-ws");
    const count = (type) => received.filter((message) => message.type === type).length;
    const start = { ...subscribeToRevisions(org), type: "start" };
    [init(org.token), start].forEach(send);
    await waitUntil(() => count("data") === 1);
    send(start);
    await waitUntil(() => count("data") === 2 && count("ka") >= 2);
    send({ type: "stop", id: "1" });
    await waitUntil(async () => (await fetchMetrics(org.server)).subscribers === 0);
    send({ type: "connection_terminate", payload: null });
    assert.equal(await closed, 1000);
  });

  test("1001 when the server stops", async (t) => {
    const org = await startOrganization(t, databases);
    const { request, closed } = await openSocket(t, org.server);
    await request(init(org.token));
    assert.equal((await request(subscribeToRevisions(org))).type, "next");
    assert.equal(await org.server.kill("SIGTERM"), 0);
    assert.equal(await closed, 1001);
  });

  test("1000 for an idle socket, while one with a subscription stays", async (t) => {
    const settings = { ORGTREE_HTTP_TIMEOUT_SECONDS: "1", ORGTREE_KEEP_ALIVE_SECONDS: "1" };
    const org = await startOrganization(t, databases, settings);
    const [busy, idle] = [await openSocket(t, org.server), await openSocket(t, org.server)];
    await busy.request(init(org.token));
    await busy.request(subscribeToRevisions(org));
    await idle.request(init(org.token));
    assert.equal(await idle.closed, 1000);
    assert.deepEqual(await busy.request({ type: "ping" }), { type: "pong" });
  });

  test("an invalid operation gets `error`, and its id is free again", async (t) => {
    const org = await startOrganization(t, databases);
    const { request } = await openSocket(t, org.server);
    assert.deepEqual(await request(init(org.token)), { type: "connection_ack" });
    const { type, id, payload } = await request(subscribe("{ missing }"));
    assert.deepEqual(
      [type, id, payload[0].extensions.code],
      ["error", "1", "GRAPHQL_VALIDATION_FAILED"],
    );
    assert.deepEqual((await request(subscribeToRevisions(org))).payload, {
      data: { revisionChanged: 1 },
    });
  });
});
