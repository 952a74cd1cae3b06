// Sends one operation on a new connection, over each transport. No GraphQL client is used, so that
// request sizes are exact and nothing is retried.

import { once } from "node:events";
import { request } from "node:http";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";

/** The package has no types. */
const WebSocket = createRequire(import.meta.url)("ws");

/**
 * @typedef {{ url: string, token: string }} Caller
 * @typedef {{ message: string, extensions?: { code?: string } }} GraphqlError
 *
 * @typedef {object} Result
 * @property {any} [data]
 * @property {GraphqlError[]} [errors]
 * @property {number} [status]
 * @property {string} [retryAfter]
 * @property {{ code: number, reason: string }} [closed]
 *
 * @typedef {(caller: Caller, json: string, bytes?: number) => Promise<Result>} SendRequest
 *   Resolves to the first result. Pads the body or message with spaces to `bytes`.
 */

/** @type {[string, SendRequest][]} */
export const RAW_TRANSPORTS = [
  ["HTTP", createHttpSender("application/json")],
  ["WebSocket", createSocketSender("graphql-transport-ws", "subscribe")],
  ["legacy WebSocket", createSocketSender("graphql-ws", "start")],
  ["SSE", createHttpSender("text/event-stream")],
];

/** @type {(accept: string) => SendRequest} */
function createHttpSender(accept) {
  return async (caller, json, bytes = 0) => {
    const headers = { "Content-Type": "application/json", Accept: accept };
    const response = await post(caller, "/graphql", json.padEnd(bytes), headers);
    const head = { status: response.statusCode, retryAfter: response.headers["retry-after"] };
    if (!response.headers["content-type"]?.startsWith("text/event-stream")) {
      return { ...head, ...JSON.parse(await text(response)) };
    }
    let events = "";
    for await (const chunk of response.setEncoding("utf8")) {
      events += chunk;
      const result = chunk.includes("\n") && /^event: next\ndata: (.*)\n\n/m.exec(events);
      if (result) return { ...head, ...JSON.parse(result[1]) };
    }
    throw new Error(`The stream ended with no result: ${events}`);
  };
}

/** @type {(protocol: string, type: string) => SendRequest} */
function createSocketSender(protocol, type) {
  return async (caller, json, bytes = 0) => {
    const socket = await openSocket(caller, protocol);
    socket.send(`{"type":"${type}","id":"1","payload":${json}}`.padEnd(bytes));
    return readNextResult(socket).finally(() => socket.terminate());
  };
}

/**
 * Resolves once the server has sent `connection_ack`.
 * @param {Caller} caller
 */
export async function openSocket({ url, token }, protocol = "graphql-transport-ws") {
  const socket = new WebSocket(`${url.replace(/^http/, "ws")}/graphql`, protocol);
  await once(socket, "open");
  // An error is reported through the close event that follows it.
  socket.on("error", () => {});
  const payload = { Authorization: `Bearer ${token}` };
  socket.send(JSON.stringify({ type: "connection_init", payload }));
  const { closed } = await readNextResult(socket);
  if (closed) throw new Error(`The socket was closed: ${closed.code} ${closed.reason}`);
  return socket;
}

/** @type {(socket: import("node:events").EventEmitter) => Promise<Result>} */
export function readNextResult(socket) {
  return new Promise((resolve) => {
    /** @type {(code: number, reason: Buffer) => void} */
    const onClose = (code, reason) => resolve({ closed: { code, reason: String(reason) } });
    /** @param {string} message */
    function onMessage(message) {
      const { type, payload } = JSON.parse(message);
      if (type === "ka") return;
      socket.off("close", onClose).off("message", onMessage);
      resolve(type === "error" ? { errors: [payload].flat() } : { ...payload });
    }
    socket.once("close", onClose).on("message", onMessage);
  });
}

/**
 * Imports a file. With `chunked`, the server is not told its length.
 * @type {(caller: Caller, org: string, file: Buffer, options?: { chunked?: boolean }) =>
 *   Promise<{ status?: number, summary: string }>}
 */
export async function upload(caller, org, file, { chunked = false } = {}) {
  const headers = chunked ? { "Transfer-Encoding": "chunked" } : undefined;
  const response = await post(caller, `/organizations/${org}/import?create`, file, headers);
  return { status: response.statusCode, summary: await text(response) };
}

/**
 * @type {(caller: Caller, path: string, body: string | Buffer, headers?: Record<string, string>) =>
 *   Promise<import("node:http").IncomingMessage>}
 */
function post({ url, token }, path, body, headers) {
  return new Promise((resolve, reject) => {
    const all = { Authorization: `Bearer ${token}`, ...headers };
    const outgoing = request(url + path, { method: "POST", headers: all }, (response) => {
      resolve(response.once("end", () => outgoing.destroy()));
    });
    outgoing.on("error", reject).end(body);
  });
}
