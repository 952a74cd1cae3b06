// What each role sees in the console, and that names are never rendered as markup.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole } from "./harness/console.js";

const MARKUP = "<img src=x onerror=alert(1)>";

const readPageLinks = ({ page }) =>
  page.getByRole("navigation", { name: "Sections" }).getByRole("link").allTextContents();

describeConsole((start) => {
  test("a region's coordinator sees that region, and no way to change it", async (t) => {
    const { open, grant, server, ids } = await start(t);
    await grant("coordinator", "COORDINATOR", ids.West);
    const user = await open({ as: "coordinator" });
    await user.heading("West").waitFor();
    assert.deepEqual(await user.rows(), ["Root", "West", "Bergen", "Voss"]);
    assert.deepEqual(await readPageLinks(user), ["Tree", "Units", "Activity"]);
    assert.equal(await user.field("As of the date").count(), 0);
    await user.expandSection("Activity");
    await assertEventually(async () => (await user.cells("By kind"))[0], ["visit", "5", "0", "0"]);
    await user.tabToTree();
    await user.press("Home");
    for (const name of await user.rows()) {
      await user.press("Enter", "ArrowDown");
      await user.page.getByRole("img", { name: `Organization chart of ${name}` }).waitFor();
      assert.deepEqual(await user.actions(), ["Copy link"]);
      assert.doesNotMatch(await user.page.locator("main").innerText(), /East|Oslo|History/);
      assert.equal(await user.page.locator(".problem:visible").count(), 0);
    }
    await user.type("Search for a unit", "Oslo");
    await user.waitForText("No unit matches.");
    for (const path of ["changes", "files", "access", "report", "settings", "tree?at=2020-01-01"]) {
      await user.page.goto(`${server.url}/#/test/${path}`);
      await assertEventually(() => user.page.url(), `${server.url}/#/test/tree`);
    }
    await user.page.goto(`${server.url}/#/test/tree/${ids.Oslo}`);
    await user.waitForText("This unit does not exist here, or you may not see it.");
    assert.equal(await user.page.locator("[draggable=true]").count(), 0);

    await user.activate(user.link("Units"));
    await assertEventually(user.unitNames, ["Bergen", "Voss", "West"]);
    assert.equal(await user.page.locator("table input").count(), 0);
    assert.equal(await user.button("Download the list").count(), 0);
  });

  test("a region's admin has the controls for that region alone", async (t) => {
    const { open, grant, ids } = await start(t);
    await grant("admin", "ORG_ADMIN", ids.West);
    const user = await open({ as: "admin" });
    await assertEventually(user.actions, ["Edit", "Add a unit", "Archive", "Copy link"]);
    await user.activate(user.link("Root"));
    await assertEventually(user.actions, ["Copy link"]);
    await user.findUnit("Voss");
    assert.equal((await user.actions()).length, 9);
    assert.ok((await user.actions()).includes("Merge"));
    await user.activate("Move");
    await user.type("New parent", "Root");
    await user.waitForText("No unit matches.");
    await user.selectSearchResult("New parent", "Bergen");
    await user.waitForText("No unit gets another reporting unit.");
    await user.confirm("Move");
    await user.link("Bergen").waitFor();

    assert.ok(!(await readPageLinks(user)).includes("Settings"));
    await user.activate(user.link("Changes"));
    await assertEventually(user.sentences, [
      "Moved Voss from West to Bergen",
      "Created West under Root",
      "Created Bergen under West",
      "Created Voss under West",
    ]);

    await user.activate(user.link("Report"));
    await assertEventually(
      async () => (await user.cells("revision")).at(-1),
      ["Total", "", "5", "0", "0"],
    );
    assert.doesNotMatch((await user.download("Download CSV")).text, /East/);
    await user.activate(user.link("Files"));
    await user.heading("Export").waitFor();
    assert.doesNotMatch((await user.download("Download CSV")).text, /Oslo/);
    await user.activate(user.link("Access"));
    await user.activate("Invite");
    await user.activate("Create and copy the link");
    await user.field("Applies to").and(user.page.locator('[aria-invalid="true"]')).waitFor();
  });

  test("access is granted, and revoking it updates the holder's open page", async (t) => {
    const { open } = await start(t);
    const user = await open({ path: "access" });
    await user.activate("Give access by id");
    await user.activate("Give access");
    await user.field("User's id").and(user.page.locator('[aria-invalid="true"]')).waitFor();
    await user.type("User's id", "mentor");
    await user.dialog.getByLabel("Role").selectOption("PEER_MENTOR");
    await user.field("Last day (optional)").fill("2099-01-31");
    await user.selectSearchResult("Applies to", "Oslo");
    await user.activate("Give access");
    await assertEventually(
      () => user.cells("Who has access"),
      [["mentor Never used", "Peer mentor", "Oslo", "31 Jan 2099, 23:59", "operator", "Revoke"]],
    );

    const mentor = await open({ as: "mentor" });
    await assertEventually(mentor.rows, ["Root", "East", "Oslo", "Youth"]);
    await user.activate("Revoke Peer mentor from mentor");
    await user.confirm("Revoke");
    await user.waitForText("Nobody has been given access yet.");
    await mentor.waitForText("You have no access to any organization yet.");
    assert.deepEqual(await mentor.rows(), []);
  });

  test("markup in a name or in metadata is shown as text on every screen", async (t) => {
    const { open, apply, grant, recordActivities, ids } = await start(t);
    const metadata = { [MARKUP]: MARKUP };
    await apply([{ update: { id: ids.West, name: MARKUP, metadata } }]);
    await grant(MARKUP, "COORDINATOR", ids.West);
    await recordActivities([["West", MARKUP, 1]]);
    const user = await open();
    const { page, dialog, details } = user;
    page.on("dialog", () => assert.fail("a name was run as script"));
    async function assertShownAsText(...places) {
      for (const place of places) await user.waitForText(MARKUP, place);
      assert.equal(await page.locator("[onerror], [src=x]").count(), 0);
    }
    const table = (name) => page.getByRole("table", { name });

    await user.type("Search for a unit", "onerror");
    await assertShownAsText(page.getByRole("listbox"), page.getByRole("tree"));
    await user.press("Enter");
    await user.heading(MARKUP).waitFor();
    await page.getByRole("img", { name: `Organization chart of ${MARKUP}` }).waitFor();
    assert.equal(await details.locator("dl > div").last().textContent(), MARKUP + MARKUP);
    for (const title of ["The chart as a table", "Activity", "History"])
      await user.expandSection(title);
    await assertShownAsText(table("Organization chart"), table("By kind"), table("History"));

    const { text } = await user.download("Save as SVG");
    const saved = await page.evaluate((source) => {
      const svg = new globalThis.DOMParser().parseFromString(source, "image/svg+xml");
      const tags = new Set([...svg.querySelectorAll("*")].map((element) => element.localName));
      return { tags: [...tags].sort(), first: svg.querySelector("text").textContent };
    }, text);
    assert.deepEqual(saved, { tags: ["g", "path", "rect", "svg", "text", "title"], first: MARKUP });

    for (const action of ["Edit", "Add a unit", "Move", "Archive", "Delete"]) {
      await user.activate(action);
      await assertShownAsText(dialog);
      await user.press("Escape");
      await dialog.waitFor({ state: "hidden" });
    }
    await user.activate("Move up");
    await assertShownAsText(page.locator("#toast"));
    await user.findUnit("Voss");
    await assertShownAsText(page.getByRole("navigation", { name: "Place in the tree" }));
    await user.activate("Move");
    await user.selectSearchResult("New parent", "East");
    await assertShownAsText(table("another reporting unit"));
    await user.confirm("Add to a set of changes");
    await user.activate("Review");
    await assertShownAsText(table("another reporting unit"));
    await user.confirm("Apply all");

    await user.activate(user.link("Report"));
    await assertShownAsText(table("revision"), page.getByRole("img", { name: "Bar chart" }));
    await user.activate(user.link(MARKUP));
    await assertShownAsText(table("By kind"), table("whose entries count"));
    await user.activate(user.link(MARKUP));
    await assertShownAsText(table("own entries"));
    await user.activate(page.getByRole("button", { name: "Correct" }));
    await user.activate("Delete");
    await assertShownAsText(dialog);
    await user.activate(user.button("Delete", dialog));
    await user.waitForText("The activity is deleted.");
    await user.activate(user.link("Corrections"));
    await assertShownAsText(table("Corrections and"));
    await apply([{ update: { id: ids.Hamar, metadata: { email: MARKUP } } }]);
    await user.type("Unit, with those below it", "");
    await user.activate(user.link("Not reported"));
    await assertShownAsText(table("have not reported"));
    await user.activate(user.link("Files"));
    await user.chooseFile(
      csvFile(`external_id,parent_external_id,name,${MARKUP}\nNew,East,${MARKUP},1\n`),
    );
    await assertShownAsText(
      table("How the columns are read"),
      table("Units"),
      page.locator(".reading"),
    );
    await user.chooseFile(csvFile(`external_id,parent_external_id,name\nNew,${MARKUP},New\n`));
    await assertShownAsText(table("What must be corrected"));
    await user.activate(user.link("Units"));
    await assertShownAsText(table("Units 1"));
    await user.activate(user.link("Changes"));
    await assertShownAsText(page.getByRole("article"));
    await user.activate(user.link("Access"));
    await user.activate(`Revoke Coordinator from ${MARKUP}`);
    await assertShownAsText(dialog, page.locator("main table"));
    await user.confirm("Cancel");
    await user.activate(user.link("Log"));
    await assertShownAsText(table("Who gave"));
    await user.activate("Invite");
    await user.selectSearchResult("Applies to", MARKUP);
    await user.activate("Create and copy the link");
    await page.goto(await user.field("Link").inputValue());
    await assertShownAsText(page.locator("dl"));
  });
});
