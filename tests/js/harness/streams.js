// The `graphql-ws` and `graphql-sse` clients behind one interface. Neither retries by itself.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { createClient as createSseClient } from "graphql-sse";
import { createClient as createSocketClient } from "graphql-ws";
import WebSocket from "ws";

/** Longer than a stream waits for a database that is away. */
const SILENCE_MS = 60_000;

export const socketUrl = (server) => `${server.url.replace(/^http/, "ws")}/graphql`;

/** `closed` gives the socket's close code, and `drop` cuts it off with no goodbye. */
export function overWebSocket(test, server, token, options = {}) {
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
  const opened = new Promise((resolve) => client.on("opened", (it) => resolve((socket = it))));
  const closed = new Promise((resolve) => client.on("closed", ({ code }) => resolve(code)));
  const drop = () => socket?.terminate();
  test.after(drop);
  return { opened, closed, drop, run: runner(client) };
}

export function overSse(test, server, token) {
  const client = createSseClient({
    url: `${server.url}/graphql`,
    headers: { Authorization: `Bearer ${token}` },
    retryAttempts: 0,
  });
  const drop = () => client.dispose();
  test.after(drop);
  return { drop, run: runner(client) };
}

export const TRANSPORTS = Object.entries({ WebSocket: overWebSocket, SSE: overSse });

/** The operation that follows an organization from a cursor, for `run`. */
export function nodeChanged(id, after, fields = "after { name }") {
  const query = `subscription ($id: ID!, $after: String) {
    nodeChanged(organizationId: $id, after: $after) { cursor revision nodeId ${fields} } }`;
  return { query, variables: { id, after } };
}

function runner(client) {
  return (operation) => {
    const results = client.iterate(operation);
    // The SSE client connects at the first call, and only keeps what has been asked for.
    const ask = () => results.next().catch((thrown) => ({ thrown }));
    let asked = ask();

    /** One of `{ value }`, `{ code }`, `{ lost }` and `{ complete }`. */
    async function step() {
      const silence = sleep(SILENCE_MS, { silent: true }, { ref: false });
      const { value, done, thrown, silent } = await Promise.race([asked, silence]);
      assert.ok(!silent, "the stream is silent");
      asked = ask();
      const errors = Array.isArray(thrown) ? thrown : value?.errors;
      if (errors) return { code: errors[0].extensions?.code };
      if (thrown) return { lost: thrown };
      return done ? { complete: true } : { value: Object.values(value.data)[0] };
    }

    return {
      step,
      /** The value of the operation's one field in the next result. */
      async next() {
        const { value, ...instead } = await step();
        assert.deepEqual(instead, {});
        return value;
      },
      /** Asserts that this error comes next, and then nothing. */
      async endsWith(code) {
        assert.deepEqual(await step(), { code });
        assert.deepEqual(await step(), { complete: true });
      },
    };
  };
}
