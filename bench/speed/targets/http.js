// Requests through node:http, which has less overhead than fetch, and can leave a body unread.

import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";

/** @typedef {{ url: string, token: string }} Caller */
/** @typedef {import("node:http").IncomingMessage} Response */

/** @type {(caller: Caller, accept: string, query: string, variables: object) => Promise<Response>} */
async function post({ url, token }, accept, query, variables) {
  const headers = { accept, authorization: `Bearer ${token}`, "content-type": "application/json" };
  const sent = request(`${url}/graphql`, { method: "POST", headers });
  const [response] = await once(sent.end(JSON.stringify({ query, variables })), "response");
  assert.equal(response.statusCode, 200);
  return response;
}

/**
 * The time is until the last byte, so parsing does not count.
 * @type {(caller: Caller, query: string, variables: object) => Promise<{ ms: number, data: any }>}
 */
export async function timeQuery(caller, query, variables) {
  const started = performance.now();
  const body = await text(await post(caller, "application/json", query, variables));
  const ms = performance.now() - started;
  const { data, errors } = JSON.parse(body);
  assert.equal(errors, undefined);
  return { ms, data };
}

/**
 * Subscribes to an organization's events from now on. They are left in the socket until `listen`.
 * @param {import("./environment.js").Server} server
 * @param {string} slug
 * @param {string} selection
 */
export async function subscribe(server, slug, selection) {
  const { organization } = await server.runQuery(`{ organization(slug: "${slug}") { id cursor } }`);
  const query = `subscription ($id: ID!, $cursor: String) {
    nodeChanged(organizationId: $id, after: $cursor) { ${selection} }
  }`;
  const response = await post(server, "text/event-stream", query, organization);
  // A broken stream is reported as lost events.
  response.on("error", () => {});

  /** @param {(event: any) => void} onEvent */
  function listen(onEvent) {
    const lines = createInterface(response).on("error", () => {});
    lines.on("line", (line) => {
      const event = /^data: ?\{/.test(line) && JSON.parse(line.slice(5)).data?.nodeChanged;
      if (event) onEvent(event);
    });
  }
  return { listen };
}
