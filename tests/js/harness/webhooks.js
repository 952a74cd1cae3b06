// Receivers on loopback, and an organization whose server may post to them.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { text } from "node:stream/consumers";

import { waitUntil } from "./faults.js";
import { startOrganization } from "./organization.js";

export const ALLOW_LOOPBACK = { ORGTREE_WEBHOOK_ALLOW: "127.0.0.0/8" };
const FIELDS = "id url enabled cursor backlog failingSince lastError nextAttemptAt lastDeliveredAt";

/**
 * It keeps each request in `posts`. `answer` gets one and its response, and gives a status, or nothing if
 * it answers by itself or never does. It may be replaced.
 */
export async function startReceiver(test, answer = () => 204, tls = undefined) {
  const receiver = { posts: [], connections: 0, answer };
  async function handle(request, response) {
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const { url: path, method, headers } = request;
    const post = { path, method, headers, body, time: Date.now(), ...JSON.parse(body || "{}") };
    receiver.posts.push(post);
    post.status = await receiver.answer(post, response);
    if (post.status) response.writeHead(post.status).end();
  }
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  server.on("connection", () => receiver.connections++);
  const listen = (port) => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(0);
  const { port } = server.address();
  const stop = () => server.close().closeAllConnections();
  test.after(stop);
  return Object.assign(receiver, {
    port,
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}`,
    stop,
    start: () => listen(port),
    /** Waits until it has had this many, and gives the last of them. */
    async post(number) {
      await waitUntil(() => receiver.posts.length >= number);
      return receiver.posts[number - 1];
    },
    /** The events of the POSTs that it has taken at this path. */
    events: (path = "/") =>
      receiver.posts
        .filter((post) => post.status < 300 && post.path === path)
        .flatMap((post) => post.data.events ?? []),
  });
}

export async function startWithWebhooks(test, databases, settings = {}) {
  const org = await startOrganization(test, databases, { ...ALLOW_LOOPBACK, ...settings });
  return { ...org, createWebhook: (url, input) => createWebhook(org, url, input) };
}

/** Its methods ask the server `on`, which may be replaced. */
export async function createWebhook(org, url, input) {
  const hook = { on: org.server };
  async function mutate(field, selection, type, value) {
    const name = type === "ID" ? "id" : "input";
    const query = `mutation ($value: ${type}!) {
      ${field}(${name}: $value) { ${selection} userErrors { message } } }`;
    const { userErrors, ...payload } = (await hook.on.graphql(org.token, query, { value }))[field];
    assert.deepEqual(userErrors, []);
    return payload;
  }
  const { webhook, secret } = await mutate(
    "webhookCreate",
    "webhook { id } secret",
    "WebhookCreateInput",
    {
      organizationId: org.id,
      url,
      ...input,
    },
  );
  const { id } = webhook;
  async function read() {
    const { webhooks } = await org.read(`webhooks { ${FIELDS} }`, { on: hook.on });
    return webhooks.find((other) => other.id === id);
  }
  /** Gives the first state that passes the test. */
  async function until(condition) {
    let state;
    await waitUntil(async () => condition((state = await read())));
    return state;
  }
  return Object.assign(hook, {
    id,
    secret,
    read,
    until,
    untilDelivered: () => until(({ backlog }) => backlog === 0),
    update: (values) => mutate("webhookUpdate", "", "WebhookUpdateInput", { id, ...values }),
    rotate: async () => (await mutate("webhookRotateSecret", "secret", "ID", id)).secret,
    test: () => mutate("webhookTest", "delivered error", "ID", id),
    delete: () => mutate("webhookDelete", "", "ID", id),
  });
}
