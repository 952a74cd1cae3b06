// Affiliations in the console: setting them, a region's affiliates, and access that covers them.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole, YEAR } from "./harness/console.js";

const WITH_AFFILIATES = "Also the units affiliated with it, at most as coordinator";

const affiliate = (id, affiliationId) => ({ update: { id, affiliationId } });

describeConsole((start) => {
  test("a chapter is affiliated with a region, which then shows it and its activity", async (t) => {
    const { open } = await start(t);
    const user = await open({ unit: "Oslo" });
    await user.activate("Edit");
    await user.type("Affiliated with", "East");
    await user.waitForText("Cannot be chosen here", user.dialog);
    await user.activate("Save");
    assert.match(await user.description("Affiliated with"), /Choose a unit from the list/);
    await user.selectSearchResult("Affiliated with", "West");
    await user.confirm("Save");
    await user.activate(user.details.getByRole("link", { name: "West" }));
    const table = () => user.cells("Affiliated units: 1");
    await assertEventually(table, [["Oslo", "East", "7", "0", "0"]]);
    assert.deepEqual(await user.cells("Activity in all"), [
      ["This unit and those below it", "5", "0", "0"],
      ["With all their affiliates", "12", "0", "0"],
    ]);
    await user.field("Activity from").fill(`${YEAR}-01-02`);
    await assertEventually(async () => (await table())[0], ["Oslo", "East", "0", "0", "0"]);
    await user.activate(user.link("Changes"));
    await user.waitForText("Affiliated with: None → West");
  });

  test("many units get an affiliation at once, and lose it", async (t) => {
    const { open, node } = await start(t);
    const user = await open({ path: "units" });
    const affiliates = () => node("West", "affiliates { name }");
    for (const [other, expected] of [
      ["West", [{ name: "Hamar" }, { name: "Oslo" }]],
      ["", []],
    ]) {
      await user.tick("Select Hamar");
      await user.tick("Select Oslo");
      await user.activate("Set affiliation");
      if (other) await user.selectSearchResult("Affiliated with", other);
      await user.waitForText(other ? "None → West" : "West → None", user.dialog);
      await user.confirm("Save");
      assert.deepEqual(await affiliates(), { affiliates: expected });
    }
  });

  test("an edit keeps an affiliation that the admin cannot see", async (t) => {
    const { open, apply, grant, node, ids } = await start(t);
    await apply([affiliate(ids.Oslo, ids.West)]);
    await grant("admin", "ORG_ADMIN", ids.East);
    const user = await open({ as: "admin", unit: "Oslo" });
    await user.activate("Edit");
    await user.type("Name", "Christiania");
    await user.confirm("Save");
    assert.deepEqual(await node("Oslo", "name affiliationId"), {
      name: "Christiania",
      affiliationId: ids.West,
    });
    await user.activate(user.link("Access"));
    await user.activate("Invite");
    await user.field("Applies to").waitFor();
    assert.equal(await user.page.getByLabel(WITH_AFFILIATES).count(), 0);
  });

  test("an invited coordinator sees and records for the affiliates, as long as they are so", async (t) => {
    const { open, openStartPage, apply, node, ids } = await start(t);
    await apply([affiliate(ids.Oslo, ids.West)]);
    const admin = await open({ path: "access" });
    await admin.activate("Invite");
    await admin.selectSearchResult("Applies to", "West");
    await admin.tick(WITH_AFFILIATES);
    await admin.activate("Create and copy the link");
    const link = await admin.field("Link").inputValue();

    const user = await openStartPage("coordinator");
    await user.waitForText("You have no access");
    await user.page.goto(link);
    await user.waitForText("West, with affiliates");
    await user.activate("Accept the invitation");
    await user.waitForText("Affiliated units: 1");
    await user.activate(user.link("Activity"));
    const counts = async () =>
      (await user.cells("The units below")).map((row) => row.slice(0, 2).join(" "));
    await assertEventually(async () => (await counts()).slice(0, -1), ["East 7", "West 5"]);
    await user.activate("Record an activity");
    await user.selectSearchResult("Unit", "Youth");
    await user.type("Kind", "walk");
    await user.confirm("Save");
    const recorded = await node("Youth", "activities { nodes { kind } }");
    assert.ok(recorded.activities.nodes.some(({ kind }) => kind === "walk"));

    await apply([affiliate(ids.Oslo, null)]);
    await assertEventually(async () => (await counts()).slice(0, -1), ["West 5"]);
    await admin.confirm("Done");
    await admin.waitForText("West, with affiliates");
  });

  test("a peer mentor sees the affiliates, and not their activity", async (t) => {
    const { open, apply, grant, ids } = await start(t);
    await apply([affiliate(ids.Oslo, ids.West)]);
    await grant("mentor", "PEER_MENTOR", ids.West, { withAffiliates: true });
    const user = await open({ as: "mentor", unit: "West" });
    await assertEventually(() => user.cells("Affiliated units: 1"), [["Oslo", "East"]]);
    assert.equal(await user.field("Activity from").isVisible(), false);
  });
});
