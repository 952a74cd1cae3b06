// GraphQL requests that are each past a default limit, on the tree of dataset.js.

import { YEAR } from "../dataset.js";

export const SLUG = "bench";
/** The tree has at least this many, so that `asOf` has different ones to build. */
export const REVISIONS = 100;

const ALIASES = 200;
const PERIOD = `from: "${YEAR.from}", to: "${YEAR.to}"`;

/** @type {(count: number, each: (index: number) => string) => string} */
const repeat = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join(" ");

/** @type {(count: number, field: (index: number) => string) => string} */
export const repeatWithAliases = (count, field) =>
  repeat(count, (index) => `a${index}: ${field(index)}`);

/** @type {(count: number, open: string, middle: string, close: string) => string} */
export const nest = (count, open, middle, close) =>
  open.repeat(count) + middle + close.repeat(count);

/** @param {string} fields */
const organizationQuery = (fields) => `{ organization(slug: "${SLUG}") { ${fields} } }`;

/** @param {string} fields */
const eachNodeQuery = (fields) => organizationQuery(`orgNodes { nodes { ${fields} } }`);

/** @param {(index: number) => string} field A field of Organization, selected through each node. */
const aliasedPerNodeQuery = (field) =>
  eachNodeQuery(`organization { ${repeatWithAliases(ALIASES, field)} }`);

/** A period of its own for each alias, so that no sum can be used twice. @param {number} index */
function uniquePeriod(index) {
  const last = new Date(Date.parse(YEAR.to) - index * 86_400_000).toISOString().slice(0, 10);
  return `from: "${YEAR.from}", to: "${last}"`;
}

/** @type {(type: string, leaf: string, twice: (spread: string) => string) => string} */
function buildDoublingFragments(type, leaf, twice) {
  const steps = repeat(
    30,
    (index) => `fragment f${index} on ${type} { ${twice(`...f${index + 1}`)} }`,
  );
  return `${steps} fragment f30 on ${type} { ${leaf} }`;
}

const QUERIES = {
  "Round children and parent": organizationQuery(
    `root { ${nest(8, "children { parent { ", "name", " } }")} }`,
  ),
  "Aliases of a field": eachNodeQuery(repeatWithAliases(4_000, () => "id")),
  "A long alias": eachNodeQuery(`${"a".repeat(60_000)}: id`),
  "Fragments that double": `{ ...f0 } ${buildDoublingFragments("Query", "__typename", (spread) => `${spread} ${spread}`)}`,
  "Fragments that double under aliases":
    organizationQuery("root { ...f0 }") +
    buildDoublingFragments("OrgNode", "name", (spread) =>
      repeatWithAliases(2, () => `parent { ${spread} }`),
    ),
  "Deep selections": organizationQuery(`root { ${nest(7_000, "parent{", "id", "}")} }`),
  "A deep argument": `{ orgNode(id: ${nest(30_000, "[", "", "]")}) { id } }`,
  "Aliases of search": aliasedPerNodeQuery((index) => `search(text: "nowhere ${index}") { id }`),
  "Aliases of totalCount": aliasedPerNodeQuery(
    (index) => `orgNodes(filter: { depth: [${index % 3}] }) { totalCount }`,
  ),
  "Aliases of asOf": aliasedPerNodeQuery(
    (index) => `asOf(revision: ${1 + (index % REVISIONS)}) { root { name } }`,
  ),
  "Aliases of history": eachNodeQuery(
    repeatWithAliases(ALIASES, (index) => `history(first: ${1 + index}) { nodes { revision } }`),
  ),
  "Aliases of activity": eachNodeQuery(
    repeatWithAliases(ALIASES, (index) => `activity(${uniquePeriod(index)}) { subtree { count } }`),
  ),
  "Aliases of activity, one period": eachNodeQuery(
    repeatWithAliases(ALIASES * 2, () => `activity(${PERIOD}) { subtree { count } }`),
  ),
  "Aliases of byMonth": eachNodeQuery(
    repeatWithAliases(ALIASES, (index) => `activity(${uniquePeriod(index)}) { byMonth { month } }`),
  ),
  "Aliases of withAffiliates": eachNodeQuery(
    repeatWithAliases(
      ALIASES,
      (index) => `activity(${uniquePeriod(index)}) { withAffiliates { count } }`,
    ),
  ),
  "Aliases of plans": aliasedPerNodeQuery(() => "plans { id }"),
  "Aliases of webhooks": aliasedPerNodeQuery(() => "webhooks { backlog }"),
  "Aliases of bufdirReport": aliasedPerNodeQuery(
    (index) => `bufdirReport(${uniquePeriod(index)}) { total { count } }`,
  ),
  "Aliases of nodesWithoutActivity": aliasedPerNodeQuery(
    () => `nodesWithoutActivity(${PERIOD}) { totalCount }`,
  ),
  "Aliases of a closed report": eachNodeQuery(
    `organization { periods { ${repeatWithAliases(ALIASES, () => "report { total { count } }")} } }`,
  ),
  "Aliases of activityChanges": aliasedPerNodeQuery(
    (index) => `activityChanges(first: ${1 + index}) { nodes { occurredAt } }`,
  ),
  "Aliases of grantList": aliasedPerNodeQuery(
    (index) => `grantList(text: "nobody ${index}") { totalCount }`,
  ),
  "Aliases of auditLog": aliasedPerNodeQuery(
    (index) => `auditLog(first: ${1 + index}) { nodes { action } }`,
  ),
  "Round introspection": `{ __schema { types {
    ${nest(8, "fields { type { ", "name", " } }")} } } }`,
  "Aliases of introspection": `{ ${repeatWithAliases(2_000, () => "__schema { ...all }")} }
    fragment all on __Schema { types { fields { name description args { name description } } } }`,
};

/** @param {string} variables As JSON. */
const withVariables = (variables) => `{"query":"{ __typename }","variables":${variables}}`;

/**
 * Each request's name and JSON.
 * @param {number} maxBytes The limit on a request's body.
 * @returns {string[][]}
 */
export function buildRequests(maxBytes) {
  // As many two-byte items as fit in a body beside the rest of the request.
  const pairs = Math.floor(maxBytes / 2) - 100;
  return [
    ...Object.entries(QUERIES).map(([name, query]) => [name, JSON.stringify({ query })]),
    ["Deep variables", withVariables(`{"deep":${nest(pairs, "[", "", "]")}}`)],
    ["Many variables", withVariables(`{"many":[${"0,".repeat(pairs)}0]}`)],
    ["A huge body", withVariables(`{"huge":"${"x".repeat(maxBytes * 8)}"}`)],
  ];
}
