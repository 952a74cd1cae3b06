// Every screen and dialog under axe-core, wide and at 320 px. The two languages take opposite
// themes, so each screen is seen in both themes at both widths.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";

import { MESSAGES } from "../../web/console/messages.js";
import { inspector } from "./harness/accessibility.js";
import { launchBrowser, openPage, replaceToken } from "./harness/browser.js";
import { startProvider } from "./harness/provider.js";
import { OPERATOR, startDemo, startServer } from "./harness/server.js";

const LANGUAGES = { en: ["light", "dark"], nb: ["dark", "light"] };
const GOOD_FILE = `Navn;Id;Overordnet;Kontaktperson
Turforbundet;1;;
Region Vest;2;1;
Bergen lokallag;3;2;
Voss lokallag;4;2;
`;

let [browser, demo] = [];
before(async () => ([browser, demo] = await Promise.all([launchBrowser(), startDemo()])));
after(() => Promise.all([browser?.close(), demo?.stop()]));

/** A page of the console, with its controls found by the keys of their texts. */
async function openConsole(t, language, url) {
  const page = await openPage(t, browser, url, { locale: language });
  const inspect = inspector(t, language, LANGUAGES[language]);
  const say = (key) => MESSAGES[key][language === "nb" ? 1 : 0];
  const front = page.locator("body:not(:has(dialog[open])), dialog[open]").last();
  const field = (key) => front.getByLabel(say(key), { exact: true }).and(page.locator(".field"));
  return {
    page,
    say,
    field,
    inspect: (name) => inspect(page, name),
    press: (key) => front.getByRole("button", { name: say(key), exact: true }).click(),
    follow: (key) => page.getByRole("link", { name: say(key), exact: true }).click(),
    /** Waits for a text, or for its part before the first value. */
    see: (key) => front.getByText(say(key).split("{")[0].trim()).first().waitFor(),
    async find(key, name) {
      await field(key).fill(name);
      await page.getByRole("option", { name }).first().click();
    },
    async choose(name) {
      await this.find("search", name);
      await page.getByRole("img", { name }).waitFor();
    },
    upload: (text) =>
      field("chooseFile").setInputFiles({
        name: "units.csv",
        mimeType: "text/csv",
        buffer: Buffer.from(text),
      }),
  };
}

test("both languages have the same values in each text", () => {
  const values = (text) => text.match(/\{\w+\}/g)?.sort() ?? [];
  for (const [key, [english, norwegian]] of Object.entries(MESSAGES)) {
    assert.ok(norwegian, key);
    assert.deepEqual(values(norwegian), values(english), key);
  }
});

