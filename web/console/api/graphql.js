// Typed GraphQL requests. `tools/console-types.js` checks each document against the schema, and
// makes the types in "#graphql".

import { sendOperation } from "../../shared/graphql.js";
import { language } from "../i18n.js";
import { ApiError } from "./error.js";

/** @import { Operations } from "#graphql" */

/** @type {Map<string, string>} By name. */
const fragments = new Map();

/**
 * Marks one named operation or one fragment. Any operation may spread any fragment.
 * @template {string} Text
 * @param {Text} text With no `${}` in it.
 */
export function gql(text) {
  const name = /^fragment (\w+)/.exec(text)?.[1];
  if (name) fragments.set(name, text);
  return text;
}

gql(`fragment ProblemFields on Problem { code message field index nodeId childCount }`);

/**
 * Any error is thrown as an ApiError.
 * @template {keyof Operations} Operation
 * @param {Operation} operation
 * @param {Operations[Operation]["variables"]} variables
 * @returns {Promise<Operations[Operation]["data"]>}
 */
export async function request(operation, variables) {
  /** @type {Set<string>} A set's iterator also visits what is added meanwhile. */
  const parts = new Set([operation]);
  for (const part of parts) {
    for (const [, name = ""] of part.matchAll(/\.\.\.(\w+)/g)) parts.add(fragments.get(name) ?? "");
  }
  const query = [...parts].join("\n");
  const headers = { "Accept-Language": language };
  const result = await sendOperation({ query, variables }, { headers });
  if (result.errors) throw new ApiError(result);
  return result.data;
}

/**
 * A mutation's payload is null only beside an error, which `request` has thrown.
 * @template Payload
 * @param {{ payload: Payload | null }} data
 */
export function getPayload({ payload }) {
  if (!payload) throw new ApiError({});
  return payload;
}
