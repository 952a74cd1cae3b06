// A small organization to open in the console, and helpers that drive it by keyboard.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before } from "node:test";
import { isDeepStrictEqual } from "node:util";

import { launchBrowser, openPage } from "./browser.js";
import { onSqlite } from "./databases.js";
import { waitUntil } from "./faults.js";
import { startOrganization } from "./organization.js";

/** This year in the test's organization, whose time zone is UTC. */
export const YEAR = new Date().getUTCFullYear();

/** Name, parent and extra fields. */
const UNITS = [
  ["East", "Root", { nodeType: "REGION", bufdirUnitId: "E1" }],
  ["West", "Root", { nodeType: "REGION", bufdirUnitId: "W1" }],
  ["Hamar", "East"],
  ["Oslo", "East"],
  ["Youth", "Oslo", { nodeType: "GROUP" }],
  ["Bergen", "West"],
  ["Voss", "West"],
];
/** Unit, kind and count. */
const ACTIVITIES = [
  ["Oslo", "visit", 3],
  ["Youth", "course", 4],
  ["Bergen", "visit", 5],
];
const MAX_TAB_PRESSES = 120;

/** `define` gets a function that starts an organization with UNITS and ACTIVITIES for a test. */
export function describeConsole(define) {
  let browser;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());
  onSqlite((databases) =>
    define((test, settings) => startExample(test, databases, browser, settings)),
  );
}

async function startExample(test, databases, browser, settings) {
  const organization = await startOrganization(test, databases, settings);
  const { id, server, token } = organization;
  const ids = { Root: organization.rootId };
  const changes = UNITS.map(([name, parent, extraFields]) => {
    const fields = {
      parentId: ids[parent],
      nodeType: "LOCAL_CHAPTER",
      externalId: name,
      ...extraFields,
    };
    const change = organization.buildCreateChange(name, fields);
    ids[name] = change.create.id;
    return change;
  });
  await organization.apply(changes);

  async function recordActivities(rows) {
    const activities = rows.map(([name, kind, count]) => {
      const occurredOn = `${YEAR}-01-01`;
      return { externalId: name + kind, nodeId: ids[name], kind, count, occurredOn };
    });
    const query = `mutation ($id: ID!, $activities: [ActivityInput!]!) {
      activitiesRecord(organizationId: $id, source: "test", activities: $activities) { affected } }`;
    const { activitiesRecord } = await server.graphql(token, query, { id, activities });
    assert.equal(activitiesRecord.affected, rows.length);
  }
  await recordActivities(ACTIVITIES);

  /** Signs in as `as`, or as the operator, at `path` or at the unit called `unit`. */
  async function open({ as, unit, path = unit ? `tree/${ids[unit]}` : "tree", ...options } = {}) {
    const link = `${server.url}/#token=${as ? server.tokenFor(as) : token}`;
    const page = await openPage(test, browser, link, { locale: "en-GB", ...options });
    await page.getByRole("treeitem").first().waitFor();
    if (path !== "tree") await page.goto(`${server.url}/#/test/${path}`);
    const user = new User(page);
    if (unit) {
      // The first unit in the user's scope is shown before it.
      const { displayName } = await node(unit, "displayName");
      await user.heading(displayName).and(page.locator("#node-name")).waitFor();
    }
    return user;
  }
  const node = async (name, fields) =>
    (await organization.read(`orgNode(id: "${ids[name]}") { ${fields} }`)).orgNode;
  /** Opens an address in a new browser, and waits for nothing. */
  const visit = async (link, options) =>
    new User(await openPage(test, browser, link, { locale: "en-GB", ...options }));
  const openStartPage = (as) => visit(`${server.url}/#token=${as ? server.tokenFor(as) : token}`);
  return { ...organization, ids, recordActivities, open, visit, openStartPage, node };
}

/** Polls until `read` returns `expected`, and shows the difference if it never does. */
export async function assertEventually(read, expected) {
  let actual;
  await waitUntil(async () => isDeepStrictEqual((actual = await read()), expected)).catch(
    (error) => {
      assert.deepEqual(actual, expected);
      throw error;
    },
  );
}

/** Drives the console by keyboard only. */
class User {
  constructor(page) {
    this.page = page;
    this.dialog = page.getByRole("dialog").last();
    this.details = page.locator(".node-details");
  }

