// Small queries about nodes that several pages need.

import { gql } from "../api/graphql.js";
import { listChangedAffiliations } from "./values.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {import("#graphql").NodeChoiceFragment & { isNew?: boolean }} Choice A node to choose in
 *   a form. A new one is not stored yet, but the set of changes creates it.
 */

/** The API's largest page. */
const MAX_IDS_PER_QUERY = 10_000;
const MAX_TEXT_LENGTH = 255;
const MAX_MATCHES = 8;

gql(`fragment NodeChoice on OrgNode {
  id displayName path status effectiveStatus permissions nextSortOrder ancestors { displayName }
}`);

const SEARCH = gql(`query Search($organizationId: ID!, $text: String!, $first: Int!) {
  organization(id: $organizationId) { search(text: $text, first: $first) { ...NodeChoice } }
}`);

const MATCH_COUNT = gql(`query MatchCount($organizationId: ID!, $text: String!) {
  organization(id: $organizationId) { orgNodes(filter: { text: $text }, first: 0) { totalCount } }
}`);

const CHOICE = gql(`query Choice($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) { orgNode(id: $id) { ...NodeChoice } }
}`);

// Unlike `orgNodes`, the root's subtree has the ancestors of the user's scope too.
const NAMES = gql(`query Names($organizationId: ID!, $ids: [ID!]!, $first: Int!) {
  organization(id: $organizationId) {
    root { subtree(filter: { ids: $ids }, first: $first) { nodes { id displayName } } }
  }
}`);

const ROOT = gql(`query Root($organizationId: ID!) {
  organization(id: $organizationId) { root { id } }
}`);

/**
 * The best matches, and the number of all.
 * @param {Workspace} workspace
 * @param {string} text
 * @param {{ day?: string, includesNew?: boolean }} options
 * @returns {Promise<{ nodes: Choice[], count: number }>}
 */
export async function searchNodes(workspace, text, { day, includesNew }) {
  const variables = { text: limitText(text) };
  const found =
    (await workspace.read(SEARCH, { ...variables, first: MAX_MATCHES }, day))?.search ?? [];
  const counted =
    found.length === MAX_MATCHES ? await workspace.read(MATCH_COUNT, variables, day) : null;
  const words = fold(text).split(/\s+/);
  const created = (includesNew ? workspace.changeSet.listNewNodes() : []).filter((node) =>
    words.every((word) => fold(node.displayName).includes(word)),
  );
  const count = created.length + (counted?.orgNodes.totalCount ?? found.length);
  return { nodes: [...created, ...found].slice(0, MAX_MATCHES), count };
}

/** @param {string} text To search for. No name is longer than what is left of it. */
export function limitText(text) {
  return [...text].slice(0, MAX_TEXT_LENGTH).join("");
}

/**
 * A rough form of the server's folding, for the few names that the server does not know yet.
 * @param {string} text
 */
function fold(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return plain.replace(/ø|oe/g, "o").replace(/æ/g, "ae").replace(/aa/g, "a");
}

/**
 * @param {Workspace} workspace
 * @param {string} id
 */
export async function fetchChoice(workspace, id) {
  return (await workspace.read(CHOICE, { id }))?.orgNode ?? null;
}

/**
 * @param {Workspace} workspace
 * @param {(string | null | undefined)[]} ids
 * @param {string} [day]
 * @returns {Promise<Record<string, string>>} By id. It lacks those that the user cannot see.
 */
export async function fetchNames(workspace, ids, day) {
  const left = [...new Set(ids.flatMap((id) => id ?? []))];
  /** @type {Record<string, string>} */
  const names = {};
  while (left.length > 0) {
    const batch = left.splice(0, MAX_IDS_PER_QUERY);
    const data = await workspace.read(NAMES, { ids: batch, first: batch.length }, day);
    for (const { id, displayName } of data?.root?.subtree.nodes ?? []) names[id] = displayName;
  }
  return names;
}

/**
 * Whether the organization has no units yet, and the user may create the first.
 * @param {Workspace} workspace
 */
export async function mayStartTree(workspace) {
  return (
    workspace.hasPermissionEverywhere("CREATE_CHILD") && !(await workspace.read(ROOT, {}))?.root
  );
}

/**
 * The names of the parents and the affiliations that these events mention.
 * @param {Workspace} workspace
 * @param {Record<"before" | "after", { parentId: string | null, affiliationId?: string | null } | null>[]} events
 * @param {string} [day]
 */
export function fetchMentionedNames(workspace, events, day) {
  const ids = events.flatMap(({ before, after }) => [before?.parentId, after?.parentId]);
  return fetchNames(workspace, [...ids, ...events.flatMap(listChangedAffiliations)], day);
}
