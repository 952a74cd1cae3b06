// Saving a set of changes as a plan, and scheduling, changing and applying it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole, YEAR } from "./harness/console.js";

const PLANS = "plans { title status applyAt changes }";
const inSeconds = (count) => new Date(Date.now() + count * 1000).toISOString();

/** The lines of the tree before or after, each indented by its depth. */
function readSide(user, name) {
  const lines = user.page.getByRole("region", { name }).locator("li > div");
  return lines.evaluateAll((all) =>
    all.map((line) => {
      const depth = all.filter((other) => other.parentElement.contains(line)).length - 1;
      return "  ".repeat(depth) + [...line.children].map((part) => part.textContent).join(", ");
    }),
  );
}

async function addRename(user, unit, name) {
  await user.activate(user.link("Tree"));
  await user.findUnit(unit);
  await user.activate("Edit");
  await user.type("Name", name);
  await user.confirm("Add to a set of changes");
}

/** Presses a button of the set's dialog, which then gives way to the plan's. */
async function goOnToSave(user, label) {
  await user.heading("Preview").waitFor();
  await user.activate(user.button(label, user.dialog));
  await user.field("Title").waitFor();
}

describeConsole((start) => {
  test("a set is saved as a plan, shown before and after, and scheduled in the organization's zone", async (t) => {
    const { open, read, server, token, id, ids } = await start(t);
    const update = `organizationUpdate(input: { id: "${id}", timeZone: "Europe/Oslo" })`;
    await server.graphql(token, `mutation { ${update} { userErrors { message } } }`);
    const user = await open({ unit: "Oslo", timezoneId: "America/New_York" });
    const { revision } = await read("revision");
    await user.activate("Merge");
    await user.selectSearchResult("The unit that goes on", "Bergen");
    await user.heading("Preview").waitFor();
    await user.confirm("Add to a set of changes");
    await addRename(user, "Bergen", "Bergen & <b>Oslo</b>");
    await user.activate("Review");
    await goOnToSave(user, "Save as a plan");
    await user.activate("Save");
    await user.field("Title").and(user.page.locator('[aria-invalid="true"]')).waitFor();
    await user.type("Title", "The board's decision");
    await user.confirm("Save");

    await user.heading("What it would do today").waitFor();
    assert.equal(await user.button("Review").count(), 0);
    assert.deepEqual(await user.cells("The plan's changes"), [
      ["1", "Merge Oslo into Bergen"],
      ["2", "Rename Bergen to Bergen & <b>Oslo</b>"],
    ]);
    const before = ["Root", "  East", "    Oslo", "      Youth", "  West", "    Bergen"];
    assert.deepEqual(await readSide(user, "Before"), before);
    assert.deepEqual(await readSide(user, "After"), [
      "Root",
      "  East",
      "  West",
      "    Bergen & <b>Oslo</b>, Changed",
      "      Oslo, Moved, Archived",
      "      Youth, Moved",
    ]);

    await user.activate("Set the time or title");
    assert.match(await user.description("At the time"), /Europe\/Oslo/);
    await user.field("Apply it on (optional)").fill(`${YEAR + 2}-01-01`);
    await user.confirm("Save");
    await user.waitForText(`1 Jan ${YEAR + 2}, 00:00 (Europe/Oslo)`);
    const [{ applyAt, ...plan }] = (await read(PLANS)).plans;
    assert.equal(Date.parse(applyAt), Date.parse(`${YEAR + 1}-12-31T23:00Z`));
    assert.deepEqual(plan, {
      title: "The board's decision",
      status: "SCHEDULED",
      changes: [
        { merge: { id: ids.Oslo, intoId: ids.Bergen } },
        { update: { id: ids.Bergen, name: "Bergen & <b>Oslo</b>" } },
      ],
    });
    assert.deepEqual(await read("revision"), { revision });

    await user.activate(user.link("Access"));
    await user.activate(user.link("Log"));
    await user.waitForText(`For 1 Jan ${YEAR + 2}, 00:00`);
    await user.waitForText("The plan The board's decision was saved");
  });

  test("an open page sees a plan applied at its time, and another fail and say why", async (t) => {
    const { open, savePlan, apply, node, ids } = await start(t);
    const user = await open({ path: "plans" });
    await user.waitForText("There are no plans.");
    const time = inSeconds(6);
    await savePlan("Works", [{ update: { id: ids.Voss, name: "Vossevangen" } }], time);
    await savePlan("Fails", [{ update: { id: ids.Hamar, name: "Hamar by" } }], time);
    await apply([{ update: { id: ids.Hamar, name: "Hedmark" } }]);
    await user.page.reload();
    await user.waitForText("A plan failed, and nothing of it was applied: Fails");
    const statuses = async () => (await user.cells("Plans: 2")).map((row) => row.slice(0, 2));
    await assertEventually(statuses, [
      ["Fails", "Failed"],
      ["Works", "Applied"],
    ]);

    await user.activate(user.link("Tree"));
    await user.activate(user.link("Fails"));
    await user.waitForText('The name of "Hedmark" has been changed since the plan was saved.');
    await user.waitForText("If you save it again, it will do this:");
    assert.deepEqual(await user.cells("Units changed: 1"), [
      ["Hamar by", "Name: Hedmark → Hamar by"],
    ]);
    await user.activate("Set the time or title");
    await user.confirm("Save");
    await user.page.getByText("A plan failed").waitFor({ state: "detached" });
    // The banner and the plan are loaded apart.
    await user.page.getByText("If you save it again").waitFor({ state: "detached" });
    await user.activate("Apply now");
    await user.heading("Preview").waitFor();
    await user.confirm("Apply now");
    await user.waitForText("In the history");
    assert.deepEqual(await node("Hamar", "name"), { name: "Hamar by" });
    await user.activate("Undo");
    await assertEventually(() => node("Hamar", "name"), { name: "Hedmark" });
  });

  test("a plan is changed in the set, keeps its time, and is deleted", async (t) => {
    const { open, savePlan, apply, read, ids } = await start(t);
    const changes = [
      { archive: { id: ids.Voss } },
      { move: { id: ids.Hamar, parentId: ids.West } },
    ];
    const id = await savePlan("Autumn", changes, inSeconds(3600));
    const [{ applyAt }] = (await read(PLANS)).plans;
    await apply([{ delete: { id: ids.Voss } }]);
    const user = await open({ path: `plans?plan=${id}` });
    await user.waitForText("As it is, the plan would be refused:");
    await user.activate("Change the plan");
    await user.activate("Remove: Archive a unit that is not shown here");
    assert.equal(await user.button("Apply all").count(), 0);
    await user.confirm("Cancel");
    await addRename(user, "Bergen", "Bjørgvin");
    await user.page.reload();
    await user.waitForText("You are changing a plan. Changes in it: 2");
    await user.activate("Review");
    await goOnToSave(user, "Save the plan");
    await user.confirm("Save");
    const edited = [changes[1], { update: { id: ids.Bergen, name: "Bjørgvin" } }];
    assert.deepEqual((await read(PLANS)).plans, [
      { title: "Autumn", status: "SCHEDULED", applyAt, changes: edited },
    ]);

    await user.heading("Autumn").waitFor();
    await user.activate("Delete");
    await user.confirm("Delete");
    await user.waitForText("There are no plans.");
  });

  test("nothing is lost when the set is in use, or the plan is deleted meanwhile", async (t) => {
    const { open, savePlan, read, server, token, ids } = await start(t);
    const changes = [{ archive: { id: ids.Voss } }];
    const id = await savePlan("Autumn", changes);
    const user = await open();
    await addRename(user, "Bergen", "Bjørgvin");
    await user.activate(user.link("Plans"));
    await user.activate(user.link("Autumn"));
    await user.activate("Change the plan");
    await user.waitForText("that is in use");
    await user.activate("Review");
    await user.confirm("Remove: Edit Bergen");

    await user.activate("Change the plan");
    await goOnToSave(user, "Save the plan");
    await server.graphql(token, `mutation { planDelete(id: "${id}") { plan { id } } }`);
    await user.activate("Save");
    await user.waitForText("has been changed, applied or deleted meanwhile", user.dialog);
    await user.confirm("Save as a new plan");
    assert.deepEqual((await read(PLANS)).plans, [
      { title: "Autumn", status: "DRAFT", applyAt: null, changes },
    ]);
  });
});