  button = (name, within = this.page) => within.getByRole("button", { name, exact: true });
  link = (name) => this.page.getByRole("link", { name, exact: true });
  field = (label) => this.page.getByLabel(label, { exact: true }).and(this.page.locator(".field"));
  heading = (name) => this.page.getByRole("heading", { name, exact: true });
  waitForText = (text, within = this.page) => within.getByText(text).first().waitFor();
  /** Until then, a part of the page may still show what was asked for before. */
  waitForLoading = () =>
    this.page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
  rows = () => this.page.locator("[role=treeitem] .name").allTextContents();
  focusedRow = () => this.page.locator("[role=treeitem]:focus .name").allTextContents();
  actions = () =>
    this.page.getByRole("group", { name: "Actions" }).getByRole("button").allTextContents();

  row(name) {
    return this.page
      .getByRole("treeitem")
      .filter({ has: this.page.getByText(name, { exact: true }) });
  }

  /** The cells of a table, without its header row. */
  cells(name) {
    const rows = this.page.getByRole("table", { name }).locator("tbody tr, tfoot tr");
    return rows.evaluateAll((all) =>
      all.map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
  }

  /** The names in the table of units. */
  unitNames = () => this.page.locator(".units tbody a").allTextContents();

  /** The line of each change on the page of changes. */
  sentences = () => this.page.locator(".revision li > div:first-child").allTextContents();

  /**
   * Holds back each GraphQL request that has this text, until the returned function is called.
   */
  async holdRequests(text) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await this.page.route("**/graphql", async (route) => {
      if (route.request().postData().includes(text)) await released;
      await route.fallback();
    });
    return release;
  }

  /** A field's accessible description: its problems and its hint. */
  description(label) {
    return this.field(label).evaluate((control) =>
      control.ariaDescribedByElements
        .map((element) => element.textContent)
        .join(" ")
        .trim(),
    );
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async tabTo(target) {
    await target.waitFor();
    for (let presses = 0; presses < MAX_TAB_PRESSES; presses++) {
      const key = await target.evaluate((element) => {
        const focused = element.ownerDocument.activeElement;
        if (focused === element) return null;
        const isBeforeFocus =
          focused.compareDocumentPosition(element) & element.DOCUMENT_POSITION_PRECEDING;
        return isBeforeFocus ? "Shift+Tab" : "Tab";
      });
      if (!key) return;
      await this.press(key);
    }
    assert.fail(`Tab does not reach ${target}`);
  }

  tabToTree = () => this.tabTo(this.page.locator('[role=treeitem][tabindex="0"]'));

  /** Tabs to a button's name or to a locator, and presses Enter. */
  async activate(target) {
    const control = typeof target === "string" ? this.button(target) : target;
    await this.tabTo(control.and(this.page.locator(':not([aria-disabled="true"])')));
    await this.press("Enter");
  }

  /** Tabs to a checkbox or a radio button, and presses Space. */
  async tick(name) {
    await this.tabTo(this.page.getByLabel(name, { exact: true }));
    await this.press("Space");
  }

  /** Presses a button of the dialog, and waits until that closes. */
  async confirm(name) {
    await this.activate(this.button(name, this.dialog));
    await this.dialog.waitFor({ state: "detached" });
  }

  async type(label, text) {
    await this.tabTo(this.field(label));
    await this.press("Control+a", "Backspace");
    await this.page.keyboard.type(text);
  }

  /** Types into a search field, and selects the first result. */
  async selectSearchResult(label, name) {
    await this.type(label, name);
    const list = this.page.getByRole("listbox");
    await list
      .getByRole("option", { selected: true })
      .getByText(name, { exact: true })
      .first()
      .waitFor();
    await this.press("Enter");
  }

  async findUnit(name) {
    await this.selectSearchResult("Search for a unit", name);
    await this.heading(name).waitFor();
  }

  /** Selects an option of a <select> by typing its label. */
  async selectOption(label, choice) {
    await this.tabTo(this.field(label));
    await this.page.keyboard.type(choice);
  }

  expandSection = (title) => this.activate(this.page.locator("summary", { hasText: title }));

  /** The system's file dialog is outside the page, so Playwright fills it in. */
  async chooseFile(file) {
    const opened = this.page.waitForEvent("filechooser");
    await this.activate(this.page.getByLabel("Choose a file"));
    await (await opened).setFiles(file);
  }

  async download(name) {
    const started = this.page.waitForEvent("download");
    await this.activate(name);
    const file = await started;
    return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
  }
}

export const csvFile = (text) => ({
  name: "units.csv",
  mimeType: "text/csv",
  buffer: Buffer.from(text),
});
