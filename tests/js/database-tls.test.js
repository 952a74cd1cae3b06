// Connecting to a PostgreSQL that requires TLS.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { startPostgres } from "../../bench/lib/postgres.js";
import { createAuthority } from "./harness/certificates.js";
import { createTempFolder, runOrgtree } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";

test("verify-full accepts the right certificate, and no other", { timeout: 300_000 }, async (t) => {
  const folder = await createTempFolder(t);
  const tls = createAuthority(folder, "authority").certifyLocalhost();
  createAuthority(folder, "stranger");
  const cluster = await startPostgres({ durable: false, tls });
  t.after(cluster.remove);
  const byAddress = (await cluster.createDatabase()).url;
  const byName = byAddress.replace("127.0.0.1", "localhost");
  const verifyFullWith = (name) => `?sslmode=verify-full&sslrootcert=${join(folder, name)}.crt`;

  const url = byName + verifyFullWith("authority");
  const org = await startOrganization(t, { createDatabase: () => ({ url }) });
  assert.deepEqual(await org.read("root { name }"), { root: { name: "Root" } });

  for (const [refused, reason] of [
    [byName + verifyFullWith("stranger"), /UnknownIssuer/],
    [byAddress + verifyFullWith("authority"), /not valid for name/],
    [`${byName}?sslmode=disable`, /no encryption/],
  ]) {
    const { status, stderr } = await runOrgtree(["migrate"], refused);
    assert.equal(status, 1, refused);
    assert.match(stderr, reason);
  }
});
