// A client that stalls is cut off, one that only pauses is not, and a stream may be quiet.

import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { repeatWithAliases } from "../../bench/limits/requests.js";
import { openSocket, readNextResult } from "../../bench/limits/transports.js";
import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { nodeChanged, TRANSPORTS } from "./harness/streams.js";

/** The pause exceeds the short timeout, and is well within the long one even on a busy machine. */
const [SHORT_TIMEOUT, PAUSE_MS, LONG_TIMEOUT] = ["1", 1_500, "5"];

const SMALL_QUERY = JSON.stringify({ query: "{ __typename }" });
const SMALL_RESPONSE = /^HTTP\/1.1 200 .*"__typename":"Query"/s;
/** More than the kernel's buffers hold. */
const LARGE_BYTES = 400 * 50_000;
const LARGE_QUERY = JSON.stringify({
  query: `{ ${repeatWithAliases(400, () => "viewer { ...long }")} }
    fragment long on Viewer { ${"a".repeat(50_000)}: isOperator }`,
});

const BODIES = [
  ["a query", "/graphql", "application/json", SMALL_QUERY],
  ["a query for an event stream", "/graphql", "text/event-stream", SMALL_QUERY],
  ["an import", "/organizations/new/import?create", "*/*", "id,parent,name\n1,,Root\n"],
];

/** A raw TCP connection. `ended` resolves to everything received, once the server closes it. */
function openRawConnection(t, { server, token }) {
  const { hostname, port } = new URL(server.url);
  const socket = connect(Number(port), hostname).setEncoding("latin1");
  t.after(() => socket.destroy());
  let received = "";
  // A reset is one way to be closed.
  socket.on("data", (text) => (received += text)).on("error", () => {});
  return {
    socket,
    ended: new Promise((resolve) => socket.on("close", () => resolve(received))),
    requestHead: (length, { path = "/graphql", accept = "*/*", connection = "close" } = {}) =>
      `POST ${path} HTTP/1.1\r\nHost: ${hostname}\r\nAuthorization: Bearer ${token}\r\n` +
      `Content-Type: application/json\r\nAccept: ${accept}\r\nConnection: ${connection}\r\n` +
      `Content-Length: ${length}\r\n\r\n`,
    async writeSlowly(text) {
      for (; socket.writable; await sleep(300)) socket.write(text);
    },
  };
}

/** Each gets a connection to a server with the short timeout. */
const TIMED_OUT_CASES = {
  async "a connection that sends nothing"({ ended }) {
    assert.equal(await ended, "");
  },
  async "headers that never end"({ socket, ended, writeSlowly }) {
    socket.write("GET /healthz HTTP/1.1\r\nX-Slow: ");
    await writeSlowly("x");
    assert.equal(await ended, "");
  },
  async "a connection that is idle after a request"({ socket, ended, requestHead }) {
    socket.write(requestHead(SMALL_QUERY.length, { connection: "keep-alive" }) + SMALL_QUERY);
    assert.match(await ended, SMALL_RESPONSE);
  },
  async "a body that trickles"({ socket, ended, requestHead, writeSlowly }) {
    socket.write(requestHead(100_000));
    await writeSlowly(" ");
    assert.match(await ended, /^HTTP\/1.1 408 .*came too slowly/s);
  },
  async "a response that is not read"({ socket, ended, requestHead, writeSlowly }) {
    socket.write(requestHead(LARGE_QUERY.length) + LARGE_QUERY);
    await once(socket, "data");
    socket.pause();
    // A client that does not read notices a closed connection only when it writes.
    await writeSlowly("\r\n");
    const received = await ended;
    assert.match(received, /^HTTP\/1.1 200 /);
    assert.ok(received.length < LARGE_BYTES);
  },
};

/** Each gets a connection to a server with the long timeout. */
const SERVED_CASES = {
  async "a pause in the headers"({ socket, ended, requestHead }) {
    const request = requestHead(SMALL_QUERY.length) + SMALL_QUERY;
    socket.write(request.slice(0, 30));
    await sleep(PAUSE_MS);
    socket.write(request.slice(30));
    assert.match(await ended, SMALL_RESPONSE);
  },
  async "a pause between requests"({ socket, ended, requestHead }) {
    socket.write(requestHead(SMALL_QUERY.length, { connection: "keep-alive" }) + SMALL_QUERY);
    await sleep(PAUSE_MS);
    socket.write(requestHead(SMALL_QUERY.length) + SMALL_QUERY);
    assert.equal((await ended).match(/"__typename":"Query"/g).length, 2);
  },
  async "a pause in reading a response"({ socket, ended, requestHead }) {
    socket.write(requestHead(LARGE_QUERY.length) + LARGE_QUERY);
    await once(socket, "data");
    socket.pause();
    await sleep(PAUSE_MS);
    socket.resume();
    const [, body] = (await ended).split("\r\n\r\n");
    assert.ok(body.length > LARGE_BYTES);
    assert.equal(Object.keys(JSON.parse(body).data).length, 400);
  },
};

for (const [name, path, accept, body] of BODIES) {
  TIMED_OUT_CASES[`${name} whose body stalls`] = async ({ socket, ended, requestHead }) => {
    socket.write(requestHead(body.length, { path, accept }) + body.slice(0, -1));
    assert.match(await ended, /^HTTP\/1.1 408 .*came too slowly/s);
  };
  SERVED_CASES[`a pause in the body of ${name}`] = async ({ socket, ended, requestHead }) => {
    socket.write(requestHead(body.length, { path, accept }) + body.slice(0, -1));
    await sleep(PAUSE_MS);
    socket.write(body.slice(-1));
    assert.match(await ended, /^HTTP\/1.1 200 /);
  };
}

onSqlite((databases) => {
  for (const [title, seconds, cases] of [
    ["stalled clients are disconnected", SHORT_TIMEOUT, TIMED_OUT_CASES],
    ["clients that pause are served", LONG_TIMEOUT, SERVED_CASES],
  ]) {
    test(title, { concurrency: true }, async (t) => {
      const org = await startOrganization(t, databases, { ORGTREE_HTTP_TIMEOUT_SECONDS: seconds });
      await Promise.all(
        Object.entries(cases).map(([name, run]) =>
          t.test(name, (t) => run(openRawConnection(t, org))),
        ),
      );
    });
  }

  test("an idle socket is closed, but idle subscriptions stay open", async (t) => {
    const settings = {
      ORGTREE_HTTP_TIMEOUT_SECONDS: SHORT_TIMEOUT,
      ORGTREE_KEEP_ALIVE_SECONDS: "2",
    };
    const org = await startOrganization(t, databases, settings);
    const operation = nodeChanged(org.id, (await org.read("cursor")).cursor);
    const streams = TRANSPORTS.map(([, open]) => open(t, org.server, org.token).run(operation));

    const socket = await openSocket({ url: org.server.url, token: org.token });
    await sleep(PAUSE_MS);
    socket.send(JSON.stringify({ type: "ping" }));
    assert.deepEqual(await readNextResult(socket), {});
    const { closed } = await readNextResult(socket);
    assert.deepEqual(closed, { code: 1000, reason: "The connection was idle." });

    await org.rename("Awake");
    for (const stream of streams) assert.equal((await stream.next()).after.name, "Awake");
  });
});
