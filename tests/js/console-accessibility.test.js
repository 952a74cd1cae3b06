// Every screen and dialog under axe-core, wide and at 320 px. The two languages use opposite
// themes, so each screen is checked in both themes at both widths.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";

import { createScreenChecker } from "./harness/accessibility.js";
import { launchBrowser, openPage, replaceToken } from "./harness/browser.js";
import { LANGUAGES, openInLanguage } from "./harness/languages.js";
import { startProvider } from "./harness/provider.js";
import { OPERATOR, startDemo, startServer } from "./harness/server.js";

const GOOD_FILE = `Navn;Id;Overordnet;Kontaktperson
Turforbundet;1;;
Region Vest;2;1;
Bergen lokallag;3;2;
Voss lokallag;4;2;
`;

const DOUBTFUL_FILE = `a;b;c;d;Type
1;;Turforbundet;The Federation;Sentralledd
2;1;Region Vest;Western Region;region
3;2;Bergen lokallag;Bergen Chapter;Forening
`;

/** The demo has closed last year, by its own time zone. */
const CLOSED_YEAR =
  Number(new Date().toLocaleDateString("en", { timeZone: "Europe/Oslo", year: "numeric" })) - 1;

let [browser, demo] = [];
before(async () => ([browser, demo] = await Promise.all([launchBrowser(), startDemo()])));
after(() => Promise.all([browser?.close(), demo?.stop()]));

const openConsole = (t, language, url) => openInLanguage(t, browser, language, url);

