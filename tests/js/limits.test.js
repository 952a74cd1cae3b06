// Each limit on a size, just under it and just past it, on every transport.

import assert from "node:assert/strict";
import { test } from "node:test";

import { getIntrospectionQuery } from "graphql";

import { nest, repeatWithAliases } from "../../bench/limits/requests.js";
import {
  openSocket,
  RAW_TRANSPORTS,
  readNextResult,
  upload,
} from "../../bench/limits/transports.js";
import { buildWorkbook } from "../../bench/limits/workbook.js";
import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";

const MIB = 2 ** 20;
const NODES = 25;

const buildList = (length, each) => Array.from({ length }, (_, index) => each(index));
const organizationQuery = (fields) => `{ organization(slug: "test") { ${fields} } }`;

/** `request` is within the limit at the size `max`, and past it at one more. */
const FIXED_LIMITS = {
  "bytes of a query": {
    max: 64 * 1024,
    request: (bytes) => ({ query: "{ __typename } #".padEnd(bytes, "x") }),
    errorPattern: /longer than 64 KiB/,
  },
  "levels of a query": {
    max: 20,
    request: (levels) => ({
      query: organizationQuery(`root { ${nest(levels - 3, "parent { ", "id", " }")} }`),
    }),
    errorPattern: /more than 20 levels deep/,
  },
  "nested braces": {
    max: 60,
    request: (braces) => ({ query: `{ ${nest(braces - 1, "... { ", "__typename", " }")} }` }),
    errorPattern: /nested more than 60 deep/,
  },
  "selections, with fragments expanded": {
    max: 10_000,
    request: (count) => ({
      query: `{ ${"...hundred ".repeat(count / 100)} ${"__typename ".repeat(count % 100)} }
        fragment hundred on Query { ${repeatWithAliases(100, () => "__typename")} }`,
    }),
    errorPattern: /more than 10000 selections/,
  },
  "nested lists in introspection": {
    max: 2,
    request: (lists) => ({
      query: `{ __type(name: "OrgNode") { ${nest(lists, "fields { type { ", "name", " } }")} } }`,
    }),
    errorPattern: /introspection depth/,
  },
  "values in the variables": {
    max: 400_000,
    request: (count) => ({
      query: "{ __typename }",
      variables: { list: Array(count - 1).fill(0) },
    }),
    errorPattern: /more than 400000 values/,
  },
  "levels of the variables": {
    max: 127,
    request: (levels) => ({
      query: "{ __typename }",
      variables: JSON.parse(nest(levels, '{"a":', "0", "}")),
    }),
    errorPattern: /nested 128 levels deep/,
  },
  "bytes of an argument inside a list": {
    max: 2048 - 32,
    request: (bytes) => ({
      query: `{ viewer { organizations { orgNode(externalId: "${"x".repeat(bytes)}") { id } } } }`,
    }),
    errorPattern: /`orgNode` take more than 2 KiB/,
  },
  "characters of a search": {
    max: 2048,
    request: (length) => ({
      query: organizationQuery(`search(text: "${"å".repeat(length)}") { id }`),
    }),
    errorPattern: /2,?048/,
  },
  "uses of a variable of 1 MiB": {
    max: 20,
    request: (uses) => ({
      query: `query ($slug: String) { ${repeatWithAliases(uses, () => "organization(slug: $slug) { id }")} }`,
      variables: { slug: "x".repeat(MIB) },
    }),
    errorPattern: /arguments are too large/,
  },
  "nodes in a page": {
    max: 10_000,
    request: (first) => ({ query: organizationQuery(`orgNodes(first: ${first}) { totalCount }`) }),
    code: "BAD_USER_INPUT",
    errorPattern: /10,?000/,
  },
};

const SETTINGS = {
  ORGTREE_MAX_RESPONSE_VALUES: "1000",
  ORGTREE_MAX_RESPONSE_MB: "1",
  ORGTREE_MAX_BATCH: "3",
  ORGTREE_MAX_NODES: String(NODES + 2),
};

const preview = (org, changes) => ({
  query: `mutation ($id: ID!, $changes: [ChangeInput!]!) {
    changesApply(organizationId: $id, changes: $changes, dryRun: true) { userErrors { code } } }`,
  variables: { id: org.id, changes },
});

