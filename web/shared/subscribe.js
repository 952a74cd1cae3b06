// Subscriptions as server-sent events. They go by fetch, because EventSource cannot send a token.

import { answerOf, failure, post } from "./graphql.js";

/**
 * @import { Answer, Operation } from "./graphql.js"
 *
 * @typedef {object} Sink
 * @property {() => void} [open] The server has begun to stream.
 * @property {(answer: Answer) => void} next A stream that fails has the errors in its last answer.
 * @property {() => void} [complete] The stream has ended, well or not.
 */

const MEDIA_TYPE = "text/event-stream";

/**
 * It never connects again by itself: only the caller knows from which cursor.
 * @param {Operation} operation
 * @param {Sink} sink
 * @param {{ headers?: Record<string, string> }} [options]
 * @returns {() => void} Stops it. The sink hears nothing after that.
 */
export function subscribe(operation, sink, { headers } = {}) {
  const stopper = new AbortController();
  const { signal } = stopper;
  (async () => {
    for await (const answer of answers(operation, { headers, signal })) {
      if (signal.aborted) return;
      if (answer === "open") sink.open?.();
      else sink.next(answer);
    }
    if (!signal.aborted) sink.complete?.();
  })();
  return () => stopper.abort();
}

/**
 * Whether the operation that would run is a subscription. The server judges the rest of the text.
 * @param {Operation} operation
 */
export function isSubscription({ query, operationName }) {
  const tokens = query.match(/"""(?:\\"""|[^])*?"""|"(?:\\.|[^"\\])*"|#.*|\w+|[{}()]/g) ?? [];
  const code = tokens.filter((token) => !/^["#]/.test(token));
  let depth = 0;
  return code.some((token, at) => {
    depth += Number("{(".includes(token)) - Number("})".includes(token));
    const startsDefinition = depth === 0 && (at === 0 || code[at - 1] === "}");
    const isChosen = !operationName || code[at + 1] === operationName;
    return startsDefinition && token === "subscription" && isChosen;
  });
}

/**
 * @param {Operation} operation
 * @param {Parameters<typeof post>[2]} options
 * @returns {AsyncGenerator<Answer | "open">}
 */
async function* answers(operation, options) {
  const lost = failure("UNAVAILABLE", "The connection to the server was lost. Subscribe again.");
  try {
    const response = await post(operation, MEDIA_TYPE, options);
    if (!response.body || !response.headers.get("Content-Type")?.startsWith(MEDIA_TYPE)) {
      return yield await answerOf(response);
    }
    yield "open";
    for await (const { event, data } of events(response.body)) {
      if (event === "complete") return;
      if (event === "next") yield JSON.parse(data);
    }
    yield lost;
  } catch {
    yield lost;
  }
}

/**
 * The server writes each field of an event on one line.
 * @param {NonNullable<Response["body"]>} body
 * @returns {AsyncGenerator<Record<string, string>>}
 */
async function* events(body) {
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
