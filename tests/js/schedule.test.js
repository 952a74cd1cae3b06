// A scheduled plan is applied once, whenever the three replicas that look for it are killed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { onPostgres } from "./harness/databases.js";
import { assertCheckPasses, runSql, waitUntil } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";

/** Time enough to save the plans and set up the fault before the first is due. */
const LEAD_MS = 5000;

const stopAll = (replicas) => Promise.all(replicas.map((replica) => replica.stop()));

async function startThree(t, cluster) {
  const org = await startOrganization(t, cluster);
  const start = (count) => Promise.all(Array.from({ length: count }, () => org.startReplica()));
  const replicas = [org.server, ...(await start(2))];
  const query = (sql) => runSql(org.database.url, sql);

  /** Each plan creates two nodes, and adds a key to the root's metadata. */
  async function schedule(title, time) {
    const changes = [
      ...["a", "b"].map((suffix) => org.buildCreateChange(`${title} ${suffix}`)),
      { update: { id: org.rootId, metadataPatch: { [title]: true } } },
    ];
    await org.savePlan(title, changes, new Date(time).toISOString());
  }

  /** A second run would make no revision, since its changes are stored. The audit log would show it. */
  async function assertAppliedOnce(titles, on) {
    const isPending = async () =>
      (await org.read("plans(status: [SCHEDULED]) { id }", { on })).plans.length > 0;
    await waitUntil(async () => !(await isPending()));
    // Every replica looks again once a second.
    await sleep(2500);
    const { plans, revisions, auditLog, root } = await org.read(
      `plans { title status revision } revisions { nodes { number reason changeCount } }
      auditLog { nodes { action detail } } root { childCount }`,
      { on },
    );
    const made = revisions.nodes.filter(({ reason }) => reason);
    assert.deepEqual(
      made.map(({ reason, changeCount }) => [reason, changeCount]),
      titles.map((title) => [title, 3]).reverse(),
    );
    assert.deepEqual(
      plans,
      made.map(({ reason, number }) => ({ title: reason, status: "APPLIED", revision: number })),
    );
    const results = auditLog.nodes.filter(({ action }) => /^PLAN_(APPLIED|FAILED)/.test(action));
    assert.deepEqual(
      results.map(({ action, detail }) => [action, detail.title]),
      titles.map((title) => ["PLAN_APPLIED", title]).reverse(),
    );
    assert.equal(root.childCount, titles.length * 2);
    await assertCheckPasses(org.database.url);
  }
  return { replicas, start, query, schedule, assertAppliedOnce };
}

onPostgres((cluster) => {
  test("replicas that die in the middle of a plan store nothing, and the next three apply it once", async (t) => {
    const { replicas, start, query, schedule, assertAppliedOnce } = await startThree(t, cluster);
    // One replica waits in this trigger with the nodes written, and the two others wait for that one.
    await query(`CREATE TABLE hold AS SELECT 1;
      CREATE FUNCTION wait_while_held() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        WHILE EXISTS (SELECT FROM hold) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NEW; END $$;
      CREATE TRIGGER held BEFORE UPDATE ON orgtree_plans FOR EACH ROW EXECUTE FUNCTION wait_while_held()`);
    await schedule("New Year", Date.now() + LEAD_MS);
    const waiting = `SELECT string_agg(wait_event, ' ' ORDER BY lower(wait_event)) FROM pg_stat_activity
      WHERE datname = current_database() AND state = 'active'`;
    await waitUntil(async () => (await query(waiting)) === "advisory advisory PgSleep");
    await stopAll(replicas);
    await query("DELETE FROM hold; DROP TRIGGER held ON orgtree_plans");
    const stored =
      "SELECT status, (SELECT count(*) FROM organization_hierarchy_nodes) FROM orgtree_plans";
    assert.equal(await query(stored), "scheduled|1");

    const restarted = await start(3);
    await assertAppliedOnce(["New Year"], restarted[0]);
    const logged = restarted.flatMap(
      (replica) => replica.log().match(/applied a scheduled plan/g) ?? [],
    );
    assert.equal(logged.length, 1);
  });

  test("plans whose time passes while none runs are applied in order at the next start", async (t) => {
    const { replicas, start, query, schedule, assertAppliedOnce } = await startThree(t, cluster);
    const [titles, time] = [["First", "Second", "Third"], Date.now() + LEAD_MS];
    for (const [index, title] of titles.entries()) await schedule(title, time + index);
    await stopAll(replicas);
    await sleep(time + 1000 - Date.now());
    assert.equal(await query("SELECT DISTINCT status FROM orgtree_plans"), "scheduled");
    await assertAppliedOnce(titles, (await start(3))[0]);
  });

  test("each of many plans is applied once, while the replicas are killed and restarted in turn", async (t) => {
    const { replicas, start, schedule, assertAppliedOnce } = await startThree(t, cluster);
    const titles = Array.from({ length: 30 }, (_, index) => `Plan ${index}`);
    const [first, gap] = [Date.now() + 2 * LEAD_MS, 300];
    for (const [index, title] of titles.entries()) await schedule(title, first + index * gap);
    await sleep(first - Date.now());
    // A replica looks for plans as it starts, so the short lives end near that or inside a write.
    const lives = [0, 5, 10, 20, 40, 80, 700];
    await Promise.all(
      replicas.map(async (_, index) => {
        for (let turn = index; Date.now() < first + titles.length * gap; turn++) {
          await sleep(lives[turn % lives.length]);
          await replicas[index].stop();
          [replicas[index]] = await start(1);
        }
      }),
    );
    await assertAppliedOnce(titles, replicas[0]);
  });
});
