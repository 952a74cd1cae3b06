// What can go wrong in a call to the API.

import { isUnauthenticated } from "../../shared/graphql.js";

/**
 * @typedef {object} Problem
 * @property {string} code
 * @property {string} message
 * @property {string | null} [field]
 * @property {number | null} [index]
 * @property {number | null} [childCount]
 * @property {string | null} [nodeId]
 * @property {string} [nodeName] Shown before a text that does not name the unit.
 */

/** Dispatches `rejected` when the server does not accept the token. `detail` has its reason. */
export const tokenEvents = new EventTarget();

export class ApiError extends Error {
  /** @param {import("../../shared/graphql.js").GraphqlResult} result */
  constructor(result) {
    super(result.errors?.[0]?.message);
    this.code = result.errors?.[0]?.extensions?.code ?? "INTERNAL";
    if (isUnauthenticated(result))
      tokenEvents.dispatchEvent(new CustomEvent("rejected", { detail: this.message }));
  }
}

/**
 * @param {unknown} error Anything but an ApiError is a bug, and is rethrown.
 * @returns {Problem}
 */
export function toProblem(error) {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  throw error;
}

/**
 * A problem that the console has found itself.
 * @param {import("../i18n.js").MessageKey} code
 * @param {string} [field] The name of the control at fault.
 * @returns {Problem}
 */
export function createProblem(code, field) {
  return { code, message: "", field };
}
