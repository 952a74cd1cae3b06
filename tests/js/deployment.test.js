// What docker-compose.yml describes, as plain processes: PostgreSQL, two replicas and nginx.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { test } from "node:test";

import { onPostgres } from "./harness/databases.js";
import { fetchStatus, waitUntil } from "./harness/faults.js";
import { assertNothingIsLost } from "./harness/load.js";
import { startOrganization } from "./harness/organization.js";
import { startProxy } from "./harness/proxy.js";
import { OPERATOR, REPOSITORY, signToken } from "./harness/server.js";

async function deploy(t, cluster, settings) {
  const org = await startOrganization(t, cluster, settings);
  const replicas = [org.server, await org.startReplica()];
  return { org, replicas, proxy: await startProxy(t, replicas) };
}

onPostgres((cluster) => {
  test("the proxy uses both replicas, passes a large import and hides the metrics", async (t) => {
    const { org, replicas, proxy } = await deploy(t, cluster);
    assert.equal(await fetchStatus(replicas[0], "/metrics"), 200);
    assert.equal(await fetchStatus(proxy, "/metrics"), 404);
    assert.equal(await fetchStatus(proxy, "/playground?private"), 200);

    // Larger than a GraphQL request may be.
    const file = JSON.stringify([{ id: org.rootId, name: "Root" }]) + " ".repeat(10 << 20);
    const response = await fetch(`${proxy.url}/organizations/${org.id}/import?dry-run`, {
      method: "POST",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${org.token}` },
      body: file,
    });
    assert.equal(response.status, 200, await response.text());

    const id = response.headers.get("x-request-id");
    await waitUntil(async () => (await proxy.log()).includes(`"request_id":"${id}"`));
    const log = await proxy.log();
    for (const { url } of replicas)
      assert.ok(log.includes(`"replica":"${new URL(url).host}"`), log);
    assert.doesNotMatch(log, /private/);

    // Restarting one after the other fails no request.
    for (const replica of replicas) {
      await replica.kill("SIGTERM");
      for (let count = 0; count < 8; count++) await org.rename(`Name ${count}`, proxy);
      await org.startReplica({ ORGTREE_LISTEN: new URL(replica.url).host });
    }
  });

  test("a refusal reaches the client though its large body is still being sent", async (t) => {
    const settings = { ORGTREE_MAX_REQUEST_MB: "1", ORGTREE_MAX_IMPORT_MB: "1" };
    const { org, proxy } = await deploy(t, cluster, settings);
    const expired = org.server.tokenFor("kari", "0s");
    const body = JSON.stringify({ query: "{ __typename }" }) + " ".repeat(6 << 20);
    async function post(path, token, type = "application/json", { url } = proxy) {
      const headers = { "Content-Type": type, Authorization: `Bearer ${token}` };
      const response = await fetch(url + path, { method: "POST", headers, body });
      await response.json();
      return response.status;
    }
    const importPath = `/organizations/${org.id}/import`;
    for (const [status, ...request] of [
      [401, "/graphql", expired],
      [401, importPath, expired],
      [413, "/graphql", org.token],
      [413, importPath, org.token],
      [415, "/graphql", org.token, "text/plain"],
      [404, importPath, org.server.tokenFor("stranger")],
    ]) {
      for (let count = 0; count < 5; count++) assert.equal(await post(...request), status);
    }

    const limited = await org.startReplica({ ORGTREE_RATE_LIMIT: "1" });
    const limitedProxy = await startProxy(t, [limited, limited]);
    const burst = Array.from({ length: 20 }, () =>
      post("/graphql", org.token, undefined, limitedProxy),
    );
    assert.deepEqual(new Set(await Promise.all(burst)), new Set([413, 429]));
  });

  test("a token of 32 KB passes the proxy", async (t) => {
    const { org, proxy } = await deploy(t, cluster);
    const groups = Array.from({ length: 610 }, () => randomUUID());
    const token = signToken(org.server, { sub: OPERATOR, groups });
    assert.ok(token.length > 31_500 && token.length <= 32_768, String(token.length));
    assert.deepEqual(await org.read("name", { on: proxy, as: token }), { name: "Test" });
  });

  test("the image's health check fails while the database is down", async (t) => {
    const { server } = await startOrganization(t, cluster);
    const env = { ORGTREE_LISTEN: new URL(server.url).host };
    const check = () => spawnSync(join(REPOSITORY, "deploy/healthcheck"), { env }).status;
    assert.equal(check(), 0);
    await cluster.stop();
    t.after(cluster.start);
    assert.equal(check(), 1);
  });

  test("no acknowledged write or event is lost to restarts, SIGTERM or SIGKILL", async (t) => {
    const { org, replicas, proxy } = await deploy(t, cluster);
    async function restartReplica(index, signal) {
      assert.equal(await replicas[index].kill(signal), signal === "SIGTERM" ? 0 : null);
      replicas[index] = await org.startReplica({
        ORGTREE_LISTEN: new URL(replicas[index].url).host,
      });
    }
    const faults = [
      () => cluster.restart(),
      () => restartReplica(0, "SIGTERM"),
      () => restartReplica(1, "SIGKILL"),
      () => cluster.stop("immediate").then(cluster.start),
      () => restartReplica(0, "SIGKILL"),
      () => restartReplica(1, "SIGTERM"),
    ];
    await assertNothingIsLost(t, { org, replicas, proxy }, faults);
  });
});
