// Today's binary keeps the promises of each release under tests/released.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, describe, test } from "node:test";

import { Webhook } from "standardwebhooks";

import { describeCommands } from "../released/lib/commands.js";
import { findDifferences, findSchemaBreaks } from "../released/lib/compare.js";
import { postgresDatabases, sqliteDatabases } from "../released/lib/databases.js";
import { Installation } from "../released/lib/installation.js";
import { hashMigrations } from "../released/lib/migrations.js";
import { IDS } from "../released/lib/seed.js";
import { onPostgres } from "./harness/databases.js";
import { BINARY, OPERATOR, REPOSITORY, startServer } from "./harness/server.js";
import { ALLOW_LOOPBACK, startReceiver } from "./harness/webhooks.js";

const RECORDINGS = join(REPOSITORY, "tests/released");
const VERSIONS = readdirSync(RECORDINGS).filter((name) => /^\d/.test(name));

const read = (...path) => readFileSync(join(...path), "utf8");

/** Its database takes part in the features that came later. */
function defineFirstReleaseTests(folder, databases) {
  test("its activities have no known past, and can be closed and corrected", async (t) => {
    const database = await databases.restoreFrom(folder);
    const server = await startServer({ ORGTREE_DATABASE_URL: database.url });
    t.after(server.stop);
    const send = (query, variables) => server.graphql(server.tokenFor(OPERATOR), query, variables);
    const readOrganization = async (fields) =>
      (await send(`{ organization(slug: "fjell") { ${fields} } }`)).organization;
    const [days, total] = ['from: "2000-01-01", to: "2099-12-31"', "{ total { count minutes } }"];
    const { id, timeZone, bufdirReport, orgNodes } =
      await readOrganization(`id timeZone bufdirReport(${days}) ${total}
      orgNodes { nodes { activities { nodes { externalId nodeId kind occurredOn recordedAt recordedBy { id } } } } }`);
    const [{ recordedAt, recordedBy, ...activity }] = orgNodes.nodes.flatMap(
      (node) => node.activities.nodes,
    );
    assert.deepEqual([timeZone, recordedAt, recordedBy], ["UTC", null, null]);

    const { periodClose } = await send(
      `mutation { periodClose(organizationId: "${id}", ${days}) { period { id } } }`,
    );
    await send(
      `mutation ($activity: ActivityInput!) {
        periodReopen(id: "${periodClose.period.id}", reason: "A correction") { __typename }
        activitiesRecord(organizationId: "${id}", source: "crm", activities: [$activity]) { __typename }
      }`,
      { activity: { ...activity, count: 999 } },
    );
    assert.deepEqual(
      await readOrganization(
        `periods { report ${total} } activityChanges { nodes { before { recordedAt } after { count } } }`,
      ),
      {
        periods: [{ report: bufdirReport }],
        activityChanges: { nodes: [{ before: { recordedAt: null }, after: { count: 999 } }] },
      },
    );
  });

  test("its revisions can be taken back, and its nodes affiliated and merged by a plan", async (t) => {
    const database = await databases.restoreFrom(folder);
    const server = await startServer({ ORGTREE_DATABASE_URL: database.url });
    t.after(server.stop);
    const send = (query) => server.graphql(server.tokenFor(OPERATOR), query);
    const readOrganization = async (fields) =>
      (await send(`{ organization(slug: "fjell") { ${fields} } }`)).organization;
    async function mutate(call, fields = "") {
      const { payload } = await send(
        `mutation { payload: ${call} { ${fields} userErrors { message } } }`,
      );
      assert.deepEqual(payload.userErrors, []);
      return payload;
    }
    const tree =
      "orgNodes { nodes { path name status sortOrder metadata createdAt affiliationId } }";
    const { id, revisions } = await readOrganization("id revisions { nodes { number } }");
    assert.ok(revisions.nodes.length > 5);
    for (const { number } of revisions.nodes.slice(0, -1)) {
      await mutate(`revisionRevert(organizationId: "${id}", revision: ${number})`);
      const { asOf, ...today } = await readOrganization(
        `${tree} asOf(revision: ${number - 1}) { ${tree} }`,
      );
      assert.deepEqual(today, asOf, `revision ${number}`);
    }

    const changes = `[{ update: { id: "${IDS.Bergen}", affiliationId: "${IDS.Moss}" } },
      { merge: { id: "${IDS.Moss}", intoId: "${IDS.Ås}" } }]`;
    const input = `{ organizationId: "${id}", title: "A merger", changes: ${changes} }`;
    const { plan } = await mutate(`planSave(input: ${input})`, "plan { id }");
    await mutate(`planApply(id: "${plan.id}")`);
    assert.deepEqual(
      await readOrganization(`orgNode(id: "${IDS.Ås}") { affiliates { name } } integrity { code }`),
      {
        orgNode: { affiliates: [{ name: "Bergen" }] },
        integrity: [],
      },
    );
  });
}

