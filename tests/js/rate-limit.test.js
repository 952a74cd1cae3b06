// The limit on one subject's requests.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { RAW_TRANSPORTS, upload } from "../../bench/limits/transports.js";
import { startServer } from "./harness/server.js";

const RATE = 3;
/** So many that even a slow machine sends them faster than the rate. */
const BURST_SIZE = 60;
const QUERY = JSON.stringify({ query: "{ __typename }" });
const DATA = { __typename: "Query" };

const sendConcurrently = (length, send) => Promise.all(Array.from({ length }, send));

/** Returns a function from a subject to its URL and token. */
async function start(t, rate) {
  const server = await startServer({ ORGTREE_RATE_LIMIT: String(rate) });
  t.after(server.stop);
  return (subject) => ({ url: server.url, token: server.tokenFor(subject) });
}

for (const [transport, sendRequest] of RAW_TRANSPORTS) {
  test(`${transport}: a subject over the rate is refused for a while, and others are not`, async (t) => {
    const [limitedUser, otherUser] = ["limited", "other"].map(await start(t, RATE));
    for (const { data } of await sendConcurrently(RATE, () => sendRequest(limitedUser, QUERY))) {
      assert.deepEqual(data, DATA);
    }
    const refused = (
      await sendConcurrently(BURST_SIZE, () => sendRequest(limitedUser, QUERY))
    ).find((result) => !result.data);
    assert.equal(refused.errors[0].extensions.code, "RATE_LIMITED");
    assert.match(refused.errors[0].message, /3 requests a second/);
    if (!transport.endsWith("WebSocket"))
      assert.deepEqual([refused.status, refused.retryAfter], [429, "1"]);

    assert.deepEqual((await sendRequest(otherUser, QUERY)).data, DATA);
    await sleep(1_000);
    assert.deepEqual((await sendRequest(limitedUser, QUERY)).data, DATA);
  });

  test(`${transport}: a rate of 0 refuses nothing`, async (t) => {
    const caller = (await start(t, 0))("limited");
    for (const { data } of await sendConcurrently(BURST_SIZE, () => sendRequest(caller, QUERY))) {
      assert.deepEqual(data, DATA);
    }
  });
}

test("the file routes are rate limited too", async (t) => {
  const caller = (await start(t, RATE))("limited");
  const statuses = async (count) =>
    (await sendConcurrently(count, () => upload(caller, "none", Buffer.alloc(0)))).map(
      (result) => result.status,
    );
  assert.deepEqual(await statuses(RATE), [404, 404, 404]);
  assert.ok((await statuses(BURST_SIZE)).includes(429));
});
