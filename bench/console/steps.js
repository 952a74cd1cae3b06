// An admin's way through the console's pages, in a tenant of any size.

import { setTimeout as sleep } from "node:timers/promises";

import { OPERATOR } from "../lib/server.js";

/**
 * @import { Page } from "playwright-core"
 * @typedef {Awaited<ReturnType<typeof import("../lib/server.js").startServer>>} Server
 * @typedef {{ name: string, milliseconds: number, bytes: number }} Measurement
 */

const CHAPTERS_PER_DISTRICT = 100;
const DISTRICTS_PER_REGION = 10;
const POLL_MS = 15;
const TIMEOUT_MS = 60_000;
/** What a page still loads after it has shown its result counts for the same step. */
const PAUSE_MS = 500;

/**
 * One root, regions with a Bufdir id, districts and chapters, imported as one revision. `central` is
 * admin of all of it, and `regional` of its last region.
 * @param {Server} server
 * @param {number} size A multiple of 1,000, and at least 2,000.
 */
export async function createTenant(server, size) {
  const rows = ["code,parent,name,bufdir,metadata.email", "F,,Forbundet,F,"];
  let region = "";
  for (let chapter = 0; chapter < size; chapter++) {
    const district = Math.floor(chapter / CHAPTERS_PER_DISTRICT);
    region = `R${Math.floor(district / DISTRICTS_PER_REGION)}`;
    if (chapter % (CHAPTERS_PER_DISTRICT * DISTRICTS_PER_REGION) === 0)
      rows.push(`${region},F,Region ${region},${region},`);
    if (chapter % CHAPTERS_PER_DISTRICT === 0)
      rows.push(`D${district},${region},Krets ${district},,`);
    rows.push(`C${chapter},D${district},Tromsø lag ${chapter},,lag${chapter}@example.org`);
  }
  const [slug, token] = [`t${size}`, server.tokenFor(OPERATOR)];
  const response = await fetch(`${server.url}/organizations/${slug}/import?create`, {
    method: "POST",
    headers: { Authorization: `Bearer ${token}` },
    body: rows.join("\n"),
  });
  if (!response.ok) throw new Error((await response.text()).slice(0, 1000));
  const ids = `{ organization(slug: "${slug}") { id orgNode(externalId: "${region}") { id } } }`;
  const { id, orgNode } = (await server.graphql(token, ids)).organization;
  const [central, regional] = [`central-${size}`, `regional-${size}`];
  for (const [subject, nodeId] of [
    [central, null],
    [regional, orgNode.id],
  ]) {
    const grant =
      "mutation ($input: GrantCreateInput!) { grantCreate(input: $input) { __typename } }";
    await server.graphql(token, grant, {
      input: { organizationId: id, subject, role: "ORG_ADMIN", nodeId },
    });
  }
  return { slug, central, regional };
}

/**
 * Each step's time until its result is on the screen, and the bytes of JSON that it loads.
 * @param {Page} page A new one, in English.
 * @param {Server} server
 * @param {Awaited<ReturnType<typeof createTenant>>} tenant
 * @returns {Promise<Measurement[]>}
 */
export async function measureSteps(page, server, tenant) {
  /** @type {Promise<number>[]} */
  const sizes = [];
  page.on("response", (response) => {
    if (!response.headers()["content-type"]?.includes("json")) return;
    sizes.push(
      response.body().then(
        ({ length }) => length,
        () => 0,
      ),
    );
  });
  const measurements = [];
  for (const [name, act, shown] of listSteps(page, server, tenant)) {
    const started = performance.now();
    await act();
    // Playwright's own waiting looks only every half second after a while.
    const result = page.getByText(shown).filter({ visible: true });
    while ((await result.count()) === 0) {
      if (performance.now() - started > TIMEOUT_MS) throw new Error(`${name}: no result is shown.`);
      await sleep(POLL_MS);
    }
    const milliseconds = performance.now() - started;
    await sleep(PAUSE_MS);
    const bytes = (await Promise.all(sizes.splice(0))).reduce((sum, size) => sum + size, 0);
    measurements.push({ name, milliseconds, bytes });
  }
  return measurements;
}

/**
 * @param {Page} page
 * @param {Server} server
 * @param {Awaited<ReturnType<typeof createTenant>>} tenant
 * @returns {[name: string, act: () => Promise<unknown>, shown: string | RegExp][]}
 */
function listSteps(page, server, { slug, central, regional }) {
  /** @param {string} subject */
  const signIn = (subject) => page.goto(`${server.url}/#token=${server.tokenFor(subject)}`);
  /** @param {string} name */
  const follow = (name) => page.getByRole("link", { name, exact: true }).click();
  /** @param {string} name */
  const press = (name) => page.getByRole("button", { name, exact: true }).last().click();
  /** @type {(label: string, text: string) => Promise<void>} */
  const type = (label, text) => page.getByLabel(label, { exact: true }).first().fill(text);
  /** @param {() => Promise<unknown>} act */
  const afterCancel = (act) => () => press("Cancel").then(act);
  async function moveRegion() {
    await type("Search for a unit", "Region R0");
    await page.keyboard.press("Enter");
    await press("Move");
    await type("New parent", "Region R1");
    await page.keyboard.press("Enter");
  }
  async function openRegionalChanges() {
    await signIn(regional);
    await page.getByText(regional).waitFor();
    await page.goto(`${server.url}/#/${slug}/changes`);
  }
  return [
    ["Open the tree", () => signIn(central), "Save as SVG"],
    ["Search", () => type("Search for a unit", "lag tromsoe"), "Matches:"],
    ["Open the form of a unit", () => press("Edit"), "Contact email"],
    ["Preview archiving the root", afterCancel(() => press("Archive")), "Yes, hide"],
    ["Preview moving a region", afterCancel(moveRegion), "another reporting unit"],
    ["Open the table", afterCancel(() => follow("Units")), "Units 1–50"],
    ["Turn its page", () => press("Next page"), "Units 51–100"],
    ["Filter it by text", () => type("Name or id", "lag 1"), "Units 1–50"],
    ["Open the changes", () => follow("Changes"), "as the top unit"],
    ["Open the report", () => follow("Report"), "Without a reporting unit"],
    ["Open the changes as a region's admin", openRegionalChanges, /^Created Region/],
  ];
}
