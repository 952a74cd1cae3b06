// GraphQL requests that are each past a default limit, on the tree of dataset.js.

import { YEAR } from "../dataset.js";

export const SLUG = "bench";
/** The tree has at least this many, so that `asOf` has different ones to build. */
export const REVISIONS = 100;

const ALIASES = 200;
const PERIOD = `from: "${YEAR.from}", to: "${YEAR.to}"`;

/** @type {(count: number, each: (at: number) => string) => string} */
const times = (count, each) => Array.from({ length: count }, (_, at) => each(at)).join(" ");

/** @type {(count: number, field: (at: number) => string) => string} */
export const aliases = (count, field) => times(count, (at) => `a${at}: ${field(at)}`);

/** @type {(count: number, open: string, middle: string, close: string) => string} */
export const nested = (count, open, middle, close) =>
  open.repeat(count) + middle + close.repeat(count);

/** @param {string} fields */
const ofOrganization = (fields) => `{ organization(slug: "${SLUG}") { ${fields} } }`;

/** @param {string} fields */
const ofEachNode = (fields) => ofOrganization(`orgNodes { nodes { ${fields} } }`);

/** @param {(at: number) => string} field One of an organization's, asked by way of each node. */
const repeated = (field) => ofEachNode(`organization { ${aliases(ALIASES, field)} }`);

/** A period of its own for each alias, so that no sum can be used twice. @param {number} at */
function period(at) {
  const last = new Date(Date.parse(YEAR.to) - at * 86_400_000).toISOString().slice(0, 10);
  return `from: "${YEAR.from}", to: "${last}"`;
}

/** @type {(type: string, leaf: string, twice: (spread: string) => string) => string} */
function doubling(type, leaf, twice) {
  const steps = times(30, (at) => `fragment f${at} on ${type} { ${twice(`...f${at + 1}`)} }`);
  return `${steps} fragment f30 on ${type} { ${leaf} }`;
}

const QUERIES = {
  "Round children and parent": ofOrganization(
    `root { ${nested(8, "children { parent { ", "name", " } }")} }`,
  ),
  "Aliases of a field": ofEachNode(aliases(4_000, () => "id")),
  "A long alias": ofEachNode(`${"a".repeat(60_000)}: id`),
  "Fragments that double": `{ ...f0 } ${doubling("Query", "__typename", (it) => `${it} ${it}`)}`,
  "Fragments that double under aliases":
    ofOrganization("root { ...f0 }") +
    doubling("OrgNode", "name", (it) => aliases(2, () => `parent { ${it} }`)),
  "Deep selections": ofOrganization(`root { ${nested(7_000, "parent{", "id", "}")} }`),
  "A deep argument": `{ orgNode(id: ${nested(30_000, "[", "", "]")}) { id } }`,
  "Aliases of search": repeated((at) => `search(text: "nowhere ${at}") { id }`),
  "Aliases of totalCount": repeated(
    (at) => `orgNodes(filter: { depth: [${at % 3}] }) { totalCount }`,
  ),
  "Aliases of asOf": repeated((at) => `asOf(revision: ${1 + (at % REVISIONS)}) { root { name } }`),
  "Aliases of history": ofEachNode(
    aliases(ALIASES, (at) => `history(first: ${1 + at}) { nodes { revision } }`),
  ),
  "Aliases of activity": ofEachNode(
    aliases(ALIASES, (at) => `activity(${period(at)}) { subtree { count } }`),
  ),
  "Aliases of activity, one period": ofEachNode(
    aliases(ALIASES * 2, () => `activity(${PERIOD}) { subtree { count } }`),
  ),
  "Aliases of bufdirReport": repeated((at) => `bufdirReport(${period(at)}) { total { count } }`),
  "Round introspection": `{ __schema { types {
    ${nested(8, "fields { type { ", "name", " } }")} } } }`,
  "Aliases of introspection": `{ ${aliases(2_000, () => "__schema { ...all }")} }
    fragment all on __Schema { types { fields { name description args { name description } } } }`,
};

/** @param {string} variables As JSON. */
const withVariables = (variables) => `{"query":"{ __typename }","variables":${variables}}`;

/**
 * Each request's name and JSON.
 * @param {number} mostBytes The limit on a request's body.
 * @returns {string[][]}
 */
export function requests(mostBytes) {
  // What fills a body and still leaves room for the rest of the request.
  const pairs = Math.floor(mostBytes / 2) - 100;
  return [
    ...Object.entries(QUERIES).map(([name, query]) => [name, JSON.stringify({ query })]),
    ["Deep variables", withVariables(`{"deep":${nested(pairs, "[", "", "]")}}`)],
    ["Many variables", withVariables(`{"many":[${"0,".repeat(pairs)}0]}`)],
    ["A huge body", withVariables(`{"huge":"${"x".repeat(mostBytes * 8)}"}`)],
  ];
}