for (const language of Object.keys(LANGUAGES)) {
  const openDemo = (t) => openConsole(t, language, `${demo.url}/#token=${demo.token}`);

  describe(language, () => {
    test("the tree, a unit's panels and the past", async (t) => {
      const ui = await openDemo(t);
      const { page, say, field, inspect, press, see } = ui;
      await see("saveSvg");
      await inspect("tree");
      await field("search").fill("tromso");
      await page.getByRole("option").first().waitFor();
      await inspect("search");

      await ui.choose("Tromsø ungdomslag");
      for (const key of ["chartAsTable", "activity", "history"]) {
        await page.locator("summary", { hasText: say(key) }).click();
      }
      await see("who");
      await page
        .getByText(say("byKind"))
        .or(page.getByText(say("noActivity")))
        .first()
        .waitFor();
      await inspect("unit");

      await field("asOf").fill(await page.evaluate(() => new Date().toLocaleDateString("sv")));
      await page.keyboard.press("Enter");
      await see("backToToday");
      await see("saveSvg");
      await inspect("past");

      await ui.follow("backToToday");
      await press("edit");
      await replaceToken(page, "no.good.token");
      await press("save");
      await see("tokenRejected");
      await inspect("sign-in-again");
    });

    test("the dialogs", async (t) => {
      const ui = await openDemo(t);
      const { field, inspect, press, see } = ui;
      await ui.choose("Tromsø ungdomslag");
      await press("addChild");
      await press("create");
      await ui.page.locator("[aria-invalid=true]").waitFor();
      await inspect("create");
      await press("cancel");

      await press("edit");
      await field("displayNameOverride").fill("Ung i Tromsø");
      const id = ui.page.url().split("/").at(-1);
      const update = `nodeUpdate(input: { id: "${id}", metadata: { language: "${language}" } })`;
      const other = await demo.graphql(
        demo.token,
        `mutation { ${update} { userErrors { message } } }`,
      );
      assert.deepEqual(other.nodeUpdate.userErrors, []);
      await press("save");
      await see("editConflict");
      await inspect("edit");
      await press("cancel");

      await press("move");
      await ui.find("newParent", "Region Oslo og Akershus");
      await see("before");
      await inspect("move");
      await press("addToSet");
      await press("archive");
      await inspect("archive");
      await press("addToSet");
      await inspect("set-waiting");
      await press("review");
      await see("before");
      await inspect("set");
      await press("cancel");

      await ui.choose("Region Oslo og Akershus");
      await press("delete");
      await inspect("delete");
      await press("delete");
      await see("archiveInstead");
      await inspect("delete-refused");
    });

    test("the report and access", async (t) => {
      const { page, say, inspect, follow, see } = await openDemo(t);
      await follow("report");
      await see("unassigned");
      await inspect("report");
      await follow("access");
      await see("grants");
      await inspect("access");
      await page
        .getByRole("button", { name: say("revoke") })
        .first()
        .click();
      await inspect("revoke");
    });

    test("a new server, from signing in to the first import", async (t) => {
      const { settings } = await startProvider(t);
      const server = await startServer({ ...settings, ORGTREE_OIDC_CLIENT_ID: "pages" });
      t.after(server.stop);
      const ui = await openConsole(t, language, server.url);
      const { page, field, inspect, press, see } = ui;
      await see("signInWithProvider");
      await inspect("sign-in");
      await page.route("**/graphql", (route) => route.abort(), { times: 1 });
      await field("token").fill(server.tokenFor(OPERATOR));
      await press("useToken");
      await see("UNAVAILABLE");
      await inspect("trouble");
      await press("retry");
      await see("newOrganization");
      await inspect("organizations");

      await press("newOrganization");
      await field("name").fill("Turforbundet");
      await field("slug").fill("tur");
      await inspect("new-organization");
      await press("create");
      await see("emptyTree");
      await inspect("empty");

      await ui.follow("importFile");
      await see("chooseFile");
      await inspect("files");
      await ui.upload(`${GOOD_FILE};5;2;\nOdda lokallag;6;9;\n`);
      await see("fileRefused");
      await page.getByText(ui.say("moreOptions")).click();
      await inspect("import-refused");
      await page.getByText(ui.say("moreOptions")).click();
      await ui.upload(GOOD_FILE);
      await see("importPreviewTitle");
      await inspect("import-dry-run");
      await press("applyImport");
      await see("importApplied");
      await inspect("import-done");

      await ui.follow("tree");
      await ui.choose("Region Vest");
      await press("archive");
      await press("archive");
      await see("restore");
      await server.stop();
      await see("offline");
      await inspect("offline");
    });
  });
}

test("the playground's own screens", async (t) => {
  const page = await openPage(t, browser, `${demo.url}/playground`);
  const inspections = Object.values(LANGUAGES).map((themes) => inspector(t, "en", themes));
  await page.getByLabel("Token", { exact: true }).fill(demo.token);
  for (const inspect of inspections) await inspect(page, "playground-sign-in");
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: "Breadcrumb" }).click();
  await page.getByRole("button", { name: "Run" }).click();
  await page.getByText(/ in \d+ ms$/).waitFor({ state: "attached" });
  for (const inspect of inspections) await inspect(page, "playground");
});
