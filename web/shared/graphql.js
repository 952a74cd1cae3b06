// Requests to this server's GraphQL endpoint, signed with the current token.

import { currentToken } from "./token.js";

/**
 * @typedef {object} Operation
 * @property {string} query
 * @property {Record<string, unknown>} [variables]
 * @property {string | null} [operationName]
 *
 * @typedef {object} Answer
 * @property {any} [data]
 * @property {{ message: string, extensions?: { code?: string } }[]} [errors]
 */

/**
 * Never rejects: a lost connection or a proxy's error page comes back as an UNAVAILABLE error.
 * @param {Operation} operation
 * @param {{ headers?: Record<string, string>, signal?: AbortSignal }} [options]
 * @returns {Promise<Answer>}
 */
export async function send(operation, options = {}) {
  let response;
  try {
    response = await fetch("/graphql", {
      method: "POST",
      headers: headersWith(options.headers),
      body: JSON.stringify(operation),
      signal: options.signal,
    });
  } catch {
    return failure("UNAVAILABLE", "The server did not answer. Check that it is running.");
  }
  const answer = await response.json().catch(() => null);
  if (answer?.data !== undefined || Array.isArray(answer?.errors)) return answer;
  return response.status === 401
    ? failure("UNAUTHENTICATED", "The server did not accept the token.")
    : failure("UNAVAILABLE", `The answer (HTTP ${response.status}) was not GraphQL.`);
}

/** @param {Answer} answer */
export function isUnauthenticated(answer) {
  return answer.errors?.some((error) => error.extensions?.code === "UNAUTHENTICATED") ?? false;
}

/** @param {Record<string, string>} [extra] */
function headersWith(extra) {
  const headers = new Headers(extra);
  headers.set("Content-Type", "application/json");
  headers.set("Accept", "application/graphql-response+json, application/json;q=0.9");
  const token = currentToken();
  if (token && !headers.has("Authorization")) headers.set("Authorization", `Bearer ${token}`);
  return headers;
}

/**
 * @param {string} code
 * @param {string} message
 * @returns {Answer}
 */
function failure(code, message) {
  return { errors: [{ message, extensions: { code } }] };
}
