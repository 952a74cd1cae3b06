// Subscriptions as server-sent events. They use fetch, because EventSource cannot send a token.

import { createErrorResult, isUnauthenticated, postOperation, readResult } from "./graphql.js";
import { parseJson } from "./json.js";
import { renewToken } from "./renewal.js";
import { getToken } from "./token.js";

/**
 * @import { GraphqlResult, Operation } from "./graphql.js"
 *
 * @typedef {object} Sink
 * @property {() => void} [open] The server has begun to stream.
 * @property {(result: GraphqlResult) => void} next On failure, the last result has the errors.
 * @property {() => void} [complete] The stream has ended, normally or after an error.
 */

const MEDIA_TYPE = "text/event-stream";

/** A stream ends with the token that it was opened with. */
const TOKEN_RENEWED = createErrorResult(
  "TOKEN_RENEWED",
  "The token expired, and has been renewed. Subscribe again.",
);

/**
 * Never reconnects: only the caller knows which cursor to resume from.
 * @param {Operation} operation
 * @param {Sink} sink
 * @param {{ headers?: Record<string, string> }} [options]
 * @returns {() => void} Unsubscribes. The sink is not called after that.
 */
export function subscribe(operation, sink, { headers } = {}) {
  const controller = new AbortController();
  const { signal } = controller;
  (async () => {
    for await (const result of streamResults(operation, { headers, signal })) {
      if (signal.aborted) return;
      if (result === "open") sink.open?.();
      else sink.next(result);
    }
    if (!signal.aborted) sink.complete?.();
  })();
  return () => controller.abort();
}

/**
 * Whether the operation that would run is a subscription. Validation is left to the server.
 * @param {Operation} operation
 */
export function isSubscription({ query, operationName }) {
  const tokens = query.match(/"""(?:\\"""|[^])*?"""|"(?:\\.|[^"\\])*"|#.*|\w+|[{}()]/g) ?? [];
  const code = tokens.filter((token) => !/^["#]/.test(token));
  let depth = 0;
  return code.some((token, index) => {
    depth += Number("{(".includes(token)) - Number("})".includes(token));
    const startsDefinition = depth === 0 && (index === 0 || code[index - 1] === "}");
    const isChosen = !operationName || code[index + 1] === operationName;
    return startsDefinition && token === "subscription" && isChosen;
  });
}

/**
 * @param {Operation} operation
 * @param {Parameters<typeof postOperation>[2]} options
 * @returns {AsyncGenerator<GraphqlResult | "open">}
 */
async function* streamResults(operation, options) {
  const connectionLost = createErrorResult(
    "UNAVAILABLE",
    "The connection to the server was lost. Subscribe again.",
  );
  try {
    const response = await postOperation(operation, MEDIA_TYPE, options);
    if (!response.body || !response.headers.get("Content-Type")?.startsWith(MEDIA_TYPE)) {
      return yield await readResult(response);
    }
    const token = new Headers(options.headers).has("Authorization") ? null : getToken();
    yield "open";
    for await (const { event, data } of parseEvents(response.body)) {
      if (event === "complete") return;
      if (event !== "next") continue;
      const result = parseJson(data);
      yield token && isUnauthenticated(result) && (await renewToken(token))
        ? TOKEN_RENEWED
        : result;
    }
    yield connectionLost;
  } catch {
    yield connectionLost;
  }
}

/**
 * The server writes each field of an event on one line.
 * @param {NonNullable<Response["body"]>} body
 * @returns {AsyncGenerator<Record<string, string>>}
 */
async function* parseEvents(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unfinished + chunk.value).split("\n\n");
    unfinished = blocks.pop() ?? "";
    for (const block of blocks) {
      const fields = block.split("\n").map((line) => /^(\w*):? ?(.*)$/s.exec(line)?.slice(1) ?? []);
      yield Object.fromEntries(fields);
    }
  }
}
