// What it costs a region's coordinator that her grant covers the region's affiliates.

import assert from "node:assert/strict";

import { buildTreeCsv } from "../tenants.js";
import { timeQuery } from "./http.js";
import { compareVariants } from "./ratios.js";
import { RENAME } from "./trees.js";

const REGION_COUNT = 9;
const NODES = "{ nodes { id name nodeType depth } }";
const BY_REGION = `query ($id: ID!) { orgNode(id: $id) { subtree ${NODES} affiliates { subtree ${NODES} } } }`;
const WHOLE_SCOPE = `query ($organizationId: ID!) { organization(id: $organizationId) { orgNodes ${NODES} } }`;

/** @type {import("./ratios.js").Case} */
export const measureAffiliateRead = (environment) =>
  compareWithAdmin(environment, BY_REGION, false);
/** @type {import("./ratios.js").Case} */
export const measureAffiliateList = (environment) =>
  compareWithAdmin(environment, WHOLE_SCOPE, false);
/** @type {import("./ratios.js").Case} */
export const measureAffiliateReadAfterChange = (environment) =>
  compareWithAdmin(environment, BY_REGION, true);

/**
 * The admin always asks by the region, which is the shortest way for one who sees every node.
 * @param {import("./environment.js").Environment} environment
 * @param {string} query The coordinator's.
 * @param {boolean} isAfterChange Whether each read is the first of a new revision.
 */
async function compareWithAdmin({ quick, importTree, serve }, query, isAfterChange) {
  await importTree("bench", addAffiliations(buildTreeCsv()));
  const server = await serve({ ORGTREE_RESPONSE_CACHE_MB: "0" });
  const [{ id, organizationId }, root] = await Promise.all(
    ["R1", "F"].map((key) => server.findNode("bench", key)),
  );
  const expected = listNodes(await server.runQuery(BY_REGION, { id }));
  let renames = 0;

  /** @type {(query: string, grant: { role: string } & Record<string, unknown>) => Promise<import("./ratios.js").Variant>} */
  async function createVariant(query, grant) {
    const give =
      "mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { grant { id } } }";
    await server.runQuery(give, { input: { organizationId, subject: grant.role, ...grant } });
    const caller = { url: server.url, token: server.tokenFor(grant.role) };
    return async () => {
      if (isAfterChange)
        await server.runQuery(RENAME, { id: root.id, name: `Forbundet ${++renames}` });
      const { ms, data } = await timeQuery(caller, query, { id, organizationId });
      assert.deepEqual(listNodes(data), expected);
      return ms;
    };
  }
  const variants = [
    await createVariant(query, { role: "COORDINATOR", nodeId: id, withAffiliates: true }),
    await createVariant(BY_REGION, { role: "ORG_ADMIN" }),
  ];
  const rounds = quick ? 50 : isAfterChange ? 500 : 2_000;
  const how =
    query === WHOLE_SCOPE ? ", as `orgNodes`" : isAfterChange ? ", first after a change" : "";
  return {
    label: `A coordinator with affiliates reading her ${expected.length} nodes${how}`,
    ...(await compareVariants(variants, { rounds, limit: 1.5, against: "an admin's time" })),
  };
}

/**
 * The chapters of the associations go to the regions in turn.
 * @param {string} csv
 */
function addAffiliations(csv) {
  const [header, ...rows] = csv.trimEnd().split("\n");
  const affiliated = rows.map(
    (row, index) => `${row},${/^L\d+-/.test(row) ? `R${1 + (index % REGION_COUNT)}` : ""}`,
  );
  return [`${header},affiliation_external_id`, ...affiliated].join("\n");
}

/** @type {(value: any) => string[]} The nodes anywhere in an answer, in a form that can be compared. */
function listNodes(value) {
  return (value.id ? [JSON.stringify(value)] : Object.values(value).flatMap(listNodes)).sort();
}
