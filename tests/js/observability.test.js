// What the log and the metrics report, and that they leak no private data.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { onBothDatabases } from "./harness/databases.js";
import { fetchMetrics, waitUntil } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { REPOSITORY } from "./harness/server.js";
import { nodeChanged, TRANSPORTS } from "./harness/streams.js";

/** A marker in every value that must not leak. */
const PRIVATE = "hushhush";

async function post(org, query, headers = {}) {
  const response = await fetch(`${org.server.url}/graphql`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      Authorization: `Bearer ${org.token}`,
      ...headers,
    },
    body: JSON.stringify({ query }),
  });
  await response.arrayBuffer();
  return response.headers.get("x-request-id");
}

/** Sends private values over every transport, in requests that succeed and in some that fail. */
async function sendPrivateValues(t, org) {
  const { cursor } = await org.read("cursor");
  await org.apply([org.buildCreateChange(PRIVATE, { metadata: { [PRIVATE]: PRIVATE } })]);
  await org.grant(PRIVATE, "ORG_ADMIN");
  for (const [, connect] of TRANSPORTS) {
    const operation = nodeChanged(org.id, cursor, "after { name }");
    assert.equal(
      (await connect(t, org.server, org.token).run(operation).next()).after.name,
      PRIVATE,
    );
    await connect(t, org.server, PRIVATE).run(operation).nextOutcome();
  }
  await post(org, `query ${PRIVATE} { ${PRIVATE} }`);
  await post(org, "{ __typename }", { Authorization: `Bearer ${PRIVATE}` });
  for (const path of [`/${PRIVATE}`, `/organizations/${org.id}/export?${PRIVATE}`]) {
    const headers = { Authorization: `Bearer ${org.token}` };
    await (await fetch(org.server.url + path, { headers })).arrayBuffer();
  }
}

