// The table of units, the list of changes, and dragging in the tree.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";

describeConsole((start) => {
  test("the filter is in the address, and the download has what it keeps", async (t) => {
    const { open, apply, buildCreateChange, ids } = await start(t);
    const chapter = { parentId: ids.West, nodeType: "LOCAL_CHAPTER" };
    await apply([buildCreateChange('=1+1, "lag"', chapter), { archive: { id: ids.Voss } }]);
    const user = await open({ path: "units" });
    await user.selectSearchResult("In the branch", "West");
    await user.tick("Local chapter");
    await user.tick("Active");
    const expected = ['=1+1, "lag"', "Bergen"];
    await assertEventually(user.unitNames, expected);
    assert.match(
      user.page.url(),
      new RegExp(`/units\\?branch=${ids.West}&type=LOCAL_CHAPTER&status=ACTIVE$`),
    );
    assert.equal(
      (await user.download("Download the list")).text,
      "\ufeffUnit,Under,Type,Status,Bufdir id,External id\r\n" +
        `"'=1+1, ""lag""",West,Local chapter,Active,,\r\nBergen,West,Local chapter,Active,,Bergen\r\n`,
    );

    await user.page.reload();
    await assertEventually(user.unitNames, expected);
    await assertEventually(() => user.field("In the branch").inputValue(), "West");
    assert.ok(await user.page.getByLabel("Active", { exact: true }).isChecked());
    await user.activate("Clear the filter");
    await user.waitForText("Units 1–9 of 9");
    assert.equal(await user.field("In the branch").inputValue(), "");
    await user.page.goto(`${user.page.url()}?type=NONE&bufdir=with&branch=x`);
    await assertEventually(user.unitNames, ["East", "West"]);
  });

  test("a long list is loaded a page at a time, and all of it can be retyped at once", async (t) => {
    const { open, apply, buildCreateChange, read } = await start(t);
    const names = Array.from({ length: 120 }, (_, index) => `Lag ${100 + index}`);
    const changes = names.map((name) => buildCreateChange(name));
    await apply(changes);
    const user = await open({ path: "units?text=lag" });
    await assertEventually(user.unitNames, names.slice(0, 50));
    await user.button("Next page").click();
    await assertEventually(user.unitNames, names.slice(50, 100));
    await user.button("Next page").click();
    await user.waitForText("Units 101–120 of 120");
    await user.button("Previous page").click();
    await user.waitForText("Units 51–100 of 120");
    await apply([{ delete: { id: changes[49].create.id } }]);
    await user.waitForText("Units 1–50 of 119");
    assert.equal((await user.download("Download the list")).text.split("\n").length, 121);

    await user.button("Select all 119").click();
    await user.waitForText("Selected: 119");
    await user.button("Change type").click();
    await user.selectOption("New type", "District");
    await user.waitForText("Type: Group → District", user.dialog);
    await user.waitForText("and 69 more", user.dialog);
    await user.confirm("Change type");
    const { orgNodes } = await read("orgNodes(filter: { nodeType: [DISTRICT] }) { totalCount }");
    assert.equal(orgNodes.totalCount, 119);
  });

  test("units that are found one by one stay selected, and are archived together", async (t) => {
    const { open, read } = await start(t);
    const user = await open({ path: "units" });
    await user.activate("Archive");
    await user.waitForText("Tick the units in the table first.");
    for (const name of ["Oslo", "Voss"]) {
      await user.type("Name or id", name);
      await assertEventually(user.unitNames, [name]);
      await user.tick(`Select ${name}`);
    }
    await user.waitForText("Selected: 2 Oslo, Voss");
    await user.activate("Archive");
    await user.waitForText("peer mentors and apps: 3", user.dialog);
    await user.type("Reason, for the history (optional)", "Closed");
    await user.confirm("Archive");
    const { revisions } = await read("revisions(first: 1) { nodes { reason changeCount } }");
    assert.deepEqual(revisions.nodes, [{ reason: "Closed", changeCount: 2 }]);
  });

  test("each kind of change is told in words, as it happens", async (t) => {
    const { open, apply, buildCreateChange, ids } = await start(t);
    const user = await open({ path: "changes" });
    await user.button("Show more (1 left)").click();
    await assertEventually(async () => (await user.sentences()).length, 8);
    assert.equal((await user.sentences()).at(-1), "Created Root as the top unit");

    const stord = buildCreateChange("Stord", { parentId: ids.West });
    for (const [change, expected] of [
      [stord, "Created Stord under West"],
      [{ update: { id: ids.Voss, name: "Vangen" } }, "Renamed Voss to Vangen"],
      [{ move: { id: ids.Oslo, parentId: ids.West } }, "Moved Oslo from East to West"],
      [{ archive: { id: ids.Hamar } }, "Archived Hamar"],
      [{ update: { id: ids.Hamar, sortOrder: 2 } }, "Changed the place of Hamar in the order"],
      [
        { update: { id: ids.Oslo, metadata: { email: "a@example.org" } } },
        "Changed OsloContact email: None → a@example.org",
      ],
      [{ delete: { id: stord.create.id } }, "Deleted Stord from West"],
    ]) {
      await apply([change]);
      const latest = user.page.getByRole("article").first().getByRole("listitem");
      await assertEventually(() => latest.allTextContents(), [expected]);
    }
    await user.page.goto(`${user.page.url()}?since=2999-01-01`);
    await user.waitForText("There are no such changes.");
  });

  test("older changes are on further pages", async (t) => {
    const { open, rename } = await start(t);
    for (let number = 1; number <= 20; number++) await rename(`Root ${number}`);
    const user = await open({ path: "changes" });
    await user.waitForText("Renamed Root 19 to Root 20");
    await user.button("Show older").click();
    await user.waitForText("as the top unit");
    assert.equal(await user.page.getByRole("article").count(), 2);
    await user.button("Show newer").click();
    await user.waitForText("Renamed Root 19 to Root 20");
  });

  test("dragging a unit onto another opens the preview, and stores nothing by itself", async (t) => {
    const { open, node } = await start(t);
    const user = await open({ unit: "Youth" });
    for (const refused of ["Youth", "East"]) await user.row("Oslo").dragTo(user.row(refused));
    assert.equal(await user.row("Root").getAttribute("draggable"), "false");

    await user.row("Oslo").hover();
    await user.page.mouse.down();
    for (let moves = 0; moves < 2; moves++) await user.row("West").hover();
    await user.row("Voss").waitFor();
    for (let moves = 0; moves < 2; moves++) await user.row("Voss").hover();
    await user.page.mouse.up();
    await user.waitForText("Units that get another reporting unit: 2", user.dialog);
    assert.equal(await user.page.getByRole("dialog").count(), 1);
    assert.equal(await user.field("New parent").inputValue(), "Voss");
    assert.equal((await node("Oslo", "parent { name }")).parent.name, "East");
    await user.confirm("Move");
    assert.equal((await node("Oslo", "parent { name }")).parent.name, "Voss");
    await assertEventually(user.focusedRow, ["Oslo"]);
  });
});
