// Requests to this server's GraphQL endpoint, authorized with the current token.

import { parseJson } from "./json.js";
import { sendWithToken } from "./renewal.js";

/**
 * @typedef {object} Operation
 * @property {string} query
 * @property {Record<string, unknown>} [variables]
 * @property {string | null} [operationName]
 *
 * @typedef {object} GraphqlResult
 * @property {any} [data]
 * @property {{ message: string, extensions?: { code?: string } }[]} [errors]
 */

const ACCEPT_HEADER = "application/graphql-response+json, application/json;q=0.9";

/**
 * Never rejects: a lost connection or a proxy's error page comes back as an UNAVAILABLE error.
 * @param {Operation} operation
 * @param {{ headers?: Record<string, string>, signal?: AbortSignal }} [options]
 * @returns {Promise<GraphqlResult>}
 */
export async function sendOperation(operation, options = {}) {
  let response;
  try {
    response = await postOperation(operation, ACCEPT_HEADER, options);
  } catch {
    return createErrorResult("UNAVAILABLE", "The server did not answer. Check that it is running.");
  }
  return readResult(response);
}

/**
 * @param {Operation} operation
 * @param {string} accept
 * @param {{ headers?: Record<string, string>, signal?: AbortSignal }} options
 */
export function postOperation(operation, accept, options) {
  const headers = new Headers(options.headers);
  headers.set("Content-Type", "application/json");
  headers.set("Accept", accept);
  const request = {
    method: "POST",
    headers,
    body: JSON.stringify(operation),
    signal: options.signal,
  };
  if (headers.has("Authorization")) return fetch("/graphql", request);
  return sendWithToken((token) => {
    if (token) headers.set("Authorization", `Bearer ${token}`);
    return fetch("/graphql", request);
  });
}

/**
 * @param {Response} response
 * @returns {Promise<GraphqlResult>}
 */
export async function readResult(response) {
  const result = await response
    .text()
    .then(parseJson)
    .catch(() => null);
  if (result?.data !== undefined || Array.isArray(result?.errors)) return result;
  return response.status === 401
    ? createErrorResult("UNAUTHENTICATED", "The server did not accept the token.")
    : createErrorResult("UNAVAILABLE", `The answer (HTTP ${response.status}) was not GraphQL.`);
}

/** @param {GraphqlResult} result */
export function isUnauthenticated(result) {
  return result.errors?.some((error) => error.extensions?.code === "UNAUTHENTICATED") ?? false;
}

/**
 * @param {string} code
 * @param {string} message
 * @returns {GraphqlResult}
 */
export function createErrorResult(code, message) {
  return { errors: [{ message, extensions: { code } }] };
}
