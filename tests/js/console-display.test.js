// What the console keeps when the language changes or a dialog closes, and how it bears zoom and
// forced colours.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole, YEAR } from "./harness/console.js";

/** Every control's name and value, and which sections and branches are open. */
const readControls = (page) =>
  page
    .locator("main :is(input, select, details, [role=treeitem])")
    .evaluateAll((all) =>
      all.map(({ name, value, checked, open, ariaExpanded }) => [
        name,
        value,
        checked,
        open,
        ariaExpanded,
      ]),
    );

describeConsole((start) => {
  test("switching the language keeps what is typed, chosen and opened on every page", async (t) => {
    const { open } = await start(t);
    const user = await open();
    const { page } = user;
    async function assertKept(link, fill) {
      if (link) await user.activate(user.link(link));
      await fill();
      await user.waitForLoading();
      const before = await readControls(page);
      for (const name of ["Norsk", "English"]) {
        await user.button(name).click();
        await assertEventually(() => readControls(page), before);
      }
    }
    await assertKept("Tree", async () => {
      await user.row("West").locator(".expand-toggle").click();
      await user.row("Voss").waitFor();
      await user.expandSection("Activity");
      await user.field("From").fill(`${YEAR}-03-01`);
      await user.field("As of the date").fill("2020-02-02");
      await user.type("Search for a unit", "ha");
    });
    await assertKept("Units", async () => {
      await user.type("Name or id", "os");
      await assertEventually(user.unitNames, ["Oslo", "Voss"]);
      await user.tick("Select Voss");
      await user.type("In the branch", "we");
    });
    await assertKept("Changes", () => user.field("From the date").fill("2020-02-02"));
    await assertKept("Report", async () => {
      // The new period has no activity, so this chart and its controls go.
      await page.locator(".columns").waitFor();
      await user.field("From").fill(`${YEAR}-03-01`);
    });
    await assertKept("Files", async () => {
      await user.chooseFile(csvFile("kode,overordnet,navn,note\nMoss,East,Moss,x\n"));
      await user.field("Read note as").selectOption("display_name");
      await user.field("Units that the file lacks").selectOption("archive");
    });
    await assertKept("Settings", () => user.type("Name", "Renamed"));
    await assertKept("Access", async () => {
      await user.type("Name, email or id", "mentor");
      await user.selectOption("Role", "Peer");
      await user.selectSearchResult("Unit", "Oslo");
    });
    await assertKept("Erasure", async () => {
      await user.type("Fields to erase", "phone");
      await user.selectSearchResult("Only from the unit", "Oslo");
    });
    await user.activate("Erase contact details");
    await user.waitForText("This erases phone from Oslo");
    await user.confirm("Cancel");
    await user.activate("Sign out");
    await assertKept(null, () => user.type("Token", "half a token"));
  });

  test("the title names the page and what it shows", async (t) => {
    const user = await (await start(t)).open({ unit: "Oslo" });
    const assertTitle = (title) =>
      assertEventually(() => user.page.title(), `${title} · Test · orgtree`);
    await assertTitle("Oslo · Tree");
    await user.findUnit("Voss");
    await assertTitle("Voss · Tree");
    await user.activate("Norsk");
    await assertTitle("Voss · Tre");
    await user.activate("English");
    await user.activate(user.link("Units"));
    await assertTitle("Units");
    await user.activate(user.link("Report"));
    await user.field("To").fill(`${YEAR}-06-30`);
    await assertTitle(`1 January ${YEAR} to 30 June ${YEAR} · Report`);
  });

  test("closing a dialog gives the focus back, also if its button was made again or is gone", async (t) => {
    const { open, apply, grant, ids } = await start(t);
    await grant("mentor", "PEER_MENTOR");
    const user = await open({ unit: "Voss" });
    const assertFocus = (target) => target.and(user.page.locator(":focus")).waitFor();
    for (const name of ["Edit", "Add a unit", "Move", "Archive", "Delete"]) {
      await user.activate(name);
      await user.dialog.waitFor();
      await apply([{ update: { id: ids.Voss, externalId: `in ${name}` } }]);
      await user.waitForText(`in ${name}`, user.details);
      await user.press("Escape");
      await assertFocus(user.button(name, user.details));
    }
    await user.activate("Archive");
    await user.confirm("Add to a set of changes");
    await assertFocus(user.button("Archive"));
    await user.activate("Review");
    await user.type("Reason, for the history (optional)", "Closed");
    await user.confirm("Cancel");
    await assertFocus(user.button("Review"));
    await user.press("Enter");
    await user.confirm("Apply all");
    await assertFocus(user.page.locator("main"));

    await user.activate(user.link("Access"));
    await user.activate("Revoke Peer mentor from mentor");
    await user.confirm("Revoke");
    await user.waitForText("Nobody has been given access yet.");
    await user.page.locator("main :focus").waitFor();
  });

  test("at 400% zoom the tree has room, and every control can be brought into view", async (t) => {
    // That is a window of 1280 × 1024.
    const user = await (
      await start(t)
    ).open({ unit: "Youth", viewport: { width: 320, height: 256 } });
    const { page } = user;
    async function assertReachable(container) {
      const controls = await container
        .locator("a, button:not(.skip-link), input, select")
        .filter({ visible: true })
        .all();
      assert.ok(controls.length > 1);
      // It fails for a control that is covered, or that cannot be scrolled to.
      for (const control of controls) await control.hover();
      assert.equal(await page.evaluate(() => globalThis.document.documentElement.scrollWidth), 320);
    }
    await page.getByText("operator").waitFor();
    const tree = page.getByRole("tree");
    assert.ok(await tree.evaluate((box) => box.clientHeight >= Math.min(box.scrollHeight, 200)));
    await assertReachable(page.locator("body"));
    await user.button("Edit").click();
    await user.field("Name").waitFor();
    await assertReachable(user.dialog);
    await user.press("Escape");
    for (const [name, text] of [
      ["Units", "Units 1–8"],
      ["Changes", "as the top unit"],
      ["Report", "Without a reporting unit"],
    ]) {
      await user.link(name).click();
      await user.waitForText(text);
      await assertReachable(page.locator("main"));
    }
  });

  test("with forced colours, what only a colour showed is still seen", async (t) => {
    const user = await (
      await start(t)
    ).open({ unit: "East", forcedColors: "active", colorScheme: "dark" });
    const { page } = user;
    const style = (target, property) =>
      target
        .first()
        .evaluate((element, name) => globalThis.getComputedStyle(element)[name], property);
    const [text, background] = ["rgb(255, 255, 255)", "rgb(0, 0, 0)"];
    assert.equal(await style(page.locator("h1"), "color"), text);
    assert.equal(await style(user.link("Units"), "borderBottomColor"), background);
    assert.notEqual(await style(user.link("Tree"), "borderBottomColor"), background);
    assert.equal(await style(user.row("East"), "borderTopWidth"), "2px");
    assert.equal(await style(user.button("Edit"), "borderTopWidth"), "3px");
    assert.equal(await style(page.locator(".chart text"), "fill"), text);
    assert.equal(await style(page.locator(".chart g rect"), "fill"), background);
    await user.activate("Move up");
    assert.equal(await style(page.locator("#toast p"), "borderTopWidth"), "2px");
    await user.activate(user.link("Report"));
    assert.equal(await style(page.locator(".bar"), "backgroundColor"), text);
  });
});
