// What each role sees in the console, and that names are only ever text.

import assert from "node:assert/strict";
import { test } from "node:test";

import { csv, eventually, inConsole } from "./harness/console.js";

const MARKUP = "<img src=x onerror=alert(1)>";

const pagesOf = ({ page }) =>
  page.getByRole("navigation", { name: "Sections" }).getByRole("link").allTextContents();

inConsole((start) => {
  test("a region's coordinator sees that region, and no way to change it", async (t) => {
    const { open, grant, server, ids } = await start(t);
    await grant("coordinator", "COORDINATOR", ids.West);
    const user = await open({ as: "coordinator" });
    await user.heading("West").waitFor();
    assert.deepEqual(await user.rows(), ["Root", "West", "Bergen", "Voss"]);
    assert.deepEqual(await pagesOf(user), ["Tree"]);
    assert.equal(await user.field("As of the date").count(), 0);
    await user.unfold("Activity");
    await eventually(async () => (await user.cells("By kind"))[0], ["visit", "5", "0", "0"]);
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
    await user.sees("No unit matches.");
    for (const path of ["files", "access", "report", "tree?at=2020-01-01"]) {
      await user.page.goto(`${server.url}/#/test/${path}`);
      await eventually(() => user.page.url(), `${server.url}/#/test/tree`);
    }
    await user.page.goto(`${server.url}/#/test/tree/${ids.Oslo}`);
    await user.sees("This unit does not exist here, or you may not see it.");
  });

  test("a region's admin has the controls for that region alone", async (t) => {
    const { open, grant, ids } = await start(t);
    await grant("admin", "ORG_ADMIN", ids.West);
    const user = await open({ as: "admin" });
    await eventually(user.actions, ["Edit", "Add a unit", "Archive", "Copy link"]);
    await user.use(user.link("Root"));
    await eventually(user.actions, ["Copy link"]);
    await user.find("Voss");
    assert.equal((await user.actions()).length, 8);
    await user.use("Move");
    await user.type("New parent", "Root");
    await user.sees("No unit matches.");
    await user.pick("New parent", "Bergen");
    await user.sees("No unit gets another reporting unit.");
    await user.confirm("Move");
    await user.link("Bergen").waitFor();

    await user.use(user.link("Report"));
    await eventually(
      async () => (await user.cells("revision")).at(-1),
      ["Total", "", "5", "0", "0"],
    );
    assert.doesNotMatch((await user.download("Download CSV")).text, /East/);
    await user.use(user.link("Files"));
    await user.heading("Export").waitFor();
    assert.doesNotMatch((await user.download("Download CSV")).text, /Oslo/);
    await user.use(user.link("Access"));
    await user.type("User's id", "mentor");
    await user.use("Give access");
    await user.field("Applies to").and(user.page.locator('[aria-invalid="true"]')).waitFor();
  });

  test("access is given, and revoked under its holder's eyes", async (t) => {
    const { open } = await start(t);
    const user = await open({ path: "access" });
    await user.use("Give access");
    await user.field("User's id").and(user.page.locator('[aria-invalid="true"]')).waitFor();
    await user.type("User's id", "mentor");
    await user.choose("Role", "Peer");
    await user.pick("Applies to", "Oslo");
    await user.use("Give access");
    await eventually(
      () => user.cells("Who has access"),
      [["mentor", "Peer mentor", "Oslo", "Revoke"]],
    );

    const mentor = await open({ as: "mentor" });
    await eventually(mentor.rows, ["Root", "East", "Oslo", "Youth"]);
    await user.use("Revoke Peer mentor from mentor");
    await user.confirm("Revoke");
    await user.sees("Nobody has been given access yet.");
    await mentor.sees("You have no access to any organization yet.");
    assert.deepEqual(await mentor.rows(), []);
  });

  test("markup in a name or in metadata is text on every screen", async (t) => {
    const { open, apply, grant, record, ids } = await start(t);
    const metadata = { [MARKUP]: MARKUP };
    await apply([{ update: { id: ids.West, name: MARKUP, metadata } }]);
    await grant(MARKUP, "COORDINATOR", ids.West);
    await record([["West", MARKUP, 1]]);
    const user = await open();
    const { page, dialog, details } = user;
    page.on("dialog", () => assert.fail("a name was run as script"));
    async function isTextIn(...places) {
      for (const place of places) await user.sees(MARKUP, place);
      assert.equal(await page.locator("[onerror], [src=x]").count(), 0);
    }
    const table = (name) => page.getByRole("table", { name });

    await user.type("Search for a unit", "onerror");
    await isTextIn(page.getByRole("listbox"), page.getByRole("tree"));
    await user.press("Enter");
    await user.heading(MARKUP).waitFor();
    await page.getByRole("img", { name: `Organization chart of ${MARKUP}` }).waitFor();
    assert.equal(await details.locator("code").textContent(), JSON.stringify(metadata));
    for (const title of ["The chart as a table", "Activity", "History"]) await user.unfold(title);
    await isTextIn(table("Organization chart"), table("By kind"), table("History"));

    const { text } = await user.download("Save as SVG");
    const saved = await page.evaluate((source) => {
      const picture = new globalThis.DOMParser().parseFromString(source, "image/svg+xml");
      const tags = new Set([...picture.querySelectorAll("*")].map((one) => one.localName));
      return { tags: [...tags].sort(), first: picture.querySelector("text").textContent };
    }, text);
    assert.deepEqual(saved, { tags: ["g", "path", "rect", "svg", "text", "title"], first: MARKUP });

    for (const action of ["Edit", "Add a unit", "Move", "Archive", "Delete"]) {
      await user.use(action);
      await isTextIn(dialog);
      await user.press("Escape");
      await dialog.waitFor({ state: "hidden" });
    }
    await user.use("Move up");
    await isTextIn(page.locator("#toast"));
    await user.find("Voss");
    await isTextIn(page.getByRole("navigation", { name: "Place in the tree" }));
    await user.use("Move");
    await user.pick("New parent", "East");
    await isTextIn(table("another reporting unit"));
    await user.confirm("Add to a set of changes");
    await user.use("Review");
    await isTextIn(table("another reporting unit"));
    await user.confirm("Apply all");

    await user.use(user.link("Report"));
    await isTextIn(table("revision"), page.getByRole("img", { name: "Bar chart" }));
    await user.use(user.link("Files"));
    await user.chooseFile(
      csv(`external_id,parent_external_id,name,${MARKUP}\nNew,East,${MARKUP},1\n`),
    );
    await isTextIn(table("How the columns are read"), table("Units"));
    await user.chooseFile(csv(`external_id,parent_external_id,name\nNew,${MARKUP},New\n`));
    await isTextIn(page.getByRole("listitem"));
    await user.use(user.link("Access"));
    await user.use(`Revoke Coordinator from ${MARKUP}`);
    await isTextIn(dialog, page.locator("main table"));
  });
});