function defineWebhookTest(folder, databases) {
  test("its webhook goes on from its cursor, and signs with its secret", async (t) => {
    const [database, receiver] = [await databases.restoreFrom(folder), await startReceiver(t)];
    const [cursor, secret] = (await database.run("SELECT cursor, secret FROM orgtree_webhooks;"))
      .trim()
      .split("|");
    const server = await startServer({ ORGTREE_DATABASE_URL: database.url, ...ALLOW_LOOPBACK });
    t.after(server.stop);
    const send = (query) => server.graphql(server.tokenFor(OPERATOR), query);
    const [{ id }] = (await send('{ organization(slug: "elv") { webhooks { id } } }')).organization
      .webhooks;
    await send(
      `mutation { webhookUpdate(input: { id: "${id}", url: "${receiver.url}", enabled: true }) { __typename } }`,
    );
    const { body, headers } = await receiver.post(1);
    const { after, events } = new Webhook(secret).verify(body, headers).data;
    assert.deepEqual(
      [after, events.map(({ kind }) => kind)],
      [cursor, [...Array(6).fill("CREATED"), "MOVED"]],
    );
  });
}

function defineDatabaseTests(release, databases) {
  const folder = join(release, databases.name);

  test("its database gives the recorded answers", async (t) => {
    const installation = await Installation.start(
      BINARY,
      await databases.restoreFrom(folder),
      folder,
    );
    t.after(() => installation.stop());
    const differences = [];
    for (const line of read(folder, "answers.jsonl").trimEnd().split("\n")) {
      const { name, request, answer } = JSON.parse(line);
      differences.push(...findDifferences(answer, await installation.send(request), `${name}: `));
    }
    assert.deepEqual(differences, []);
  });

  (release.endsWith("0.1.0") ? defineFirstReleaseTests : defineWebhookTest)(folder, databases);

  // This finds an edit to the column definitions that the released migrations share.
  test("its database, once migrated, has the same tables as a new one", async () => {
    const [upgraded, fresh] = [await databases.restoreFrom(folder), await databases.createEmpty()];
    for (const { url } of [upgraded, fresh])
      execFileSync(BINARY, ["migrate", "--database-url", url]);
    assert.equal(await fresh.describeTables(), await upgraded.describeTables());
  });
}

for (const version of VERSIONS) {
  const release = join(RECORDINGS, version);

  describe(`release ${version}`, () => {
    test("the schema breaks none of its clients", () => {
      const current = execFileSync(BINARY, ["schema"], { encoding: "utf8" });
      assert.deepEqual(findSchemaBreaks(read(release, "schema.graphql"), current), []);
    });

    test("its commands, flags and variables are all there", () => {
      const recorded = JSON.parse(read(release, "commands.json"));
      const current = describeCommands(BINARY);
      for (const [name, { required, flags }] of Object.entries(recorded)) {
        assert.deepEqual(findDifferences(flags, current[name]?.flags, name), []);
        const newlyRequired = current[name].required.filter((one) => !required.includes(one));
        assert.deepEqual(newlyRequired, [], name);
      }
    });

    test("its migrations are not edited", () => {
      const recorded = JSON.parse(read(release, "migrations.json"));
      assert.deepEqual(findDifferences(recorded, hashMigrations()), []);
    });

    describe("on SQLite", () => {
      const databases = sqliteDatabases();
      after(databases.remove);
      defineDatabaseTests(release, databases);
    });
    onPostgres((cluster) => defineDatabaseTests(release, postgresDatabases(cluster)));
  });
}

describe("the comparison with a release", () => {
  test("has a release to compare with", () => assert.ok(VERSIONS.includes("0.1.0")));

  test("allows new keys and new wording, and nothing else", () => {
    const recorded = { errors: [{ code: "STALE", message: "Too old." }], count: null };
    const compare = (errors, more) => findDifferences(recorded, { errors, count: null, ...more });
    assert.deepEqual(
      compare([{ code: "STALE", message: "Read it again.", hint: 1 }], { more: [] }),
      [],
    );
    assert.deepEqual(compare([{ code: "OLD", message: "Too old." }]), [
      '.errors[0].code was "STALE", and is "OLD"',
    ]);
    assert.equal(compare([{ code: "STALE" }]).length, 1);
    assert.equal(compare([...recorded.errors, ...recorded.errors]).length, 1);
    assert.deepEqual(compare(recorded.errors, { count: undefined }), [
      ".count was null, and is missing",
    ]);
  });

  test("finds a removed field and a changed default", () => {
    const schema =
      "input In { size: Int = 1 } type Query { a(first: Int = 5, in: In): Int b: Int }";
    assert.deepEqual(findSchemaBreaks(schema, schema.replace("b: Int", "b: Int! c: Int")), []);
    for (const [from, to] of [
      ["b: Int", ""],
      ["= 5", "= 6"],
      ["= 1", "= 2"],
    ]) {
      assert.equal(findSchemaBreaks(schema, schema.replace(from, to)).length, 1, from);
    }
  });
});
