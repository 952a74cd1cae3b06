// Connecting to a PostgreSQL that requires TLS.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { startPostgres } from "../../bench/lib/postgres.js";
import { createTempFolder, runOrgtree } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";

/** Writes NAME.crt and NAME.key. */
function createCertificate(cwd, name, options = "") {
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2
    -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${options}`;
  execFileSync("openssl", command.trim().split(/\s+/), { cwd, stdio: "pipe" });
}

test("verify-full accepts the right certificate, and no other", { timeout: 300_000 }, async (t) => {
  const folder = await createTempFolder(t);
  createCertificate(folder, "authority");
  createCertificate(folder, "stranger");
  createCertificate(
    folder,
    "server",
    `-CA authority.crt -CAkey authority.key
    -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE`,
  );
  const [certificate, key] = ["crt", "key"].map((kind) =>
    readFileSync(join(folder, `server.${kind}`), "utf8"),
  );
  const cluster = await startPostgres({ durable: false, tls: { certificate, key } });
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
