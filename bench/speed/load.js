// Checks a server's responses, and then measures it with wrk.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";

import { buildRequestBody, collectNodes } from "./reads.js";

/**
 * @typedef {import("./peers.js").RunningServer & Endpoint} Server
 * @typedef {object} Endpoint
 * @property {string} name
 * @property {import("./reads.js").Dialect} dialect
 * @property {string} [token]
 * @property {boolean} [isGzip] Whether responses are asked for compressed.
 *
 * @typedef {{ body: string, responseBody: string, bytes: number }} Exchange `bytes` as they were sent.
 * @typedef {{ rate: number, p99: number }} Sample Requests a second, and milliseconds.
 */

export const CONNECTIONS = 16;
const LARGE_BYTES = 2048;
const SCRIPT = fileURLToPath(new URL("rotate.lua", import.meta.url));

/**
 * Sends each case once, and fails unless the response has exactly the database's rows.
 * @param {Server} server
 * @param {import("./reads.js").Read} read
 * @param {import("./reads.js").Case[]} cases
 * @param {AbortSignal} signal
 * @returns {Promise<Exchange[]>}
 */
export async function checkResponses(server, read, cases, signal) {
  const [url, headers] = [`${server.url}/graphql`, buildHeaders(server)];
  const exchanges = [];
  for (const item of cases) {
    signal.throwIfAborted();
    const body = buildRequestBody(read, server.dialect, item);
    const [response] = await once(request(url, { method: "POST", headers }).end(body), "response");
    const sent = await buffer(response);
    const responseBody = String(server.isGzip ? gunzipSync(sent) : sent);
    const failureMessage = `${server.name} is wrong about ${body}: ${responseBody.slice(0, 500)}`;
    assert(response.statusCode === 200, failureMessage);
    const { data, errors } = JSON.parse(responseBody);
    assert(!errors, failureMessage);
    assert.equal(item.rows.length, read.nodes);
    const [given, expected] = [data, item.rows].map((value) => String(collectNodes(read, value)));
    assert(given === expected, failureMessage);
    exchanges.push({ body, responseBody, bytes: sent.length });
  }
  return exchanges;
}

/**
 * Returns a function that replays the requests for a number of seconds, and fails on a bad
 * response.
 * @param {Server} server
 * @param {Exchange[]} exchanges
 * @param {string} file Where to write the requests for wrk's script.
 * @param {AbortSignal} signal
 * @returns {Promise<(seconds: number) => Promise<Sample>>}
 */
export async function prepareLoad(server, exchanges, file, signal) {
  const lines = exchanges.map(({ body, bytes }) => `${bytes} ${body}\n`);
  await writeFile(file, lines.join(""));
  const headers = Object.entries(buildHeaders(server)).flatMap((pair) => ["-H", pair.join(": ")]);
  const options = ["-t1", `-c${CONNECTIONS}`, "--timeout", "30s", "-s", SCRIPT, ...headers];

  const smallest = Math.min(...exchanges.map(({ bytes }) => bytes));
  let isWarm = false;

  return async (seconds) => {
    // Passing a large response to the script costs wrk more than it costs a fast server to produce.
    // So each is inspected only in the warm-up, and later only statuses and total size are checked.
    const checksSizeOnly = isWarm && smallest >= LARGE_BYTES;
    isWarm = true;
    const args = [...options, `-d${seconds}s`, `${server.url}/graphql`, "--", file];
    if (checksSizeOnly) args.push("size-only");
    const { stdout } = await promisify(execFile)("wrk", args, { signal });
    const result = JSON.parse(stdout.slice(stdout.lastIndexOf("{")));
    const { requests, microseconds, p99, failed, bytes } = result;
    assert(bytes >= requests * smallest, `${server.name} sent answers that were too short.`);
    assert(failed === 0, `${failed} requests to ${server.name} failed:\n${stdout}`);
    assert(requests > 0, `${server.name} answered nothing in ${seconds} s.`);
    return { rate: (requests / microseconds) * 1e6, p99: p99 / 1000 };
  };
}

/** @type {(server: Server) => Record<string, string>} */
function buildHeaders({ token, isGzip }) {
  return {
    Accept: "application/json",
    "Accept-Encoding": isGzip ? "gzip" : "identity",
    "Content-Type": "application/json",
    ...(token && { Authorization: `Bearer ${token}` }),
  };
}
