// Signing in to the console and the playground: at `oauth2-mock-server`, and by the demo's links.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, describe, test } from "node:test";

import { launchBrowser, openPage, replaceToken } from "./harness/browser.js";
import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { AUDIENCE, startProvider, SUBJECT } from "./harness/provider.js";
import { BINARY, startServer } from "./harness/server.js";

const CLIENT = "orgtree-pages";

const button = (page, name) => page.getByRole("button", { name, exact: true });
const signIn = (page) => button(page, "Sign in with your account").press("Enter");
const readStoredToken = (page) =>
  page.evaluate(() => globalThis.sessionStorage.getItem("orgtree.token"));

const PAGES = {
  console: {
    path: "/",
    /** The starting fragment, which the sign-in must return to. */
    fragment: (org) => `#/test/tree/${org.rootId}`,
    waitForSignedIn: (page) => button(page, "Edit").waitFor(),
    async type(page) {
      await button(page, "Edit").click();
      await page.getByLabel("Name", { exact: true }).fill("Typed before");
    },
    send: (page) => button(page, "Save").click(),
    waitForResult: (page) => page.getByRole("treeitem", { name: "Typed before" }).waitFor(),
  },
  playground: {
    path: "/playground",
    fragment: () => "",
    waitForSignedIn: (page) => page.getByText(`${SUBJECT} · Test`).waitFor(),
    type: (page) => page.getByLabel("Query").fill("{ typedBefore: viewer { isOperator } }"),
    send: (page) => button(page, "Run").click(),
    waitForResult: (page) => page.locator("#answer").getByText("typedBefore").waitFor(),
  },
};

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser?.close());

onSqlite((databases) => {
  for (const [
    name,
    { path, fragment, waitForSignedIn, type, send, waitForResult },
  ] of Object.entries(PAGES)) {
    async function open(t, settings) {
      const provider = await startProvider(t);
      const org = await startOrganization(t, databases, {
        ...provider.settings,
        ORGTREE_OIDC_CLIENT_ID: CLIENT,
        ...settings,
      });
      await org.grant(SUBJECT, "ORG_ADMIN");
      const home = org.server.url + path;
      const address = home + fragment(org);
      return { provider, home, address, page: await openPage(t, browser, address, { provider }) };
    }

    describe(`the ${name}`, () => {
      test("signs in with a code and PKCE, and leaves neither in the address", async (t) => {
        const { provider, home, address, page } = await open(t, {
          ORGTREE_OIDC_SCOPE: "openid tree",
        });
        await signIn(page);
        await waitForSignedIn(page);
        const [{ state, code_challenge, ...parameters }] = provider.authorizations;
        assert.deepEqual(parameters, {
          response_type: "code",
          client_id: CLIENT,
          redirect_uri: home,
          scope: "openid tree",
          audience: AUDIENCE,
          code_challenge_method: "S256",
        });
        const [{ code_verifier, redirect_uri }] = provider.tokenRequests;
        assert.equal(
          createHash("sha256").update(code_verifier).digest("base64url"),
          code_challenge,
        );
        assert.equal(redirect_uri, home);
        assert.equal(page.url(), address);

        await page.reload();
        await waitForSignedIn(page);
        await button(page, "Sign out").click();
        await signIn(page);
        await waitForSignedIn(page);
        assert.equal(provider.authorizations.length, 2);
        assert.notEqual(provider.authorizations[1].state, state);
        assert.notEqual(provider.authorizations[1].code_challenge, code_challenge);
      });

      test("says why a sign-in failed, keeps no token, and lets the user try again", async (t) => {
        const { provider, address, page } = await open(t);
        async function assertSignInFails(message) {
          await signIn(page);
          await page.getByRole("alert").getByText(message).waitFor();
          assert.deepEqual([page.url(), await readStoredToken(page)], [address, null]);
          assert.deepEqual(provider.tokenRequests, []);
        }

        provider.onNextRedirect((url) => url.searchParams.set("state", "another"));
        await assertSignInFails("This sign-in was not started here");

        provider.onNextRedirect((url) => {
          url.searchParams.delete("code");
          url.searchParams.set("error", "access_denied");
        });
        await assertSignInFails("access_denied");

        // A code that was issued for another challenge does not fit this page's verifier.
        const other = { ...provider.authorizations[0], code_challenge: "a".repeat(43) };
        const issued = await fetch(`${provider.url}/authorize?${new URLSearchParams(other)}`, {
          redirect: "manual",
        });
        const code = new URL(issued.headers.get("Location")).searchParams.get("code");
        provider.onNextRedirect((url) => url.searchParams.set("code", code));
        await assertSignInFails("does not match code_challenge");

        await signIn(page);
        await waitForSignedIn(page);
      });

      test("signs in again in a second window, and keeps what was typed", async (t) => {
        const { provider, page } = await open(t);
        await signIn(page);
        await waitForSignedIn(page);
        await type(page);
        await replaceToken(page, await provider.token({ claims: { exp: 1 } }));
        await send(page);
        const notice = page.getByRole("alert").getByText("has expired");
        await notice.waitFor();

        const closed = new Promise((resolve) =>
          page.context().once("page", (second) => second.once("close", resolve)),
        );
        await signIn(page);
        await notice.waitFor({ state: "hidden" });
        await send(page);
        await waitForResult(page);
        await closed;
        assert.equal(provider.tokenRequests.length, 2);
      });
    });
  }
});

test("without a client id, the pages ask only for a token", async (t) => {
  const provider = await startProvider(t);
  const server = await startServer(provider.settings);
  t.after(server.stop);
  assert.deepEqual(await (await fetch(`${server.url}/auth/config`)).json(), { oidc: null });
  for (const { path } of Object.values(PAGES)) {
    const page = await openPage(t, browser, server.url + path);
    await page.getByLabel("Token", { exact: true }).fill(await provider.token());
    assert.equal(await button(page, "Sign in with your account").count(), 0);
    await page.keyboard.press("Enter");
    await button(page, "Sign out").waitFor();
  }
});

test("both of the demo's links sign in, and the token leaves the address", async (t) => {
  const cwd = await mkdtemp(join(tmpdir(), "orgtree-"));
  const env = { ORGTREE_LISTEN: "127.0.0.1:0" };
  const demo = spawn(BINARY, ["demo"], { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(demo, "close");
  t.after(async () => {
    demo.kill("SIGKILL");
    await ended;
    await rm(cwd, { recursive: true, force: true });
  });
  const links = [];
  for await (const line of createInterface(demo.stdout)) {
    if (line.includes("#token=")) links.push(new URL(line.trim()));
    if (line.includes("OPERATOR")) break;
  }
  demo.stdout.resume();
  assert.deepEqual(
    links.map((link) => link.pathname),
    ["/", "/playground"],
  );

  const admin = await openPage(t, browser, links[0].href);
  await admin.getByRole("treeitem", { name: "Nordlysforbundet" }).waitFor();
  assert.equal(admin.url(), `${links[0].origin}/#/demo/tree`);
  const playground = await openPage(t, browser, links[1].href);
  await playground.getByText("· Nordlysforbundet").waitFor();
  assert.equal(playground.url(), `${links[1].origin}/playground`);

  await playground.getByRole("link", { name: "Console" }).click();
  await playground.getByRole("treeitem", { name: "Nordlysforbundet" }).waitFor();
  await playground.getByRole("link", { name: "Playground" }).click();
  await playground.getByText("· Nordlysforbundet").waitFor();
});
