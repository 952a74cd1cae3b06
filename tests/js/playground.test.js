// The playground in Chromium, against the real server.

import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { after, before, describe, test } from "node:test";

import { CDN, launchBrowser, openPage } from "./harness/browser.js";
import { OPERATOR, startDemo, startServer } from "./harness/server.js";

/** In the order of their tabs. The subscription comes after them, and has a test file of its own. */
const EXAMPLES = {
  Tree({ organization }) {
    assert.equal(organization.root.descendantCount, 1421);
  },
  Breadcrumb({ orgNode }) {
    assert.ok(orgNode.depth >= 2);
    assert.equal(orgNode.ancestors.length, orgNode.depth);
  },
  PreviewMove({ nodeMove }) {
    assert.deepEqual(nodeMove.userErrors, []);
    assert.equal(nodeMove.applied, false);
    assert.equal(nodeMove.diff[0].kind, "MOVED");
    assert.ok(nodeMove.preview.orgNode.ancestors.length >= 2);
  },
  RefusedDelete({ nodeDelete }) {
    const [{ code, status }] = nodeDelete.userErrors;
    assert.deepEqual([code, status], ["DELETE_REQUIRES_NO_CHILDREN", 409]);
  },
  BufdirReport({ organization }) {
    const { units, unassigned, reportedAbove, total } = organization.bufdirReport;
    assert.ok(units.length > 1 && total.count > 1000);
    const parts = [...units.map((unit) => unit.totals), unassigned, reportedAbove];
    const sum = parts.reduce((sum, part) => sum + part.count, 0);
    assert.equal(sum, total.count);
  },
  MyRights({ viewer }) {
    assert.equal(viewer.organizations[0].slug, "demo");
  },
};

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser?.close());

/** Runs the open tab of the built-in editor by keyboard, and reads the answer off the page. */
async function runInEditor(page) {
  await page.getByLabel("Query").waitFor();
  await page.keyboard.press("Control+Enter");
  await page.getByText(/ in \d+ ms$/).waitFor({ state: "attached" });
  return JSON.parse(await page.locator("#answer").textContent());
}

/** CodeMirror draws only the lines in view, so the answer is read from its model. */
async function runInGraphiQL(page, name) {
  await page.locator(".graphiql-tab-button", { hasText: name }).click();
  await page.locator(".graphiql-query-editor").getByText(name, { exact: true }).waitFor();
  await page.locator(".graphiql-execute-button").click();
  const result = page.locator(".result-window .CodeMirror", { hasText: /"data"|"errors"/ });
  return JSON.parse(await result.evaluate((element) => element.CodeMirror.getValue()));
}

