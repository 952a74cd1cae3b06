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

const ANSWER_TYPES = "application/graphql-response+json, application/json;q=0.9";

/**
 * Never rejects: a lost connection or a proxy's error page comes back as an UNAVAILABLE error.
 * @param {Operation} operation
 * @param {{ headers?: Record<string, string>, signal?: AbortSignal }} [options]
 * @returns {Promise<Answer>}
 */
export async function send(operation, options = {}) {
  let response;
  try {
    response = await post(operation, ANSWER_TYPES, options);
  } catch {
    return failure("UNAVAILABLE", "The server did not answer. Check that it is running.");
  }
  return answerOf(response);
}

/**
 * @param {Operation} operation
 * @param {string} accept
 * @param {{ headers?: Record<string, string>, signal?: AbortSignal }} options
 */
export function post(operation, accept, options) {
  const headers = new Headers(options.headers);
  headers.set("Content-Type", "application/json");
  headers.set("Accept", accept);
  const token = currentToken();
  if (token && !headers.has("Authorization")) headers.set("Authorization", `Bearer ${token}`);
  const body = JSON.stringify(operation);
  return fetch("/graphql", { method: "POST", headers, body, signal: options.signal });
}

/**
 * @param {Response} response
 * @returns {Promise<Answer>}
 */
export async function answerOf(response) {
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

/**
 * @param {string} code
 * @param {string} message
 * @returns {Answer}
 */
export function failure(code, message) {
  return { errors: [{ message, extensions: { code } }] };
}
