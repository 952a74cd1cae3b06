// Closing a year and listing the silent chapters against the bare query, and the closed report against
// the live one.

import assert from "node:assert/strict";

import { DAYS, readTotals, REPORT_FIELDS, timeRequest } from "../year.js";

/** @typedef {import("../year.js").Year} Year */

const SILENT_CHAPTERS = 100;
/** So many nodes are renamed after the closing, and the closed report must put their names back. */
const RENAMED_NODES = 300;

/** @type {(year: Year, rounds: number) => Promise<import("../periods.js").Comparison[]>} */
export async function measureClosing(year, rounds) {
  /** @param {string} fields */
  async function read(fields) {
    const { ms, data } = await timeRequest(year, `{ organization(slug: "bench") { ${fields} } }`);
    return { ms, ...data.organization };
  }
  /** @type {(call: string, fields?: string, declared?: string, variables?: object) => Promise<any>} */
  async function mutate(call, fields = "", declared = "", variables = {}) {
    const query = `mutation ${declared} { payload: ${call} { ${fields} userErrors { message } } }`;
    const { ms, data } = await timeRequest(year, query, variables);
    assert.deepEqual(data.payload.userErrors, []);
    return { ms, ...data.payload };
  }
  const { id, orgNodes } = await read("id orgNodes { nodes { id } }");
  /** @param {object[]} changes */
  const apply = (changes) =>
    mutate(
      `changesApply(organizationId: "${id}", changes: $changes)`,
      "",
      "($changes: [ChangeInput!]!)",
      { changes },
    );
  /** @type {{ id: string }[]} */
  const nodes = orgNodes.nodes;
  const create = { parentId: nodes[1].id, nodeType: "LOCAL_CHAPTER" };
  await apply(
    Array.from({ length: SILENT_CHAPTERS }, (_, n) => ({
      create: { ...create, name: `Silent ${n}` },
    })),
  );

  /** @type {Record<"bare" | "silent" | "close" | "live" | "closed", number[]>} */
  const times = { bare: [], silent: [], close: [], live: [], closed: [] };
  // Round 0 warms up.
  for (let round = 0; round <= rounds; round++) {
    const bare = await year.timeBareQuery();
    const silent = await read(
      `nodesWithoutActivity(${DAYS}) { nodes { name externalId metadata parent { name } } }`,
    );
    assert.equal(silent.nodesWithoutActivity.nodes.length, SILENT_CHAPTERS);
    const live = await read(`bufdirReport(${DAYS}) ${REPORT_FIELDS}`);
    const close = await mutate(`periodClose(organizationId: "${id}", ${DAYS})`, "period { id }");
    await apply(
      nodes.slice(-RENAMED_NODES).map(({ id }) => ({ update: { id, name: `Renamed ${round}` } })),
    );
    const closed = await read(`periods(id: "${close.period.id}") { report ${REPORT_FIELDS} }`);
    assert.deepEqual(closed.periods[0].report, live.bufdirReport);
    assert.deepEqual(readTotals(live.bufdirReport), bare.totals);
    await mutate(`periodReopen(id: "${close.period.id}", reason: "The next round")`);
    if (round === 0) continue;
    for (const [name, { ms }] of Object.entries({ bare, silent, close, live, closed }))
      times[/** @type {keyof typeof times} */ (name)].push(ms);
  }
  return [
    { name: "Closing", times: times.close, others: times.bare, target: 2 },
    { name: "The silent chapters", times: times.silent, others: times.bare, target: 2 },
    { name: "The closed report", times: times.closed, others: times.live, target: 0.2 },
  ];
}