async function pasteToken(page, text) {
  await page.getByLabel("Token", { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

describe("on the demo", () => {
  let demo;
  before(async () => (demo = await startDemo()));
  after(() => demo?.stop());

  const revision = () => demo.graphql(demo.token, `{ organization(slug: "demo") { revision } }`);

  test("GraphiQL runs every example, and none changes the tree", async (t) => {
    const revisionBefore = await revision();
    const page = await openPage(t, browser, demo.link, { cdn: CDN.working });
    for (const [name, check] of Object.entries(EXAMPLES)) {
      const { data, errors } = await runInGraphiQL(page, name);
      assert.equal(errors, undefined);
      check(data);
    }
    assert.equal(await page.locator(".graphiql-tab").count(), Object.keys(EXAMPLES).length + 1);
    assert.deepEqual(await revision(), revisionBefore);
  });

  test("GraphiQL shows the schema's documentation", async (t) => {
    const page = await openPage(t, browser, demo.link, { cdn: CDN.working });
    await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
    await page.getByRole("link", { name: "OrgNode", exact: true }).waitFor();
  });

  test("without the CDN, the built-in editor runs every example by keyboard", async (t) => {
    const page = await openPage(t, browser, demo.link);
    await page.getByRole("tab", { selected: true }).focus();
    for (const check of Object.values(EXAMPLES)) {
      const { data, errors } = await runInEditor(page);
      assert.equal(errors, undefined);
      check(data);
      await page.keyboard.press("ArrowRight");
    }
    await page.keyboard.press("ArrowRight");
    assert.equal(await page.getByRole("tab", { selected: true }).textContent(), "Tree");
  });

  for (const behaviour of ["silent", "altered"]) {
    test(`the built-in editor takes over when the CDN is ${behaviour}`, async (t) => {
      const page = await openPage(t, browser, demo.link, { cdn: CDN[behaviour] });
      EXAMPLES.Tree((await runInEditor(page)).data);
    });
  }

  test("the built-in editor explains bad variables and a lost connection", async (t) => {
    const page = await openPage(t, browser, demo.link);
    await page.getByLabel("Variables").fill("{ slug");
    await page.getByRole("button", { name: "Run" }).click();
    await page.getByText("The variables are not JSON").waitFor();
    await page.getByLabel("Variables").fill("");
    await page.route("**/graphql", (route) => route.abort());
    assert.match((await runInEditor(page)).errors[0].message, /did not answer/);
  });

  test("the token leaves the address bar, and lasts until signing out", async (t) => {
    const page = await openPage(t, browser, demo.link);
    await page.getByLabel("Query").waitFor();
    assert.equal(page.url(), `${demo.url}/playground`);
    await page.reload();
    await page.getByRole("button", { name: "Sign out" }).click();
    await page.reload();
    await page.getByText("orgtree token --subject").waitFor();
  });

  test("a failed start can be retried", async (t) => {
    const page = await openPage(t, browser, `${demo.url}/playground`);
    await page.route("**/graphql", (route) => route.fulfill({ status: 502 }), { times: 1 });
    await pasteToken(page, demo.link);
    await page.getByText("HTTP 502").waitFor();
    await page.getByRole("button", { name: "Try again" }).click();
    EXAMPLES.Tree((await runInEditor(page)).data);
  });
});

describe("on a new server", () => {
  async function newServer(t) {
    const server = await startServer();
    t.after(server.stop);
    return { ...server, link: (token) => `${server.url}/playground#token=${token}` };
  }

  /** `orgtree token` makes no token that has already expired. */
  function expiredToken(secret, sub) {
    const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
    const signed = `${encode({ alg: "HS256", typ: "JWT" })}.${encode({ sub, exp: 1 })}`;
    return `${signed}.${createHmac("sha256", secret).update(signed).digest("base64url")}`;
  }

  test("the page says how to get a token, and what is wrong with a bad one", async (t) => {
    const server = await newServer(t);
    const page = await openPage(t, browser, `${server.url}/playground`);
    await page.getByText("orgtree demo").waitFor();
    await pasteToken(page, "my password");
    await page.getByText("That is not a token").waitFor();
    await pasteToken(page, `${server.tokenFor("kari")}x`);
    await page.getByText("did not accept the token").waitFor();
    await pasteToken(page, `Bearer ${server.tokenFor("kari")}`);
    assert.equal((await runInEditor(page)).data.viewer.user.subject, "kari");
  });

  test("an expired token is reported, and the query is kept", async (t) => {
    const server = await newServer(t);
    const page = await openPage(t, browser, server.link(server.tokenFor("kari")));
    await page.getByLabel("Query").fill("{ viewer { isOperator } }");
    await page.goto(server.link(expiredToken(server.secret, "kari")));
    await page.getByText("The token has expired").waitFor();
    await pasteToken(page, server.tokenFor("kari"));
    assert.deepEqual(await runInEditor(page), { data: { viewer: { isOperator: false } } });
  });

  test("an operator gets examples that create an organization and its root", async (t) => {
    const server = await newServer(t);
    const page = await openPage(t, browser, server.link(server.tokenFor(OPERATOR)));
    const name = "<img src=x onerror=alert(1)>";
    await page.getByLabel("Variables").fill(JSON.stringify({ slug: "first", name }));
    assert.deepEqual((await runInEditor(page)).data.organizationCreate.userErrors, []);
    await page.reload();
    await page.getByRole("tab", { name: "Create the root" }).click();
    assert.equal((await runInEditor(page)).data.nodeCreate.orgNode.name, name);
    assert.equal(await page.locator("#caller").textContent(), `${OPERATOR} · ${name}`);
  });

  test("the report is offered only to those who may read it, for their own subtree", async (t) => {
    const server = await newServer(t);
    const queryAsOperator = (query) => server.graphql(server.tokenFor(OPERATOR), query);
    const { organizationCreate } = await queryAsOperator(`mutation {
      organizationCreate(input: { slug: "tur", name: "Tur" }) { organization { id } }
    }`);
    const org = `organizationId: "${organizationCreate.organization.id}"`;
    async function create(fields) {
      const { nodeCreate } = await queryAsOperator(`mutation {
        nodeCreate(${org}, input: { ${fields} }) { orgNode { id } }
      }`);
      return nodeCreate.orgNode.id;
    }
    const root = await create(`nodeType: FEDERATION, name: "Tur", bufdirUnitId: "R"`);
    const nord = await create(
      `nodeType: REGION, name: "Nord", bufdirUnitId: "U", parentId: "${root}"`,
    );
    const day = `kind: "tur", occurredOn: "${new Date().toISOString().slice(0, 10)}"`;
    await queryAsOperator(`mutation {
      activitiesRecord(${org}, source: "test", activities: [
        { externalId: "1", nodeId: "${root}", ${day}, count: 1 }
        { externalId: "2", nodeId: "${nord}", ${day}, count: 2 }
      ]) { affected }
    }`);
    async function findReportTab(role) {
      await queryAsOperator(`mutation {
        grantCreate(input: { ${org}, subject: "${role}", role: ${role}, nodeId: "${nord}" }) { grant { id } }
      }`);
      const page = await openPage(t, browser, server.link(server.tokenFor(role)));
      await page.getByRole("tab", { name: "Breadcrumb" }).waitFor();
      return page.getByRole("tab", { name: "Bufdir report" });
    }

    assert.equal(await (await findReportTab("COORDINATOR")).count(), 0);
    assert.equal(await (await findReportTab("PEER_MENTOR")).count(), 0);
    const tab = await findReportTab("INTEGRATION");
    await tab.click();
    const { units, total } = (await runInEditor(tab.page())).data.organization.bufdirReport;
    assert.deepEqual([units.map((unit) => unit.bufdirUnitId), total.count], [["U"], 2]);
  });

  test("GraphiQL opens with the examples of whoever signed in last", async (t) => {
    const server = await newServer(t);
    const link = server.link(server.tokenFor("kari"));
    const page = await openPage(t, browser, link, { cdn: CDN.working });
    await runInGraphiQL(page, "MyRights");
    await page.goto(server.link(server.tokenFor(OPERATOR)));
    const { data } = await runInGraphiQL(page, "CreateOrganization");
    assert.equal(data.organizationCreate.organization.slug, "example");
  });
});
