// Recorders of activity beside each other, and beside other writers. A trigger pauses a recorder in
// mid-transaction, so nothing here depends on timing.

import assert from "node:assert/strict";
import { test } from "node:test";

import { onPostgres } from "./harness/databases.js";
import { openSqlSession, runSql, waitUntil } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";

/** An activity of the kind `pause` waits, before it is stored, until `resumed` has a row. */
const PAUSE = `
  CREATE TABLE resumed ();
  CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    WHILE NOT EXISTS (SELECT FROM resumed) LOOP PERFORM pg_sleep(0.01); END LOOP;
    RETURN NEW;
  END $$;
  CREATE TRIGGER pause BEFORE INSERT ON activities
    FOR EACH ROW WHEN (NEW.kind = 'pause') EXECUTE FUNCTION pause()`;

const RECORD = `mutation ($id: ID!, $entries: [ActivityInput!]!) {
  activitiesRecord(organizationId: $id, source: "app", activities: $entries) { userErrors { code } }
}`;

async function start(t, cluster) {
  const org = await startOrganization(t, cluster);
  const sql = (text) => runSql(org.database.url, text);
  const changes = ["A", "B"].map((name) => org.buildCreateChange(name));
  await Promise.all([org.apply(changes), sql(PAUSE)]);
  const [a, b] = changes.map((change) => change.create.id);

  /** Resolves to the codes of the refusal. */
  async function record(externalId, nodeId, { kind = "tur", on = org.server, as } = {}) {
    const entries = [{ externalId, nodeId, kind, occurredOn: "2026-06-01" }];
    const { activitiesRecord } = await on.graphql(as ?? org.token, RECORD, { id: org.id, entries });
    return activitiesRecord.userErrors.map(({ code }) => code);
  }
  const waitFor = (event, count) =>
    waitUntil(async () => {
      const waiting = `SELECT count(*) FROM pg_stat_activity
        WHERE datname = current_database() AND wait_event = '${event}'`;
      return Number(await sql(waiting)) === count;
    });
  /** Returns a function that resumes it, and gives its result. */
  async function recordAndPause(externalId, nodeId, as) {
    const recording = record(externalId, nodeId, { kind: "pause", as });
    await waitFor("PgSleep", 1);
    return () => sql("INSERT INTO resumed DEFAULT VALUES").then(() => recording);
  }
  return { org, sql, a, b, record, recordAndPause, waitFor };
}

onPostgres((cluster) => {
  test("a recorder does not wait for another, on the same server or on a replica", async (t) => {
    const { org, sql, a, record, recordAndPause } = await start(t, cluster);
    const resume = await recordAndPause("1", a);
    assert.deepEqual(await record("2", a), []);
    assert.deepEqual(await record("3", a, { on: await org.startReplica() }), []);
    assert.equal(await sql("SELECT count(*) FROM activities"), "2");
    assert.deepEqual(await resume(), []);
  });

  test("a delete waits for the recorders before it, and those after it do not pass it", async (t) => {
    const { org, a, b, record, recordAndPause, waitFor } = await start(t, cluster);
    const [deleter, other] = [await org.startReplica(), await org.startReplica()];
    const resume = await recordAndPause("1", a);
    const deleting = org.apply([{ delete: { id: b } }], deleter);
    await waitFor("advisory", 1);
    const late = ["2", "3", "4"].map((id) => record(id, b, { on: other }));
    // Only one of the three waits in the database, so that they do not take up the pool.
    await waitFor("advisory", 2);

    assert.deepEqual(await resume(), []);
    await deleting;
    assert.deepEqual(await Promise.all(late), [["NOT_FOUND"], ["NOT_FOUND"], ["NOT_FOUND"]]);
  });

  test("a node is not deleted under a recorder", async (t) => {
    const { org, a, recordAndPause, waitFor } = await start(t, cluster);
    const replica = await org.startReplica();
    const resume = await recordAndPause("1", a);
    const refused = assert.rejects(org.apply([{ delete: { id: a } }], replica), /activit/);
    await waitFor("advisory", 1);
    assert.deepEqual(await resume(), []);
    await refused;
  });

  test("a node that a script deletes under a recorder is not found", async (t) => {
    const { sql, a, recordAndPause } = await start(t, cluster);
    const resume = await recordAndPause("1", a);
    await sql(`DELETE FROM organization_hierarchy_nodes WHERE id = '${a}'`);
    assert.deepEqual(await resume(), ["NOT_FOUND"]);
  });

  test("a recorder does not replace what another has just stored outside its scope", async (t) => {
    const { org, sql, a, b, record, recordAndPause } = await start(t, cluster);
    await org.grant("kari", "COORDINATOR", a);
    const resume = await recordAndPause("1", a, org.server.tokenFor("kari"));
    assert.deepEqual(await record("1", b), []);
    assert.deepEqual(await resume(), ["EXTERNAL_ID_TAKEN"]);
    assert.equal(await sql("SELECT node_id, kind FROM activities"), `${b}|tur`);
  });

  test("a delete spares an activity that has just left the caller's scope", async (t) => {
    const { org, sql, a, b, record, waitFor } = await start(t, cluster);
    await Promise.all([org.grant("kari", "COORDINATOR", a), record("1", a)]);
    const move = `BEGIN; UPDATE activities SET node_id = '${b}'`;
    const finish = await openSqlSession(t, org.database.url, move);
    const deleting = org.server.graphql(
      org.server.tokenFor("kari"),
      `mutation { activitiesDelete(organizationId: "${org.id}", source: "app", externalIds: ["1"]) {
        affected } }`,
    );
    await waitFor("transactionid", 1);
    await finish("COMMIT");
    assert.equal((await deleting).activitiesDelete.affected, 0);
    assert.equal(await sql("SELECT node_id FROM activities"), b);
  });
});
