// The `graphql-ws`, `subscriptions-transport-ws` and `graphql-sse` clients behind one interface. None
// retries by itself.

import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

import { createClient as createSseClient } from "graphql-sse";
import { createClient as createSocketClient } from "graphql-ws";
import { SubscriptionClient } from "subscriptions-transport-ws";
import WebSocket from "ws";

/** Longer than the server lets a stream wait for an unavailable database. */
const RESULT_TIMEOUT_MS = 60_000;

export const socketUrl = (server) => `${server.url.replace(/^http/, "ws")}/graphql`;

/** `closed` resolves to the close code. `drop` terminates the socket without a close frame. */
export function connectWebSocket(test, server, token, options = {}) {
  let socket;
  const client = createSocketClient({
    url: socketUrl(server),
    webSocketImpl: WebSocket,
    connectionParams: { Authorization: `Bearer ${token}` },
    retryAttempts: 0,
    lazy: false,
    onNonLazyError() {},
    ...options,
  });
  const opened = new Promise((resolve) =>
    client.on("opened", (openedSocket) => resolve((socket = openedSocket))),
  );
  const closed = new Promise((resolve) => client.on("closed", ({ code }) => resolve(code)));
  const drop = () => socket?.terminate();
  test.after(drop);
  return { opened, closed, drop, run: createRunner(client) };
}

/** As `connectWebSocket`, over the older subprotocol. `refused` resolves to a `connection_error`. */
export function connectLegacySocket(test, server, token) {
  let refuse;
  const refused = new Promise((resolve) => (refuse = resolve));
  const options = {
    connectionParams: { Authorization: `Bearer ${token}` },
    connectionCallback: (error) => error && refuse(error),
  };
  const client = new SubscriptionClient(socketUrl(server), options, WebSocket);
  const socket = client.client;
  const closed = new Promise((resolve) => socket.on("error", () => {}).on("close", resolve));
  // The client leaves this timer running when the server closes first.
  closed.then(() => client.clearCheckConnectionInterval());
  const drop = () => socket.terminate();
  test.after(drop);

  async function* iterate(operation) {
    const emitter = new EventEmitter();
    const outcomes = on(emitter, "outcome");
    const emit = (outcome) => emitter.emit("outcome", outcome);
    closed.then((code) => emit({ thrown: { code } }));
    client.request(operation).subscribe({
      next: (value) => emit({ value }),
      error: (error) => emit({ thrown: [error] }),
      complete: () => emit({}),
    });
    for await (const [{ value, thrown }] of outcomes) {
      if (thrown) throw thrown;
      if (!value) return;
      yield value;
    }
  }
  return { client, refused, closed, drop, run: createRunner({ iterate }) };
}

export function connectSse(test, server, token) {
  const client = createSseClient({
    url: `${server.url}/graphql`,
    headers: { Authorization: `Bearer ${token}` },
    retryAttempts: 0,
  });
  const drop = () => client.dispose();
  test.after(drop);
  return { drop, run: createRunner(client) };
}

export const TRANSPORTS = Object.entries({
  WebSocket: connectWebSocket,
  "legacy WebSocket": connectLegacySocket,
  SSE: connectSse,
});

/** The operation that follows an organization from a cursor, for `run`. */
export function nodeChanged(id, after, fields = "after { name }") {
  const query = `subscription ($id: ID!, $after: String) {
    nodeChanged(organizationId: $id, after: $after) { cursor revision nodeId ${fields} } }`;
  return { query, variables: { id, after } };
}

function createRunner(client) {
  return (operation) => {
    const results = client.iterate(operation);
    // The SSE client connects at the first `next()`, so one call is always kept pending.
    const requestNext = () => results.next().catch((thrown) => ({ thrown }));
    let pending = requestNext();

    /** One of `{ value }`, `{ code }`, `{ lost }` and `{ complete }`. */
    async function nextOutcome() {
      const timeout = sleep(RESULT_TIMEOUT_MS, { timedOut: true }, { ref: false });
      const { value, done, thrown, timedOut } = await Promise.race([pending, timeout]);
      assert.ok(!timedOut, "the stream sent nothing before the timeout");
      pending = requestNext();
      const errors = Array.isArray(thrown) ? thrown : value?.errors;
      if (errors) return { code: errors[0].extensions?.code };
      if (thrown) return { lost: thrown };
      return done ? { complete: true } : { value: Object.values(value.data)[0] };
    }

    return {
      nextOutcome,
      /** The value of the operation's one field in the next result. */
      async next() {
        const { value, ...otherOutcome } = await nextOutcome();
        assert.deepEqual(otherOutcome, {});
        return value;
      },
      /** Asserts that this error comes next, and then nothing. */
      async endsWith(code) {
        assert.deepEqual(await nextOutcome(), { code });
        assert.deepEqual(await nextOutcome(), { complete: true });
      },
    };
  };
}
