// Calls to the public API. A failure is thrown as an ApiError.

import { failure, isUnauthenticated, send } from "../shared/graphql.js";
import { currentToken } from "../shared/token.js";

/**
 * @typedef {object} Problem
 * @property {string} code
 * @property {string} message
 * @property {string | null} [field]
 * @property {number | null} [index]
 * @property {number | null} [childCount]
 */

export const PROBLEMS = "userErrors { code message field index childCount }";

/** Hears `refused` when the server does not accept the token. */
export const tokenEvents = new EventTarget();

export class ApiError extends Error {
  /** @param {import("../shared/graphql.js").Answer} answer */
  constructor(answer) {
    super(answer.errors?.[0]?.message);
    this.code = answer.errors?.[0]?.extensions?.code ?? "INTERNAL";
    if (isUnauthenticated(answer)) tokenEvents.dispatchEvent(new Event("refused"));
  }
}

/**
 * A value as a GraphQL literal.
 * @param {string | number | null} value
 */
export const literal = (value) => JSON.stringify(value);

/**
 * @param {string} query
 * @param {Record<string, unknown>} [variables]
 * @returns {Promise<any>} The answer's data.
 */
export async function ask(query, variables) {
  const answer = await send({ query, variables });
  if (answer.errors) throw new ApiError(answer);
  return answer.data;
}

/**
 * Sends a file. It goes by XMLHttpRequest, because fetch does not tell how much has been sent.
 * @param {string} path
 * @param {File} file
 * @param {(share: number) => void} onProgress
 * @returns {Promise<any>} The summary, of a refusal too.
 */
export function upload(path, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", path);
    request.setRequestHeader("Authorization", `Bearer ${currentToken()}`);
    request.responseType = "json";
    request.upload.addEventListener("progress", ({ loaded, total }) => onProgress(loaded / total));
    request.addEventListener("loadend", async () => {
      const answer = request.response;
      if (answer && "applied" in answer) resolve(answer);
      else if (await isReadable(file)) reject(new ApiError(answer?.errors ? answer : NO_ANSWER));
      else reject(new ApiError(failure("fileChanged", "")));
    });
    request.send(file);
  });
}

/** @param {File} file A browser refuses to read one that has changed since it was chosen. */
function isReadable(file) {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** @param {string} path Of a route that gives a file. */
export async function download(path) {
  const headers = { Authorization: `Bearer ${currentToken()}` };
  const response = await fetch(path, { headers }).catch(() => null);
  if (!response?.ok) throw new ApiError((await response?.json().catch(() => null)) ?? NO_ANSWER);
  const name = /filename="(.+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  saveFile(await response.blob(), name ?? "orgtree");
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveFile(blob, name) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

const NO_ANSWER = failure("UNAVAILABLE", "No answer.");
