// The files of docs/frontend.md: generated, compiled, and run against the server.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { EventEmitter, on } from "node:events";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { ApolloClient, InMemoryCache } from "@apollo/client";
import { Client, fetchExchange } from "@urql/core";
import { cacheExchange } from "@urql/exchange-graphcache";
import WebSocket from "ws";

import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { BINARY, REPOSITORY } from "./harness/server.js";

// Node 20 has no global WebSocket.
globalThis.WebSocket ??= WebSocket;

/** Compiles only if the types are exact: were they `any`, the expected errors would be missing. */
const MISUSE = `
import * as apollo from "./apollo.js";
import * as urql from "./urql.js";
export async function misuse(a: ReturnType<typeof apollo.connect>, u: ReturnType<typeof urql.connect>) {
  // @ts-expect-error
  (await apollo.readTree(a, ""))?.root?.depth;
  // @ts-expect-error
  (await urql.readTree(u, ""))?.root?.depth;
  return (await urql.readTree(u, ""))?.root?.name satisfies string | undefined;
}`;

/** Adapters for each library. `keyedOnId` is a client that ignores the manual's advice on keys. */
const LIBRARIES = {
  apollo: {
    query: async (client, query, variables) => (await client.query({ query, variables })).data,
    cached: (client, query, variables) => client.readQuery({ query, variables }),
    getErrorCode: (error) => error.errors[0].extensions.code,
    keyedOnId: ({ link }) => new ApolloClient({ link, cache: new InMemoryCache() }),
  },
  urql: {
    query: async (client, query, variables) => (await client.query(query, variables)).data,
    cached: (client, query, variables) =>
      client.readQuery(query, variables, { requestPolicy: "cache-only" }).data,
    getErrorCode: (error) => error.graphQLErrors[0].extensions.code,
    keyedOnId: (_, org) =>
      new Client({
        url: `${org.server.url}/graphql`,
        fetchOptions: { headers: { Authorization: `Bearer ${org.token}` } },
        exchanges: [cacheExchange({ keys: { ChangePayload: () => null } }), fetchExchange],
      }),
  },
};

