// Merging units in the console, and undoing any change.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole } from "./harness/console.js";

const TREE = "orgNodes { nodes { name path status bufdirUnitId sortOrder affiliationId } }";

describeConsole((start) => {
  test("a merge is previewed with its warnings, stored, undone and made again", async (t) => {
    const { open, read, node, grant, ids } = await start(t);
    await grant("mentor", "PEER_MENTOR", ids.East);
    const [user, before] = [await open({ unit: "East" }), await read(TREE)];
    await user.activate("Merge");
    await user.activate(user.button("Merge", user.dialog));
    assert.match(await user.description("The unit that goes on"), /choose it from the list/);
    await user.type("The unit that goes on", "Oslo");
    await user.waitForText("Cannot be chosen here", user.dialog);
    await user.selectSearchResult("The unit that goes on", "West");
    await user.waitForText('The grants of "mentor" stay on "East"', user.dialog);
    assert.deepEqual((await user.cells("Units changed: 4")).sort(), [
      ["East", "MovedStatus: Active → ArchivedBufdir id: E1 → None"],
      ["Hamar", "Moved"],
      ["Oslo", "Moved"],
      ["Youth", "Moved with a unit above"],
    ]);
    assert.deepEqual(await read(TREE), before);
    await user.confirm("Merge");
    assert.deepEqual(await node("East", "status parentId childCount"), {
      status: "ARCHIVED",
      parentId: ids.West,
      childCount: 0,
    });

    const merged = await read(TREE);
    await user.activate("Undo");
    await user.waitForText("The change is undone.");
    assert.deepEqual(await read(TREE), before);
    await user.activate("Redo");
    await user.waitForText("The change is made again.");
    assert.deepEqual(await read(TREE), merged);
  });

  test("a scoped admin undoes each kind of change with Ctrl+Z", async (t) => {
    const { open, read, grant, ids } = await start(t);
    await grant("admin", "ORG_ADMIN", ids.East);
    const [user, before] = [await open({ as: "admin", unit: "Hamar" }), await read(TREE)];
    const fill = {
      Edit: () => user.type("Name", "Hamar by"),
      "Add a unit": () => user.type("Name", "Choir"),
      Move: () => user.selectSearchResult("New parent", "Oslo"),
    };
    for (const [action, confirm] of [
      ["Edit", "Save"],
      ["Move down"],
      ["Move", "Move"],
      ["Archive", "Archive"],
      ["Add a unit", "Create"],
      ["Delete", "Delete"],
    ]) {
      await user.findUnit("Hamar");
      await user.activate(action);
      await fill[action]?.();
      if (confirm === action && action !== "Delete") await user.heading("Preview").waitFor();
      if (confirm) await user.confirm(confirm);
      await user.button("Undo").waitFor();
      assert.notDeepEqual(await read(TREE), before, action);
      await user.press("Control+z");
      await user.button("Redo").waitFor();
      assert.deepEqual(await read(TREE), before, action);
    }
  });

  test("no undo is offered for a save that changed nothing, and none takes over typing", async (t) => {
    const { open, node } = await start(t);
    const user = await open({ unit: "Hamar" });
    await user.activate("Edit");
    await user.confirm("Save");
    await user.waitForText("Saved Hamar.");
    assert.equal(await user.button("Undo").count(), 0);

    await user.activate("Edit");
    await user.type("Name", "Hamar by");
    await user.confirm("Save");
    await user.type("Search for a unit", "x");
    await user.press("Control+z");
    assert.equal(await user.field("Search for a unit").inputValue(), "");
    assert.equal(await user.button("Undo").getAttribute("aria-disabled"), null);
    assert.deepEqual(await node("Hamar", "name"), { name: "Hamar by" });
  });

  test("an undo that is refused names the unit and the cause", async (t) => {
    const { open, apply, buildCreateChange, ids } = await start(t);
    const user = await open({ unit: "Hamar" });
    await user.activate("Edit");
    await user.type("Name", "Hamar by");
    await user.confirm("Save");
    await apply([{ update: { id: ids.Hamar, name: "Hedmark" } }]);
    await user.activate("Undo");
    await user.waitForText('The name of "Hedmark" has been changed since revision 3.', user.dialog);
    await user.confirm("Done");

    const choir = buildCreateChange("Choir");
    const revision = await apply([choir]);
    await apply([buildCreateChange("Altos", { parentId: choir.create.id })]);
    await user.activate(user.link("Changes"));
    await user.activate(`Undo revision ${revision}`);
    await user.waitForText("Choir: It cannot be deleted while it has units below it", user.dialog);
    assert.equal(await user.button("Undo", user.dialog).count(), 0);
  });

  test("an older revision is undone from the list, and later changes stay", async (t) => {
    const { open, apply, node, grant, ids } = await start(t);
    const revision = await apply([
      { delete: { id: ids.Voss } },
      { update: { id: ids.Hamar, name: "H" } },
    ]);
    await apply([{ update: { id: ids.Hamar, externalId: "later" } }]);
    const user = await open({ path: "changes" });
    await user.activate(`Undo revision ${revision}`);
    await user.waitForText("do not come back with it", user.dialog);
    assert.deepEqual((await user.cells("Units changed: 2")).sort(), [
      ["Hamar", "Name: H → Hamar"],
      ["Voss", "Created"],
    ]);
    await user.confirm("Undo");
    await user.waitForText(`Reason: Undoes revision ${revision}`);
    assert.deepEqual(await node("Hamar", "name externalId"), {
      name: "Hamar",
      externalId: "later",
    });
    assert.deepEqual(await node("Voss", "name"), { name: "Voss" });

    await grant("system", "INTEGRATION");
    const reader = await open({ as: "system", path: "changes" });
    await reader.waitForText(`Revision ${revision}`);
    assert.equal(await reader.page.getByRole("button", { name: "Undo" }).count(), 0);
  });

  test("an import is undone whole", async (t) => {
    const { open, read } = await start(t);
    const [user, before] = [await open({ path: "files" }), await read(TREE)];
    await user.chooseFile(
      csvFile("external_id,parent_external_id,name\nA,West,Askøy\nVoss,East,Vossevangen\n"),
    );
    await user.activate("Import the file");
    await user.heading("The import is stored").waitFor();
    assert.notDeepEqual(await read(TREE), before);
    await user.activate("Undo");
    await assertEventually(() => read(TREE), before);
  });
});
