// Calls to the public API. A failure is thrown as an ApiError.

import { createErrorResult, isUnauthenticated, sendOperation } from "../shared/graphql.js";
import { getToken } from "../shared/token.js";
import { language } from "./i18n.js";

/**
 * @typedef {object} Problem
 * @property {string} code
 * @property {string} message
 * @property {string | null} [field]
 * @property {number | null} [index]
 * @property {number | null} [childCount]
 */

export const USER_ERROR_FIELDS = "userErrors { code message field index childCount }";

/** Dispatches `rejected` when the server does not accept the token. */
export const tokenEvents = new EventTarget();

export class ApiError extends Error {
  /** @param {import("../shared/graphql.js").GraphqlResult} result */
  constructor(result) {
    super(result.errors?.[0]?.message);
    this.code = result.errors?.[0]?.extensions?.code ?? "INTERNAL";
    if (isUnauthenticated(result)) tokenEvents.dispatchEvent(new Event("rejected"));
  }
}

/**
 * JSON's syntax for these values is also GraphQL's.
 * @param {string | number | null} value
 */
export const toGraphqlLiteral = (value) => JSON.stringify(value);

/**
 * @param {string} query
 * @param {Record<string, unknown>} [variables]
 * @returns {Promise<any>} The result's `data`.
 */
export async function queryGraphql(query, variables) {
  const headers = { "Accept-Language": language };
  const result = await sendOperation({ query, variables }, { headers });
  if (result.errors) throw new ApiError(result);
  return result.data;
}

/**
 * Uses XMLHttpRequest, because fetch does not report upload progress.
 * @param {string} path
 * @param {File} file
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<any>} The import summary, also when the file is refused.
 */
export function upload(path, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", path);
    request.setRequestHeader("Authorization", `Bearer ${getToken()}`);
    request.setRequestHeader("Accept-Language", language);
    request.responseType = "json";
    request.upload.addEventListener("progress", ({ loaded, total }) => onProgress(loaded / total));
    request.addEventListener("loadend", async () => {
      const result = request.response;
      if (result && "applied" in result) resolve(result);
      else if (await isReadable(file)) reject(new ApiError(result?.errors ? result : NO_RESPONSE));
      else reject(new ApiError(createErrorResult("fileChanged", "")));
    });
    request.send(file);
  });
}

/** @param {File} file Unreadable if it has changed on disk since it was chosen. */
function isReadable(file) {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** @param {string} path A route that responds with a file. */
export async function download(path) {
  const headers = { Authorization: `Bearer ${getToken()}`, "Accept-Language": language };
  const response = await fetch(path, { headers }).catch(() => null);
  if (!response?.ok) throw new ApiError((await response?.json().catch(() => null)) ?? NO_RESPONSE);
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

const NO_RESPONSE = createErrorResult("UNAVAILABLE", "No answer.");
