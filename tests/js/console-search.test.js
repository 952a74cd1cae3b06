// Searching for a unit in the console, and the order in which it shows siblings.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";

const options = ({ page }) => page.getByRole("listbox").getByRole("option");

describeConsole((start) => {
  for (const [where, place, label] of [
    ["a move", { unit: "Hamar" }, "New parent"],
    ["a grant", { path: "access" }, "Applies to"],
    ["the tree", {}, "Search for a unit"],
  ]) {
    test(`in ${where}, Enter before the results arrive acts only on what is typed`, async (t) => {
      const { open, read } = await start(t);
      const [user, before] = [await open(place), await read("revision")];
      if (place.unit) await user.activate("Move");
      if (place.path) await user.activate("Give access by id");
      if (place.path) await user.type("User's id", "mentor");
      await user.type(label, "Bergen");
      await options(user).getByText("Bergen").waitFor();
      const release = await user.holdRequests('"text":"Voss"');
      await user.press("Control+a");
      await user.page.keyboard.insertText("Voss");
      await user.press("Enter", "Enter");
      await options(user).first().click({ force: true });
      assert.equal(await user.field(label).inputValue(), "Voss");
      release();
      if (place.unit) await user.waitForText("West (W1)", user.dialog);
      else if (!place.path) await user.heading("Voss").waitFor();
      await options(user).first().waitFor({ state: "detached" });
      assert.deepEqual(await read("revision"), before);
      if (where === "the tree") return;

      await user.activate(place.unit ? user.button("Move", user.dialog) : "Give access");
      const chosen = place.unit
        ? "root { children { children { name childCount } } }"
        : "grants { nodeId }";
      await assertEventually(async () => (await read("revision")).revision, before.revision + 1);
      const { id } = (await read('orgNode(externalId: "Voss") { id }')).orgNode;
      assert.ok(
        JSON.stringify(await read(chosen)).includes(place.unit ? '"Voss","childCount":1' : id),
      );
    });
  }

  test("Enter before the results arrive chooses nothing if several can be meant", async (t) => {
    const user = await (await start(t)).open({ unit: "Hamar" });
    const release = await user.holdRequests("query Search");
    await user.type("Search for a unit", "os");
    await user.press("Enter");
    release();
    await user.waitForText("Matches: 2");
    assert.equal(await user.field("Search for a unit").inputValue(), "os");
    await user.heading("Hamar").waitFor();
  });

  test("Enter on a best match that cannot be chosen does not take the next", async (t) => {
    const { open, apply, buildCreateChange } = await start(t);
    await apply([buildCreateChange("Far East")]);
    const user = await open({ unit: "Hamar" });
    await user.activate("Move");
    await user.type("New parent", "East");
    await user.press("Enter");
    await user.waitForText("Cannot be chosen here", options(user).first());
    await user.press("Enter");
    assert.equal(await user.field("New parent").inputValue(), "East");
    await user.press("ArrowDown", "Enter");
    assert.equal(await user.field("New parent").inputValue(), "Far East");
  });

  test("archived units are marked and come last, and the count is of all matches", async (t) => {
    const { open, apply, buildCreateChange } = await start(t);
    const archived = buildCreateChange("Tromsø", { status: "ARCHIVED" });
    const many = Array.from({ length: 50 }, (_, index) => buildCreateChange(`Lag ${index}`));
    const hidden = buildCreateChange("Tromsø kor", { parentId: archived.create.id });
    await apply([archived, hidden, buildCreateChange("Ung i Tromsø"), ...many]);
    const user = await open();
    await user.type("Search for a unit", "tromsoe");
    await assertEventually(
      () => options(user).allTextContents(),
      [
        "Ung i Tromsø  Root",
        "Tromsø Archived Root",
        "Tromsø kor Hidden by a unit above Root › Tromsø",
      ],
    );
    await user.type("Search for a unit", "tromso ung");
    await user.waitForText("Matches: 1");
    await user.type("Search for a unit", "lag");
    await user.waitForText("Matches: 50. Type more to see others than the first 8.");
  });

  test("a new or moved unit goes last among ordered siblings, until they are sorted by name", async (t) => {
    const user = await (await start(t)).open({ unit: "Voss" });
    const underWest = async () =>
      (await user.rows()).slice((await user.rows()).indexOf("West") + 1);
    assert.equal(await user.button("Sort by name").count(), 0);
    await user.activate("Move up");
    await assertEventually(underWest, ["Voss", "Bergen"]);
    await user.activate(user.link("West").first());
    await user.button("Sort those below by name").waitFor();
    await user.activate("Add a unit");
    await user.type("Name", "Arna");
    await user.confirm("Create");
    await user.heading("Arna").waitFor();
    await user.findUnit("Hamar");
    await user.activate("Move");
    await user.selectSearchResult("New parent", "West");
    await user.confirm("Move");
    await assertEventually(underWest, ["Voss", "Bergen", "Arna", "Hamar"]);

    await user.waitForText("West", user.details.getByRole("navigation"));
    await user.activate("Move");
    await user.selectSearchResult("New parent", "East");
    await user.confirm("Move");
    await assertEventually(async () => (await user.rows()).slice(1, 4), ["East", "Hamar", "Oslo"]);
    await user.findUnit("Voss");
    await user.activate("Sort by name");
    await assertEventually(underWest, ["Arna", "Bergen", "Voss"]);
    await user.button("Sort by name").waitFor({ state: "detached" });
  });

  test("siblings go by the name that is shown, in the locale of the settings", async (t) => {
    const { open, apply, ids, read } = await start(t);
    const show = (id, displayNameOverride) => ({ update: { id, displayNameOverride } });
    await apply([show(ids.Bergen, "Lag 2"), show(ids.Voss, "Lag 10")]);
    const user = await open({ unit: "Voss" });
    await assertEventually(user.rows, ["Root", "East", "West", "Lag 10", "Lag 2"]);
    await user.activate(user.link("Settings"));
    await user.selectOption("Sort names as in", "Norwegian, with");
    await user.activate("Save");
    await user.waitForText("The settings are saved.");
    assert.deepEqual(await read("name locale"), { name: "Test", locale: "nb-u-kn" });
    await user.activate(user.link("Tree"));
    await assertEventually(user.rows, ["Root", "East", "West", "Lag 2", "Lag 10"]);

    await apply([show(ids.Bergen, "Lag 11")]);
    await user.findUnit("Lag 11");
    await user.activate("Move up");
    await assertEventually(user.rows, ["Root", "East", "West", "Lag 11", "Lag 10"]);
  });
});