function compileExamples(cwd) {
  function run(command, ...args) {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
    assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
    return stdout;
  }
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const page = readFileSync(join(REPOSITORY, "docs/frontend.md"), "utf8");
  const files = [...page.matchAll(/`([\w.]+)`:\n\n```(?:ts|graphql)\n(.*?)```/gs)];
  assert.equal(files.length, page.match(/^```(ts|graphql)$/gm).length);
  for (const [, name, text] of files) write(name, text);
  write("misuse.ts", MISUSE);
  write("schema.graphql", run(BINARY, "schema"));
  write("package.json", JSON.stringify({ type: "module" }));
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    target: "es2023",
    module: "nodenext",
  };
  write("tsconfig.json", JSON.stringify({ compilerOptions }));
  symlinkSync(join(REPOSITORY, "node_modules"), join(cwd, "node_modules"));
  run(join(cwd, "node_modules/.bin/graphql-codegen"));
  run(join(cwd, "node_modules/.bin/tsc"));
}

onSqlite((databases) => {
  let folder, documents;
  const load = (name) => import(pathToFileURL(join(folder, `${name}.js`)));
  before(async () => {
    compileExamples((folder = mkdtempSync(join(tmpdir(), "orgtree-frontend-"))));
    documents = await load("gql/graphql");
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  /** The method, status and parameters of each request to come. */
  function watchRequests(t) {
    const [requests, send] = [[], globalThis.fetch];
    t.mock.method(globalThis, "fetch", async (url, init) => {
      const response = await send(url, init);
      const parameters = [...new URL(url).searchParams.keys()].sort();
      requests.push([init.method ?? "GET", response.status, ...parameters].join(" "));
      return response;
    });
    return () => requests.splice(0);
  }

  test("an app whose registry is unchanged starts with one request, and gets no body", async (t) => {
    const [org, { loadRegistry }] = [await startOrganization(t, databases), await load("registry")];
    const takeRequests = watchRequests(t);
    const start = (stored) => loadRegistry(`${org.server.url}/graphql`, org.token, org.id, stored);
    const stored = await start();
    assert.deepEqual(takeRequests(), [
      "GET 200 extensions variables",
      "GET 200 extensions query variables",
    ]);

    await org.apply([org.buildCreateChange("Not in the registry", { status: "INACTIVE" })]);
    takeRequests();
    assert.equal(await start(stored), stored);
    assert.deepEqual(takeRequests(), ["GET 304 extensions variables"]);

    await org.rename("Renamed");
    assert.equal((await start(stored)).units[0].displayName, "Renamed");
  });

  test("Apollo Client sends a query's text only once", async (t) => {
    const [org, page] = [await startOrganization(t, databases), await load("apollo")];
    const takeRequests = watchRequests(t);
    const start = () => page.connect(`${org.server.url}/graphql`, async () => org.token);
    await page.readTree(start(), org.id);
    assert.equal(takeRequests().length, 2);
    assert.equal((await page.readTree(start(), org.id)).root.name, "Root");
    assert.deepEqual(takeRequests(), ["GET 200 extensions operationName variables"]);
  });

  for (const [name, library] of Object.entries(LIBRARIES)) {
    async function start(t) {
      const [org, page] = await Promise.all([startOrganization(t, databases), load(name)]);
      const connect = (token) => page.connect(`${org.server.url}/graphql`, async () => token);
      function cached(client) {
        const { organization } = library.cached(client, documents.TreeDocument, { id: org.id });
        return [organization.revision, organization.root.name];
      }
      function follow(client) {
        const emitter = new EventEmitter();
        const updates = on(emitter, "update", { signal: AbortSignal.timeout(30_000) });
        const subscription = page.follow(client, org.id, (update) =>
          emitter.emit("update", update),
        );
        return { subscription, next: async () => (await updates.next()).value[0] };
      }
      return { org, page, connect, client: connect(org.token), cached, follow };
    }

    describe(name, () => {
      test("queries, mutates and subscribes", async (t) => {
        const { org, page, client, cached, follow } = await start(t);
        await org.apply([org.buildCreateChange("Øst")]);
        const { root } = await page.readTree(client, org.id);
        assert.deepEqual([root.cacheKey, root.children[0].name], [org.rootId, "Øst"]);

        const { subscription, next } = follow(client);
        try {
          assert.equal(await next(), 2);
          assert.equal((await page.rename(client, org.rootId, "Renamed")).applied, true);
          assert.equal(await next(), 3);
          assert.deepEqual(cached(client), [3, "Renamed"]);
        } finally {
          subscription.unsubscribe();
        }
      });

      test("a preview leaves the live values alone, unless the key is id", async (t) => {
        const { org, page, client, cached } = await start(t);
        async function liveAfterPreview(client) {
          await page.readTree(client, org.id);
          for (const name of ["First idea", "Second idea"]) {
            const { applied, preview } = await page.rename(client, org.rootId, name, true);
            assert.deepEqual(
              [applied, preview.root.id, preview.root.name],
              [false, org.rootId, name],
            );
          }
          return cached(client);
        }
        assert.deepEqual(await liveAfterPreview(client), [1, "Root"]);
        assert.equal((await liveAfterPreview(library.keyedOnId(client, org)))[1], "Second idea");
      });

      test("an asOf read leaves the live values alone, unless the key is id", async (t) => {
        const { org, page, client, cached } = await start(t);
        await org.rename("Today");
        async function liveAfterPast(client) {
          await page.readTree(client, org.id);
          const variables = { id: org.id, revision: 1 };
          const { organization } = await library.query(
            client,
            documents.PastTreeDocument,
            variables,
          );
          assert.equal(organization.asOf.root.name, "Root");
          return cached(client);
        }
        assert.deepEqual(await liveAfterPast(client), [2, "Today"]);
        assert.equal((await liveAfterPast(library.keyedOnId(client, org)))[1], "Root");
      });

      test("a rule violation is a user error, and other failures carry their code", async (t) => {
        const { org, page, client, connect, follow } = await start(t);
        const { applied, userErrors } = await page.rename(client, org.rootId, " ");
        assert.deepEqual([applied, userErrors[0].code], [false, "NAME_NOT_BLANK"]);

        const failure = await page.readTree(connect("no token"), org.id).catch((error) => error);
        assert.equal(library.getErrorCode(failure), "UNAUTHENTICATED");

        const revoke = await org.grant("mentor", "PEER_MENTOR");
        const { subscription, next } = follow(connect(org.server.tokenFor("mentor")));
        try {
          assert.equal(typeof (await next()), "number");
          await revoke();
          assert.equal(library.getErrorCode(await next()), "FORBIDDEN");
        } finally {
          subscription.unsubscribe();
        }
      });
    });
  }
});