onBothDatabases((databases) => {
  test("a write and a failure are logged under the id that the caller gets", async (t) => {
    const org = await startOrganization(t, databases, { ORGTREE_LOG_FORMAT: "json" });
    const rename = `mutation { nodeUpdate(input: { id: "${org.rootId}", name: "New" }) { applied } }`;
    const read = await post(org, "{ __typename }");
    assert.equal(await post(org, rename, { "X-Request-Id": "from-proxy" }), "from-proxy");
    const failed = await post(org, "{ unknown }", { "X-Request-Id": 'not "plain"' });
    assert.match(failed, /^[0-9a-f]{32}$/);
    await org.server.kill("SIGTERM");

    const lines = org.server
      .log()
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    const findLogEntries = (id) =>
      lines
        .filter(({ span }) => span?.request_id === id)
        .map(({ method, route, status, error }) => [method, route, status, error]);
    assert.deepEqual(findLogEntries(read), []);
    assert.deepEqual(findLogEntries("from-proxy"), [["POST", "/graphql", 200, undefined]]);
    assert.deepEqual(findLogEntries(failed), [
      ["POST", "/graphql", 200, "GRAPHQL_VALIDATION_FAILED"],
    ]);
  });

  for (const filter of ["warn,orgtree=trace", "trace"]) {
    test(`the log has no token, password or metadata with ORGTREE_LOG=${filter}`, async (t) => {
      const url = (await databases.createDatabase()).url.replace("@", `:${PRIVATE}@`);
      const org = await startOrganization(
        t,
        { createDatabase: () => ({ url }) },
        {
          ORGTREE_LOG: filter,
        },
      );
      await sendPrivateValues(t, org);
      await org.server.kill("SIGTERM");
      const lines = org.server.log().split("\n");
      assert.ok(lines.some((line) => /orgtree::sql.*INSERT/.test(line)));
      const secrets = [PRIVATE, org.token.split(".")[2], org.server.secret];
      const leakingLines = lines.filter((line) => secrets.some((secret) => line.includes(secret)));
      assert.deepEqual(
        leakingLines.map((line) => line.slice(0, 200)),
        [],
      );
    });
  }

  test("the metrics count requests, errors, cache use and subscribers", async (t) => {
    const org = await startOrganization(t, databases);
    const { cursor } = await org.read("cursor");
    const before = await fetchMetrics(org.server);
    await org.read("root { name }");
    await org.rename("Counted");
    await post(org, "{ __typename }", { Authorization: "Bearer wrong" });
    const after = await fetchMetrics(org.server);
    const growth = (series) => after[series] - (before[series] ?? 0);
    assert.equal(growth('http_requests_total{route="/graphql",status="200"}'), 2);
    assert.equal(growth('http_requests_total{route="/graphql",status="401"}'), 1);
    assert.equal(growth('http_request_duration_seconds_count{route="/graphql"}'), 3);
    assert.equal(growth('errors_total{code="UNAUTHENTICATED"}'), 1);
    assert.ok(growth('cache_lookups_total{cache="tree",result="hit"}') > 0);
    assert.ok(after['cache_bytes{cache="tree"}'] > 0);
    assert.equal(after['database_connections{state="max"}'], 10);
    assert.equal(after.subscribers, 0);

    const clients = TRANSPORTS.map(([, connect]) => connect(t, org.server, org.token));
    const streams = clients.map((client) => client.run(nodeChanged(org.id, cursor)));
    for (const stream of streams) await stream.next();
    await org.rename("Followed");
    for (const stream of streams) await stream.next();
    await waitUntil(async () => (await fetchMetrics(org.server)).subscriber_lag_revisions === 0);
    const following = await fetchMetrics(org.server);
    assert.equal(following.subscribers, TRANSPORTS.length);
    assert.ok(following.event_delay_seconds_count >= 2);
    for (const client of clients) client.drop();
    await waitUntil(async () => (await fetchMetrics(org.server)).subscribers === 0);
  });

  test("the manual lists exactly the metrics and labels that are served", async (t) => {
    const org = await startOrganization(t, databases);
    const page = readFileSync(join(REPOSITORY, "docs/operating.md"), "utf8");
    const rows = page.slice(page.indexOf("## Metrics")).matchAll(/^\| `(\w+)` \|(.*?)\|/gm);
    const documented = [...rows].flatMap(([, metric, cell]) => {
      const labels = cell.split(";").map((part) => part.match(/\w+/g) ?? []);
      const values = labels.flatMap(([label, ...words]) => words.map((word) => `${label}=${word}`));
      return [
        metric,
        ...[...labels.flatMap(([label]) => label ?? []), ...values].map(
          (one) => `${metric} ${one}`,
        ),
      ];
    });

    for (const selection of ["name", "name", "events { nodes { kind } }"])
      await org.read(selection);
    await assert.rejects(org.read("nothing"));
    const served = Object.keys(await fetchMetrics(org.server)).flatMap((series) => {
      const metric = /^\w+/.exec(series)[0].replace(/_(bucket|count|sum)$/, "");
      const labels = [...series.matchAll(/(\w+)="(.*?)"/g)].filter(([, label]) => label !== "le");
      // The manual does not list every route, status and code.
      const listed = labels.filter(([, label]) => !["route", "status", "code"].includes(label));
      const values = listed.map(([, label, value]) => `${label}=${value}`);
      return [
        metric,
        ...[...labels.map(([, label]) => label), ...values].map((one) => `${metric} ${one}`),
      ];
    });
    assert.deepEqual(new Set(served), new Set(documented));
  });

  test("the metrics contain no tenant data", async (t) => {
    const org = await startOrganization(t, databases);
    await sendPrivateValues(t, org);
    const text = await (await fetch(`${org.server.url}/metrics`)).text();
    assert.ok(text.includes('route="/organizations/{id}/export"'));
    for (const value of [PRIVATE, org.id, org.rootId, '"test"', "operator"]) {
      assert.ok(!text.includes(value), value);
    }
  });
});