const CONFIGURED_LIMITS = {
  "values in a response": {
    max: 1000,
    request(values) {
      // Three objects, a list, and an object and its 38 fields for each node.
      const more = repeatWithAliases(values - 4 - NODES * 39, () => "slug");
      return {
        query: organizationQuery(
          `orgNodes { nodes { ${repeatWithAliases(38, () => "depth")} } } ${more}`,
        ),
      };
    },
    errorPattern: /more than 1000 values/,
  },
  "values in an event": {
    streamsOnly: true,
    max: 1000,
    request: (values, org) => ({
      query: `subscription { nodeChanged(organizationId: "${org.id}", after: "${org.cursor}") {
        ${repeatWithAliases(values - 2, () => "revision")} } }`,
    }),
    errorPattern: /more than 1000 values/,
  },
  "keys of 52,000 bytes in a response": {
    max: Math.floor(MIB / 52_000),
    request: (first) => ({
      query: organizationQuery(`orgNodes(first: ${first}) { nodes { ${"a".repeat(52_000)}: id } }`),
    }),
    errorPattern: /larger than 1 MiB/,
  },
  "searches, which cost much work but return little": {
    // The work budget is 20 steps for each allowed value, and a search costs 20 for each node.
    max: 1000 / NODES,
    request: (count) => ({
      query: organizationQuery(repeatWithAliases(count, () => 'search(text: "nowhere") { id }')),
    }),
    errorPattern: /more work than one response is allowed/,
  },
  "changes in a mutation": {
    max: 3,
    request: (count, org) =>
      preview(
        org,
        buildList(count, (index) => ({ update: { id: org.rootId, name: `Name ${index}` } })),
      ),
    errorPattern: /4 entries. Send at most 3/,
  },
  "activities to record": {
    max: 3,
    request: (count, { id, rootId: nodeId }) => ({
      query: `mutation ($list: [ActivityInput!]!) { activitiesRecord(
        organizationId: "${id}", source: "test", activities: $list) { userErrors { code } } }`,
      variables: {
        list: buildList(count, (index) => {
          return { externalId: `${index}`, nodeId, kind: "visit", occurredOn: "2025-01-01" };
        }),
      },
    }),
    errorPattern: /4 entries. Send at most 3/,
  },
  "activities to delete": {
    max: 3,
    request: (count, { id }) => ({
      query: `mutation ($list: [String!]!) { activitiesDelete(
        organizationId: "${id}", source: "test", externalIds: $list) { userErrors { code } } }`,
      variables: { list: buildList(count, String) },
    }),
    errorPattern: /4 entries. Send at most 3/,
  },
  "nodes in an organization": {
    max: NODES + 2,
    request: (count, org) =>
      preview(
        org,
        buildList(count - NODES, (index) => org.buildCreateChange(`New ${index}`)),
      ),
    errorPattern: /may have 27 nodes.*ORGTREE_MAX_NODES/,
  },
};

function assertSucceeded({ data, errors, closed }) {
  assert.deepEqual({ errors, closed }, { errors: undefined, closed: undefined });
  assert.deepEqual(Object.values(data)[0]?.userErrors ?? [], []);
}

function assertRefused({ errors }, errorPattern, code = "LIMIT_EXCEEDED") {
  assert.equal(errors?.[0].extensions.code, code);
  assert.match(errors[0].message, errorPattern);
}