for (const language of Object.keys(LANGUAGES)) {
  const openDemo = (t) => openConsole(t, language, `${demo.url}/#token=${demo.token}`);

  describe(language, () => {
    test("the tree, a unit's panels and the past", async (t) => {
      const ui = await openDemo(t);
      const { page, translate, field, checkScreen, clickButton, waitForText } = ui;
      await waitForText("saveSvg");
      await checkScreen("tree");
      await field("search").fill("tromso");
      await page.getByRole("listbox").getByRole("option").first().waitFor();
      await checkScreen("search");

      await ui.selectUnit("Tromsø ungdomslag");
      for (const key of ["chartAsTable", "activity", "history", "grants"]) {
        await page.locator("summary", { hasText: translate(key) }).click();
      }
      await waitForText("who");
      await page
        .getByText(translate("byKind"))
        .or(page.getByText(translate("noActivity")))
        .first()
        .waitFor();
      await checkScreen("unit");

      await field("asOf").fill(await page.evaluate(() => new Date().toLocaleDateString("sv")));
      await page.keyboard.press("Enter");
      await waitForText("backToToday");
      await waitForText("saveSvg");
      await checkScreen("past");

      await ui.clickLink("backToToday");
      await clickButton("edit");
      await field("name").waitFor();
      await replaceToken(page, "no.good.token");
      await clickButton("save");
      await waitForText("tokenRejected");
      await checkScreen("sign-in-again");
    });

    test("the dialogs", async (t) => {
      const ui = await openDemo(t);
      const { field, checkScreen, clickButton, waitForText } = ui;
      await ui.selectUnit("Tromsø ungdomslag");
      await clickButton("addChild");
      await clickButton("create");
      await ui.page.locator("[aria-invalid=true]").waitFor();
      await checkScreen("create");
      await clickButton("cancel");

      await clickButton("edit");
      await field("displayNameOverride").fill("Ung i Tromsø");
      const id = ui.page.url().split("/").at(-1);
      const update = `nodeUpdate(input: { id: "${id}", externalId: "${language}" })`;
      const other = await demo.graphql(
        demo.token,
        `mutation { ${update} { userErrors { message } } }`,
      );
      assert.deepEqual(other.nodeUpdate.userErrors, []);
      await clickButton("save");
      await waitForText("editConflict");
      await checkScreen("edit");
      await clickButton("cancel");

      await clickButton("move");
      await ui.selectSearchResult("newParent", "Region Oslo og Akershus");
      await waitForText("before");
      await checkScreen("move");
      await clickButton("addToSet");
      await clickButton("archive");
      await waitForText("hiddenCount");
      await checkScreen("archive");
      await clickButton("addToSet");
      await checkScreen("set-waiting");
      await clickButton("review");
      await waitForText("before");
      await checkScreen("set");
      await clickButton("cancel");
      await clickButton("signOut");
      await checkScreen("sign-out");
      await clickButton("cancel");

      await ui.selectUnit("Tromsø lokallag");
      await clickButton("edit");
      await field("bufdirUnitId").fill("");
      await checkScreen("metadata");
      await clickButton("editAsJson");
      await checkScreen("metadata-json");
      await clickButton("save");
      await waitForText("before");
      await checkScreen("clear-bufdir-id");
      await clickButton("cancel");
      await clickButton("cancel");

      await ui.selectUnit("Nordlysforbundet");
      await clickButton("archive");
      await waitForText("hideEverything");
      await checkScreen("archive-root");
      await clickButton("cancel");

      await ui.selectUnit("Region Oslo og Akershus");
      await clickButton("delete");
      await checkScreen("delete");
      await clickButton("delete");
      await waitForText("archiveInstead");
      await checkScreen("delete-refused");
    });

    test("the table of units, the changes and the settings", async (t) => {
      const ui = await openDemo(t);
      const { page, field, checkScreen, clickButton, clickLink, waitForText } = ui;
      await clickLink("units");
      await waitForText("nextPage");
      await checkScreen("units");
      await field("searchHint").fill("harstad lag");
      await ui.tick("without");
      await page.getByRole("link", { name: "Harstad lokallag" }).waitFor();
      await page.locator('.units[aria-busy="false"]').waitFor();
      await ui.tick("selectPage");
      await checkScreen("units-selected");
      await clickButton("retype");
      await field("newType").selectOption("GROUP");
      await waitForText("affectedCount");
      await checkScreen("retype");
      await clickButton("cancel");

      await clickLink("changes");
      await waitForText("reasonGiven");
      await checkScreen("changes");
      await clickLink("settings");
      await waitForText("localeHint");
      await checkScreen("settings");
    });

    test("merging, affiliates, undoing and plans", async (t) => {
      const ui = await openDemo(t);
      const { page, translate, field, checkScreen, clickButton, clickLink, waitForText } = ui;
      await ui.selectUnit("Region Nord");
      await waitForText("totalWithAffiliates");
      await checkScreen("affiliates");
      await ui.selectUnit("Harstad lokallag");
      await clickButton("merge");
      await ui.selectSearchResult("mergeInto", "Narvik lokallag");
      await waitForText("affectedCount");
      await checkScreen("merge");
      await clickButton("addToSet");
      await clickButton("review");
      await waitForText("affectedCount");
      await clickButton("saveAsPlan");
      await field("planTitle").fill("Harstad og Narvik");
      await checkScreen("save-plan");
      await clickButton("save");
      await waitForText("treesHint");
      await checkScreen("plan");
      await clickButton("changePlan");
      await waitForText("affectedCount");
      await checkScreen("change-plan");
      await clickButton("keepPlan");
      await clickButton("applyNow");
      await waitForText("affectedCount");
      await checkScreen("apply-plan");
      await clickButton("applyNow");
      await waitForText("storedAs");
      await checkScreen("applied-plan");
      await clickLink("allPlans");
      await waitForText("planCount");
      await checkScreen("plans");

      await clickLink("changes");
      await page
        .getByRole("article")
        .getByRole("button", { name: translate("undo") })
        .first()
        .click();
      await waitForText("affectedCount");
      await checkScreen("undo");
      await clickButton("undo");
      await waitForText("undone");
    });

    test("activity, the report and its closing", async (t) => {
      const ui = await openDemo(t);
      const { page, translate, field, checkScreen, clickButton, clickLink, waitForText } = ui;
      await clickLink("activity");
      await ui.selectSearchResult("unitOrBranch", "Region Nord");
      await page.getByRole("link", { name: "Alta lokallag" }).waitFor();
      await checkScreen("activity");
      await clickButton("recordActivity");
      await field("kind").fill("tur");
      await field("date").fill(`${CLOSED_YEAR}-06-01`);
      await clickButton("save");
      await page.locator("[aria-invalid=true]").waitFor();
      await checkScreen("entry-refused");
      await clickButton("cancel");
      await clickLink("notReported");
      await waitForText("silentCount");
      await checkScreen("silent");
      await page
        .getByRole("button", { name: translate("nothingToReport") })
        .first()
        .click();
      await checkScreen("nothing-to-report");
      await clickButton("cancel");
      await clickLink("import");
      await ui.upload(`Dato;Type;Deltakere\n${await field("to").inputValue()};kurs;12\n`);
      await waitForText("importPreviewTitle");
      await checkScreen("activity-import");
      await clickLink("corrections");
      await waitForText("correctionsCaption");
      await checkScreen("corrections");

      await clickLink("report");
      await waitForText("unassigned");
      await page.getByText(translate("monthsAsTable")).click();
      await checkScreen("report");
      await page.getByRole("link", { name: "Region Nord" }).click();
      await waitForText("contributors");
      await checkScreen("report-unit");
      await clickLink("closing");
      await waitForText("beforeClosing");
      await checkScreen("closing");
      for (const dialog of ["closePeriod", "reopen"]) {
        await page.getByRole("button", { name: translate(dialog) }).click();
        await checkScreen(dialog);
        await clickButton("cancel");
      }
      await page
        .getByRole("table", { name: translate("closingsCaption") })
        .getByRole("link")
        .first()
        .click();
      await waitForText("sinceLastClosing");
      await checkScreen("closed-report");
    });

    test("access", async (t) => {
      const { page, translate, field, checkScreen, clickButton, clickLink, waitForText } =
        await openDemo(t);
      await clickLink("access");
      await waitForText("grants");
      await checkScreen("access");
      await page
        .getByRole("button", { name: translate("revoke") })
        .first()
        .click();
      await checkScreen("revoke");
      await clickButton("cancel");
      for (const [view, shown, dialog] of [
        ["people", "grants", "grantById"],
        ["invitations", "openInvitations", "inviteMany"],
        ["apiKeys", "lastUsed", "newApiKey"],
        ["webhooks", "backlog", "newWebhook"],
        ["log", "accessLog"],
      ]) {
        await clickLink(view);
        await waitForText(shown);
        if (view !== "people") await checkScreen(view);
        if (!dialog) continue;
        await clickButton(dialog);
        await checkScreen(dialog);
        await clickButton("cancel");
      }
      await clickLink("erasure");
      await field("searchPeople").fill("eksempel");
      await clickButton("find");
      await page.getByText("Eva Eksempel").waitFor();
      await checkScreen("erasure");
      await page.getByRole("button", { name: "Eva Eksempel" }).click();
      await checkScreen("erase");
      await clickButton("cancel");

      await clickButton("invite");
      await checkScreen("invite");
      await clickButton("createLink");
      const link = await field("link").inputValue();
      await checkScreen("link");
      await page.goto(link);
      await waitForText("ownInvitation");
      await checkScreen("invitation");
    });

    test("a new server, from signing in to the first import", async (t) => {
      const { settings } = await startProvider(t);
      const server = await startServer({ ...settings, ORGTREE_OIDC_CLIENT_ID: "pages" });
      t.after(server.stop);
      const ui = await openConsole(t, language, server.url);
      const { page, field, checkScreen, clickButton, waitForText } = ui;
      await waitForText("signInWithProvider");
      await checkScreen("sign-in");
      await page.route("**/graphql", (route) => route.abort(), { times: 1 });
      await field("token").fill(server.tokenFor(OPERATOR));
      await clickButton("useToken");
      await waitForText("UNAVAILABLE");
      await checkScreen("startup-error");
      await clickButton("retry");
      await waitForText("newOrganization");
      await checkScreen("organizations");

      await clickButton("newOrganization");
      await field("name").fill("Turforbundet");
      await field("slug").fill("tur");
      await checkScreen("new-organization");
      await clickButton("create");
      await waitForText("startWithFile");
      await checkScreen("files");
      await ui.clickLink("startByHand");
      await waitForText("emptyTree");
      await checkScreen("empty");

      await ui.clickLink("importFile");
      await ui.upload(DOUBTFUL_FILE);
      await waitForText("unknownWords");
      await checkScreen("import-readings");
      await ui.upload(`${GOOD_FILE};5;2;\nOdda lokallag;6;9;\n`);
      await waitForText("fileRefused");
      await page.getByText(ui.translate("moreOptions")).click();
      await checkScreen("import-refused");
      await page.getByText(ui.translate("moreOptions")).click();
      await ui.upload(GOOD_FILE);
      await waitForText("importPreviewTitle");
      await checkScreen("import-dry-run");
      await clickButton("applyImport");
      await waitForText("importApplied");
      await checkScreen("import-done");

      await ui.clickLink("tree");
      await ui.selectUnit("Region Vest");
      await clickButton("archive");
      await waitForText("hiddenCount");
      await clickButton("archive");
      await waitForText("restore");
      await server.stop();
      await waitForText("offline");
      await checkScreen("offline");
    });
  });
}

test("the playground's own screens", async (t) => {
  const page = await openPage(t, browser, `${demo.url}/playground`);
  const checkers = Object.values(LANGUAGES).map((themes) => createScreenChecker(t, "en", themes));
  await page.getByLabel("Token", { exact: true }).fill(demo.token);
  for (const checkScreen of checkers) await checkScreen(page, "playground-sign-in");
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: "Breadcrumb" }).click();
  await page.getByRole("button", { name: "Run" }).click();
  await page.getByText(/ in \d+ ms$/).waitFor({ state: "attached" });
  for (const checkScreen of checkers) await checkScreen(page, "playground");
});
