// API keys on every transport, and what the databases' own files and dumps keep of secrets and people.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { PSQL } from "../../bench/lib/postgres.js";
import { onBothDatabases } from "./harness/databases.js";
import { runSql } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { signToken } from "./harness/server.js";
import { nodeChanged, TRANSPORTS } from "./harness/streams.js";

async function send(org, call, fields, as = org.token) {
  const query = `mutation { payload: ${call} { ${fields} userErrors { message } } }`;
  const { payload } = await org.server.graphql(as, query);
  assert.deepEqual(payload.userErrors, []);
  return payload;
}

const createKey = (org, terms = "") =>
  send(
    org,
    `apiKeyCreate(input: { organizationId: "${org.id}", name: "Sync", ${terms} })`,
    "secret apiKey { id }",
  );

/** What `pg_dump` prints, or every byte of the SQLite file, free space included. */
async function readStored({ url }) {
  if (!url.startsWith("sqlite:"))
    return execFileSync(join(dirname(PSQL), "pg_dump"), ["--dbname", url], { encoding: "latin1" });
  await runSql(url, "PRAGMA wal_checkpoint(TRUNCATE)");
  return readFileSync(url.slice("sqlite://".length), "latin1");
}

onBothDatabases((databases) => {
  for (const [transport, connect] of TRANSPORTS) {
    test(`${transport}: a key follows changes until it is revoked on another replica`, async (t) => {
      const org = await startOrganization(t, databases);
      const { secret, apiKey } = await createKey(org);
      const client = connect(t, await org.startReplica(), secret);
      const name = { query: `{ orgNode(id: "${org.rootId}") { name } }` };
      const stream = client.run(nodeChanged(org.id, (await org.read("cursor")).cursor));
      await org.rename("Seen");
      assert.equal((await stream.next()).after.name, "Seen");
      assert.deepEqual(await client.run(name).next(), { name: "Seen" });

      await send(org, `apiKeyRevoke(id: "${apiKey.id}")`, "");
      await org.rename("Not to be seen");
      await stream.endsWith("UNAUTHENTICATED");
      const { code, lost } = await client.run(name).nextOutcome();
      assert.match(code ?? lost.message, /UNAUTHENTICATED|401/);
    });

    test(`${transport}: a key's stream ends when the key does, with no write`, async (t) => {
      const org = await startOrganization(t, databases);
      const end = Date.now() + 5_000;
      const { secret } = await createKey(org, `expiresAt: "${new Date(end).toISOString()}"`);
      const client = connect(t, org.server, secret);
      const stream = client.run({
        query: `subscription { revisionChanged(organizationId: "${org.id}") }`,
      });
      const revision = await stream.next();
      await stream.endsWith("UNAUTHENTICATED");
      assert.ok(Date.now() >= end);
      assert.equal((await org.read("revision")).revision, revision);
      if (client.closed) assert.equal(await client.closed, 4403);
    });
  }

  test("neither the stored data nor the log keeps a secret, or what was erased", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_LOG: "trace" });
    const person = { sub: "subject-of-leaver", name: "Tuva Glemt", email: "tuva@example.org" };
    const [token, phone] = [signToken(org.server, person), "555 01 234"];
    const invitation = `organizationId: "${org.id}", role: ORG_ADMIN, note: "For ${person.name}"`;
    const link = await send(org, `invitationCreate(input: { ${invitation} })`, "secret");
    const { grant } = await send(
      org,
      `invitationAccept(secret: "${link.secret}")`,
      "grant { user { id } }",
      token,
    );
    const node = `parentId: "${org.rootId}", nodeType: GROUP, name: "Hers"`;
    await send(
      org,
      `nodeCreate(organizationId: "${org.id}", input: { ${node}, metadata: { phone: "${phone}" } })`,
      "",
      token,
    );
    const key = await createKey(org);
    await org.read("name", { as: key.secret });
    const personal = [...Object.values(person), phone];
    const findIn = (text, sought) => sought.filter((one) => text.includes(one));
    assert.deepEqual(findIn(await readStored(org.database), personal), personal);

    await send(org, `userErase(organizationId: "${org.id}", userId: "${grant.user.id}")`, "");
    await send(org, `metadataErase(organizationId: "${org.id}", keys: ["phone"])`, "");
    await org.server.stop();
    const idAsBlob = Buffer.from(grant.user.id.replaceAll("-", ""), "hex").toString("latin1");
    const secrets = [link, key].map(({ secret }) => secret.split("_").at(-1));
    const kept = (await readStored(org.database)) + org.server.log();
    assert.deepEqual(findIn(kept, [...personal, grant.user.id, idAsBlob, ...secrets]), []);
  });
});
