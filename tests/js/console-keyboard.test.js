// The console by keyboard alone: an admin's workflow, and the tree's keyboard controls.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole } from "./harness/console.js";

describeConsole((start) => {
  test("an admin reorganises by keyboard, and a second window updates live", async (t) => {
    const { open, grant, node } = await start(t);
    await grant("admin", "ORG_ADMIN");
    const [user, other] = [await open({ as: "admin" }), await open()];
    await other.findUnit("Bergen");
    await other.findUnit("Oslo");
    let loads = 0;
    other.page.on("load", () => loads++);
    async function assertOtherWindowShows(...rows) {
      await assertEventually(other.rows, rows);
      assert.deepEqual(await other.focusedRow(), [rows.find((name) => name.startsWith("Oslo"))]);
    }

    await user.findUnit("Oslo");
    assert.deepEqual(await user.focusedRow(), ["Oslo"]);
    await user.activate("Edit");
    await user.type("Name", "Oslo Centre");
    await user.press("Enter");
    await user.heading("Oslo Centre").waitFor();
    await user.button("Edit").and(user.page.locator(":focus")).waitFor();
    await assertOtherWindowShows("Root", "East", "Hamar", "Oslo Centre", "West", "Bergen", "Voss");

    await user.activate("Move");
    await user.selectSearchResult("New parent", "West");
    await assertEventually(
      () => user.cells("Units changed: 2"),
      [
        ["Oslo Centre", "Moved"],
        ["Youth", "Moved with a unit above"],
      ],
    );
    assert.deepEqual(await user.cells("another reporting unit: 2"), [
      ["Oslo Centre", "East (E1)", "West (W1)"],
      ["Youth", "East (E1)", "West (W1)"],
    ]);
    assert.equal((await node("Oslo", "parent { name }")).parent.name, "East");
    await user.confirm("Move");
    await assertOtherWindowShows("Root", "East", "Hamar", "West", "Bergen", "Oslo Centre", "Voss");

    await user.waitForText("(W1)", user.details);
    await user.activate("Delete");
    await user.activate(user.button("Delete", user.dialog));
    await user.waitForText("It cannot be deleted while it has units below it (1)", user.dialog);
    await user.activate("Archive instead");
    await user.waitForText("peer mentors and apps: 2", user.dialog);
    await user.confirm("Archive");
    await other.waitForText("Archived", other.row("Oslo Centre"));
    assert.equal((await node("Oslo", "status")).status, "ARCHIVED");

    await user.activate(user.link("Files"));
    await user.chooseFile(csvFile("external_id,parent_external_id,name\nMoss,East,Moss\n"));
    await user.heading("What the import would do").waitFor();
    assert.deepEqual((await user.cells("Units"))[0].slice(0, 2), ["Created", "1"]);
    await user.activate("Import the file");
    await user.heading("The import is stored").waitFor();
    await assertOtherWindowShows(
      "Root",
      "East",
      "Hamar",
      "Moss",
      "West",
      "Bergen",
      "Oslo Centre",
      "Voss",
    );
    assert.equal(loads, 0);

    await user.activate(user.link("Report"));
    const { name, text } = await user.download("Download CSV");
    assert.match(name, /\.csv$/);
    assert.match(text, /^unit,W1,West,West,12,0,0/m);
  });

  test("the tree supports the standard ARIA keys", async (t) => {
    const user = await (await start(t)).open();
    await user.tabToTree();
    const all = ["Root", "East", "Hamar", "Oslo", "West", "Bergen", "Voss"];
    const steps = [
      ["ArrowUp", "Root", ["Root", "East", "West"]],
      ["ArrowDown", "East"],
      ["ArrowRight", "East", ["Root", "East", "Hamar", "Oslo", "West"]],
      ["ArrowRight", "Hamar"],
      ["ArrowRight", "Hamar"],
      ["ArrowLeft", "East"],
      ["ArrowLeft", "East", ["Root", "East", "West"]],
      ["*", "East", all],
      ["End", "Voss"],
      ["ArrowDown", "Voss"],
      ["Home", "Root"],
      ["b", "Bergen"],
      ["Home", "Root"],
      ["o", "Oslo"],
    ];
    for (const [key, focused, rows] of steps) {
      await user.press(key);
      if (rows) await assertEventually(user.rows, rows);
      assert.deepEqual(await user.focusedRow(), [focused], key);
    }
    await user.press("Enter");
    await user.heading("Oslo").waitFor();
    const states = await user
      .row("Oslo")
      .evaluate((row) => [
        row.ariaLevel,
        row.ariaPosInSet,
        row.ariaSetSize,
        row.ariaExpanded,
        row.ariaSelected,
      ]);
    assert.deepEqual(states, ["3", "2", "2", "false", "true"]);
    await user.press("ArrowUp", "Space");
    await user.heading("Hamar").waitFor();
    await user.press("Tab");
    assert.deepEqual(await user.focusedRow(), []);
    await user.press("Shift+Tab");
    assert.deepEqual(await user.focusedRow(), ["Hamar"]);
  });
});
