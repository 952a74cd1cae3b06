// The targets for a tenant that has grown: many grants, and many who record at once.

import assert from "node:assert/strict";

import { buildTreeCsv, YEAR } from "../../dataset.js";
import { formatNumber } from "../../lib/report.js";
import { timeQuery } from "./http.js";
import { compareVariants } from "./ratios.js";

/**
 * @typedef {import("./ratios.js").Case} Case
 * @typedef {import("./ratios.js").Variant} Variant
 */

const RECORDERS = 8;
const [LISTS_PER_RECORDER, ACTIVITIES_PER_LIST] = [10, 20];

const GRANT = `mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { grant { id } } }`;
const RECORD = `mutation ($id: ID!, $activities: [ActivityInput!]!) {
  activitiesRecord(organizationId: $id, source: "app", activities: $activities) { affected }
}`;

/** @type {Case} */
export async function measureGrant({ quick, sql, importTree, serve }) {
  const counts = [quick ? 1_000 : 20_000, 10];
  for (const count of counts) {
    await importTree(`grants-${count}`, buildTreeCsv());
    await sql.run(`
      WITH added AS (
        INSERT INTO users (id, subject)
        SELECT gen_random_uuid(), '${count}-' || n FROM generate_series(1, ${count}) AS n RETURNING id
      )
      INSERT INTO grants (id, organization_id, user_id, role)
      SELECT added.id, organizations.id, added.id, 'peer_mentor'
      FROM added, organizations WHERE slug = 'grants-${count}';`);
  }
  const [server, replica] = [await serve(), await serve()];

  /** @type {(count: number) => Promise<Variant>} */
  async function createVariant(count) {
    const { id, organizationId } = await server.findNode(`grants-${count}`, 1);
    return async (round) => {
      const subject = `new-${count}-${round}`;
      const reader = { url: replica.url, token: replica.tokenFor(subject) };
      const input = { organizationId, subject, role: "COORDINATOR", nodeId: id };
      const write = await timeQuery(server, GRANT, { input });
      const read = await timeQuery(reader, "query ($id: ID!) { orgNode(id: $id) { id } }", { id });
      assert.equal(read.data.orgNode.id, id);
      return write.ms + read.ms;
    };
  }

  const options = { rounds: quick ? 5 : 60, limit: 2, against: "the same among few" };
  const result = await compareVariants(await Promise.all(counts.map(createVariant)), options);
  const label = `Giving one of ${formatNumber(counts[0])} grants, and reading on another replica`;
  return { label, ...result };
}

/** @type {Case} */
export async function measureRecorders({ quick, importTree, serve }) {
  const ownSlugs = Array.from({ length: RECORDERS }, (_, index) => `own-${index}`);
  for (const slug of ["shared", ...ownSlugs]) await importTree(slug, buildTreeCsv());
  const server = await serve();

  /** @type {(slugs: string[]) => Promise<Variant>} */
  async function createVariant(slugs) {
    const nodes = await Promise.all(slugs.map((slug, index) => server.findNode(slug, 100 + index)));
    /** @type {(node: Record<string, string>, round: number) => Promise<void>} */
    async function record({ id: nodeId, organizationId }, round) {
      for (let list = 0; list < LISTS_PER_RECORDER; list++) {
        const activities = Array.from({ length: ACTIVITIES_PER_LIST }, (_, index) => {
          const externalId = [nodeId, round, list, index].join();
          return { externalId, nodeId, kind: "tur", occurredOn: YEAR.from };
        });
        const { data } = await timeQuery(server, RECORD, { id: organizationId, activities });
        assert.equal(data.activitiesRecord.affected, ACTIVITIES_PER_LIST);
      }
    }
    return async (round) => {
      const started = performance.now();
      await Promise.all(nodes.map((node) => record(node, round)));
      return performance.now() - started;
    };
  }

  const variants = await Promise.all([ownSlugs.map(() => "shared"), ownSlugs].map(createVariant));
  const options = { rounds: quick ? 2 : 30, limit: 1.2, against: "the same, each in its own" };
  const label = `${RECORDERS} recorders in one organization`;
  return { label, ...(await compareVariants(variants, options)) };
}