onSqlite((databases) => {
  async function start(t, settings) {
    const org = await startOrganization(t, databases, settings);
    return { ...org, url: org.server.url };
  }

  for (const [title, limits, settings] of [
    ["fixed limits", FIXED_LIMITS, {}],
    ["limits with a setting", CONFIGURED_LIMITS, SETTINGS],
  ]) {
    test(title, async (t) => {
      const org = await start(t, settings);
      Object.assign(org, await org.read("cursor"));
      for (let count = 1; count < NODES; count++)
        await org.apply([org.buildCreateChange(`Group ${count}`)]);

      for (const [name, { max, request, errorPattern, code, streamsOnly }] of Object.entries(
        limits,
      )) {
        for (const [transport, sendRequest] of RAW_TRANSPORTS) {
          if (streamsOnly && transport === "HTTP") continue;
          await t.test(`${transport}: ${max} ${name}, and no more`, async () => {
            const send = (size) => sendRequest(org, JSON.stringify(request(size, org)));
            assertRefused(await send(max + 1), errorPattern, code);
            assertSucceeded(await send(max));
          });
        }
      }
    });
  }

  for (const [transport, sendRequest] of RAW_TRANSPORTS) {
    test(`${transport}: the standard introspection query passes`, async (t) => {
      const query = getIntrospectionQuery({ inputValueDeprecation: true, specifiedByUrl: true });
      assertSucceeded(await sendRequest(await start(t), JSON.stringify({ query })));
    });

    test(`${transport}: a request of 1 MiB, and no more`, async (t) => {
      const org = await start(t, { ORGTREE_MAX_REQUEST_MB: "1" });
      const send = (bytes) => sendRequest(org, '{"query":"{ __typename }"}', bytes);
      const refused = await send(MIB + 1);
      if (transport.endsWith("WebSocket")) {
        assert.equal(refused.closed.code, 4400);
        assert.match(refused.closed.reason, /larger than 1 MiB/);
      } else {
        assert.equal(refused.status, 413);
        assertRefused(refused, /larger than 1 MiB/);
      }
      assertSucceeded(await send(MIB));
    });
  }

  test("100 subscriptions on a socket, and another once one is completed", async (t) => {
    const org = await start(t);
    const socket = await openSocket(org);
    const payload = { query: `subscription { revisionChanged(organizationId: "${org.id}") }` };
    function subscribe(id) {
      socket.send(JSON.stringify({ type: "subscribe", id: `${id}`, payload }));
      return readNextResult(socket);
    }
    for (let id = 1; id <= 100; id++) assertSucceeded(await subscribe(id));
    assertRefused(await subscribe(101), /may run 100 operations/);
    socket.send(JSON.stringify({ type: "complete", id: "1" }));
    assertSucceeded(await subscribe(101));
  });

  test("a message far past the limit gets a close code before its socket is reset", async (t) => {
    const org = await start(t, { ORGTREE_MAX_REQUEST_MB: "1" });
    const socket = await openSocket(org);
    socket.send(" ".repeat(8 * MIB));
    assert.equal((await readNextResult(socket)).closed.code, 4400);
  });

  const buildCsv = (bytes) => Buffer.from("external_id,parent,name\n1,,Root".padEnd(bytes, "\n"));
  for (const [name, file, status, options] of [
    ["a file", buildCsv, 413],
    ["a file of unknown length", buildCsv, 413, { chunked: true }],
    ["an unpacked workbook", buildWorkbook, 422],
  ]) {
    test(`${name} of 1 MiB is imported, and no more`, async (t) => {
      const org = await start(t, { ORGTREE_MAX_IMPORT_MB: "1" });
      const refused = await upload(org, "new", file(MIB + 1), options);
      assert.match(refused.summary, /more than 1 MiB.*ORGTREE_MAX_IMPORT_MB/);
      assert.equal(refused.status, status);
      const imported = await upload(org, "new", file(MIB), options);
      assert.equal(imported.status, 200, imported.summary);
    });
  }

  test("a workbook that understates its size is refused as damaged", async (t) => {
    const org = await start(t, { ORGTREE_MAX_IMPORT_MB: "1" });
    const refused = await upload(org, "new", buildWorkbook(MIB + 1, { understated: true }));
    assert.match(refused.summary, /not a whole/);
    assert.equal(refused.status, 422);
  });

  test("an import may reach the node limit, but not exceed it", async (t) => {
    const org = await start(t, { ORGTREE_MAX_NODES: "3" });
    const full = "external_id,parent,name\n1,,Root\n2,1,East\n3,1,West\n";
    const refused = await upload(org, "new", Buffer.from(`${full}4,1,North\n`));
    assert.match(refused.summary, /more than 3 .*ORGTREE_MAX_NODES/);
    assert.equal(refused.status, 422);
    assert.equal((await upload(org, "new", Buffer.from(full))).status, 200);
  });
});
