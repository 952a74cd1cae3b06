// The manual's recipe for each hosted provider, against a mock of it, and renewing a token there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";

import { launchBrowser, openPage } from "./harness/browser.js";
import { onSqlite } from "./harness/databases.js";
import { PROVIDERS, startDocumentedProvider } from "./harness/documented-providers.js";
import { waitUntil } from "./harness/faults.js";
import { startOrganization } from "./harness/organization.js";
import { REPOSITORY, startServer } from "./harness/server.js";

const MANUAL = readFileSync(join(REPOSITORY, "docs/sign-on.md"), "utf8");
const VIEWER = "{ viewer { user { subject } } }";

/** What goes wrong without a step of the recipe, and what the page must then say. */
const MISTAKES = {
  "Microsoft Entra ID": [{ isSetUp: false }, "another issuer, https://sts.windows.net/TENANT_ID/"],
  "ID-porten": [{ ORGTREE_OIDC_AUDIENCE_PARAMETER: "" }, 'its `aud` is "unspecified"'],
  "Amazon Cognito": [
    { ORGTREE_OIDC_AUDIENCE: "OTHER_CLIENT_ID" },
    'its `client_id` is "PAGES_CLIENT_ID"',
  ],
  Keycloak: [{ isSetUp: false }, 'its `aud` is "account"'],
};

/** The settings under the provider's heading, with the mock's origin in the issuer. */
function readRecipe(name, origin) {
  const section = MANUAL.split(`\n### ${name}\n`)[1].split("\n#")[0];
  const lines = [...section.matchAll(/^export (\w+)='?(.*?)'?$/gm)];
  const settings = Object.fromEntries(lines.map(([, variable, value]) => [variable, value]));
  return {
    ...settings,
    ORGTREE_OIDC_ISSUER: settings.ORGTREE_OIDC_ISSUER.replace(/^https:\/\/[^/]+/, origin),
  };
}

const button = (page, name) => page.getByRole("button", { name, exact: true });

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser?.close());

onSqlite((databases) => {
  async function signIn(t, name, { isSetUp, path = "/", state, ...settings } = {}) {
    const provider = await startDocumentedProvider(t, name, { isSetUp });
    Object.assign(provider.state, state);
    const org = await startOrganization(t, databases, {
      ...readRecipe(name, provider.url),
      ...settings,
    });
    await org.grant(PROVIDERS[name].subject, "ORG_ADMIN");
    const page = await openPage(t, browser, org.server.url + path, { provider, locale: "en-GB" });
    await button(page, "Sign in with your account").click();
    return { provider, org, page };
  }

  for (const [name, [mistake, reason]] of Object.entries(MISTAKES)) {
    describe(name, () => {
      test("the console signs in by the recipe, and stays live past its token's end", async (t) => {
        const { provider, org, page } = await signIn(t, name, { state: { lifetime: 3 } });
        await page.getByRole("treeitem", { name: "Root" }).waitFor();
        await waitUntil(() => provider.state.renewals >= 2);
        provider.state.lifetime = 3600;
        await org.rename("Renamed");
        await page.getByRole("treeitem", { name: "Renamed" }).waitFor();
        assert.deepEqual([provider.state.signIns, await page.getByRole("dialog").count()], [1, 0]);
      });

      test("both pages say why the token is refused when a step is left out", async (t) => {
        for (const path of ["/", "/playground"]) {
          const { page } = await signIn(t, name, { ...mistake, path });
          await page.getByRole("alert").getByText(reason).waitFor();
        }
      });
    });
  }

  test("the playground and a download renew the token too, and signing out forgets how", async (t) => {
    const { provider, page } = await signIn(t, "Keycloak", { path: "/playground" });
    const spoilToken = () =>
      page.evaluate(async () => {
        const { getRefreshToken, getToken, setToken } = await import("/assets/shared/token.js");
        setToken(`${getToken()}AAAA`, getRefreshToken());
      });
    await page.getByLabel("Query").fill("{ renewed: viewer { isOperator } }");
    await spoilToken();
    await button(page, "Run").click();
    await page.locator("#answer").getByText("renewed").waitFor();

    await page.getByRole("link", { name: "Console" }).click();
    await page.getByRole("link", { name: "Files" }).click();
    await spoilToken();
    await Promise.all([page.waitForEvent("download"), button(page, "Download CSV").click()]);
    assert.deepEqual([provider.state.signIns, provider.state.renewals], [1, 2]);

    await button(page, "Sign out").click();
    await button(page, "Sign in with your account").waitFor();
    assert.doesNotMatch(
      await page.evaluate(() => Object.keys(globalThis.sessionStorage).join()),
      /token/,
    );
  });

  test("when the provider will not renew the token, the console says why and asks for a sign-in", async (t) => {
    const { page } = await signIn(t, "Keycloak", { state: { lifetime: 3, refusesRenewal: true } });
    await page
      .getByRole("alert")
      .getByText(/has expired.*could not be renewed: The session has ended/)
      .waitFor();
  });
});

async function startByRecipe(t, name) {
  const provider = await startDocumentedProvider(t, name);
  const server = await startServer(readRecipe(name, provider.url));
  t.after(server.stop);
  const subjectOf = async (token) => (await server.graphql(token, VIEWER)).viewer.user.subject;
  return { provider, server, subjectOf };
}

test("with Entra ID a user is the same in every app, and the server's own tokens keep `sub`", async (t) => {
  const name = "Microsoft Entra ID";
  const { provider, server, subjectOf } = await startByRecipe(t, name);
  for (const client_id of ["PAGES_ID", "MOBILE_APP_ID"]) {
    const token = provider.accessToken({ client_id, scope: "api://API_ID/access" });
    assert.equal(await subjectOf(token), PROVIDERS[name].subject);
  }
  assert.equal(await subjectOf(server.tokenFor("nightly-sync")), "nightly-sync");
});

test("with Cognito each listed client's token is taken, and no other's", async (t) => {
  const name = "Amazon Cognito";
  const { provider, subjectOf } = await startByRecipe(t, name);
  assert.equal(
    await subjectOf(provider.accessToken({ client_id: "APP_CLIENT_ID" })),
    PROVIDERS[name].subject,
  );
  await assert.rejects(
    subjectOf(provider.accessToken({ client_id: "STRANGER" })),
    /another audience/,
  );
  await assert.rejects(subjectOf(provider.accessToken({})), /lacks the claim `client_id`/);
});

test("a setting that cannot be used stops the server from starting", async (t) => {
  const settings = readRecipe("Keycloak", (await startDocumentedProvider(t, "Keycloak")).url);
  for (const [variable, value] of [
    ["ORGTREE_OIDC_AUDIENCE_PARAMETER", "scope"],
    ["ORGTREE_OIDC_AUDIENCE", " , "],
  ]) {
    const started = startServer({ ...settings, [variable]: value }).then(({ stop }) => stop());
    await assert.rejects(started, new RegExp(`error: ${variable} `));
  }
});
