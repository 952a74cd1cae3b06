// The same recordings on today's server and on one that leaves no trace.

import assert from "node:assert/strict";

import { YEAR } from "../dataset.js";
import { timeRequest } from "../year.js";

/** @typedef {import("../year.js").Year} Year */

const TARGET = 1.3;
/** The length of a list, and how many such lists a round sends. */
const SIZES = [
  [1, 100],
  [1_000, 5],
];
/** Each list is sent three times, with this count. */
const STEPS = /** @type {const} */ ([
  ["new", 1],
  ["unchanged", 1],
  ["corrected", 2],
]);
const RECORD = `mutation ($id: ID!, $activities: [ActivityInput!]!) {
  activitiesRecord(organizationId: $id, source: "app", activities: $activities) { affected }
}`;

/**
 * @param {Year[]} years Today's, and the baseline.
 * @param {number} rounds
 * @returns {Promise<import("../periods.js").Comparison[]>}
 */
export async function measureRecording(years, rounds) {
  const recorders = await Promise.all(years.map(createRecorder));
  const comparisons = [];
  let sent = 0;
  for (const [length, lists] of SIZES) {
    const times = STEPS.map(() => recorders.map(() => /** @type {number[]} */ ([])));
    // The first round warms up.
    for (let list = -lists; list < rounds * lists; list++, sent += length) {
      for (const [step, [, count]] of STEPS.entries()) {
        for (const side of list % 2 ? [0, 1] : [1, 0]) {
          const ms = await recorders[side](sent, length, count);
          if (list >= 0) times[step][side].push(ms);
        }
      }
    }
    for (const [step, [state]] of STEPS.entries()) {
      const name = `Recording ${length.toLocaleString("en")} ${state}`;
      comparisons.push({ name, times: times[step][0], others: times[step][1], target: TARGET });
    }
  }
  return comparisons;
}

/**
 * An integration, which records a list of activities that are numbered from `first`.
 * @type {(year: Year) => Promise<(first: number, length: number, count: number) => Promise<number>>}
 */
async function createRecorder({ server, token }) {
  const query = '{ organization(slug: "bench") { id orgNodes { nodes { id externalId } } } }';
  const { id, orgNodes } = (await server.graphql(token, query)).organization;
  const nodes = orgNodes.nodes.filter((/** @type {any} */ node) => node.externalId);
  const grant = `organizationId: "${id}", subject: "app", role: INTEGRATION`;
  await server.graphql(token, `mutation { grantCreate(input: { ${grant} }) { __typename } }`);
  const caller = { server, token: server.tokenFor("app") };
  return async (first, length, count) => {
    const activities = Array.from({ length }, (_, index) => {
      const [number, occurredOn] = [first + index, YEAR.to];
      const [nodeId, kind] = [nodes[number % nodes.length].id, `kind ${number % 5}`];
      return {
        externalId: `r${number}`,
        nodeId,
        kind,
        occurredOn,
        count,
        participants: 4,
        minutes: 60,
      };
    });
    const { ms, data } = await timeRequest(caller, RECORD, { id, activities });
    assert.equal(data.activitiesRecord.affected, length);
    return ms;
  };
}
