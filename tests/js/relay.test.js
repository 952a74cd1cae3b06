// The Relay recipe of docs/frontend.md: compiled, and run against the server.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { EventEmitter, on } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, before, test } from "node:test";

import { transformFileSync } from "@babel/core";
import WebSocket from "ws";

import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { BINARY, REPOSITORY } from "./harness/server.js";

// Node 20 has no global WebSocket.
globalThis.WebSocket ??= WebSocket;

/** Does what a bundler would, and returns the recipe's module. */
function buildRecipe(cwd) {
  const page = readFileSync(join(REPOSITORY, "docs/frontend.md"), "utf8");
  const files = [...page.matchAll(/`([\w./]+)`:\n\n```(?:js|json)\n(.*?)```/gs)];
  assert.equal(files.length, page.match(/^```(js|json)$/gm).length);
  for (const [, name, text] of files) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  writeFileSync(join(cwd, "schema.graphql"), execFileSync(BINARY, ["schema"]));
  symlinkSync(join(REPOSITORY, "node_modules"), join(cwd, "node_modules"));
  execFileSync(join(cwd, "node_modules/.bin/relay-compiler"), { cwd, stdio: "pipe" });

  const plugins = ["relay", "@babel/plugin-transform-modules-commonjs"];
  const sources = [
    "relay.js",
    ...["Tree", "PastTree"].map((name) => `__generated__/relay${name}Query.graphql.js`),
    "__generated__/relayRenameMutation.graphql.js",
    "__generated__/relayRevisionsSubscription.graphql.js",
  ];
  for (const path of sources.map((name) => join(cwd, "src", name))) {
    writeFileSync(path, transformFileSync(path, { cwd, plugins }).code);
  }
  return createRequire(join(cwd, "src/"))("./relay.js");
}

onSqlite((databases) => {
  let folder, page;
  before(() => (page = buildRecipe((folder = mkdtempSync(join(tmpdir(), "orgtree-relay-"))))));
  after(() => rmSync(folder, { recursive: true, force: true }));

  async function start(t) {
    const org = await startOrganization(t, databases);
    const connect = (token) => page.connect(`${org.server.url}/graphql`, async () => token);
    const environment = connect(org.token);
    const cachedName = () => environment.getStore().getSource().get(org.rootId).name;
    return { org, connect, environment, cachedName };
  }

  test("Relay queries, mutates and subscribes", async (t) => {
    const { org, environment, cachedName } = await start(t);
    await org.apply([org.buildCreateChange("Øst")]);
    const { root } = await page.readTree(environment, org.id);
    assert.deepEqual([root.id, root.children[0].name], [org.rootId, "Øst"]);

    const emitter = new EventEmitter();
    const updates = on(emitter, "update", { signal: AbortSignal.timeout(30_000) });
    const next = async () => (await updates.next()).value[0];
    const subscription = page.follow(environment, org.id, (news) => emitter.emit("update", news));
    try {
      assert.equal(await next(), 2);
      assert.equal((await page.rename(environment, org.rootId, "Renamed")).applied, true);
      assert.deepEqual([await next(), cachedName()], [3, "Renamed"]);
    } finally {
      subscription.dispose();
    }
  });

  test("a preview and the past leave the live values in Relay's store alone", async (t) => {
    const { org, environment, cachedName } = await start(t);
    await org.rename("Today");
    await page.readTree(environment, org.id);
    const { preview } = await page.rename(environment, org.rootId, "An idea", true);
    const past = await page.readPastTree(environment, org.id, 1);
    assert.deepEqual(
      [preview.root.name, past.root.name, cachedName()],
      ["An idea", "Root", "Today"],
    );
  });

  test("a rule violation is a user error in Relay, and other failures carry their code", async (t) => {
    const { org, connect, environment } = await start(t);
    const { userErrors } = await page.rename(environment, org.rootId, " ");
    assert.equal(userErrors[0].code, "NAME_NOT_BLANK");
    const failure = await page.readTree(connect("no token"), org.id).catch((error) => error);
    assert.equal(failure.source.errors[0].extensions.code, "UNAUTHENTICATED");
  });
});
