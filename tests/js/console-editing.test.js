// Editing in the console: metadata, changes that ask first, and the set of changes.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";

const REASON = "Reason, for the history (optional)";

describeConsole((start) => {
  test("metadata is a field for each key, with the usual ones suggested", async (t) => {
    const { open, apply, server, token, ids, node } = await start(t);
    const number = "98765432109876543210";
    const metadata = `{ account: ${number}, room: 1, old: "x", note: "a\\r\\nb", board: { chair: "A" } }`;
    await server.graphql(
      token,
      `mutation { nodeUpdate(input: { id: "${ids.Voss}", metadata: ${metadata} }) { applied } }`,
    );
    await apply(
      [ids.Oslo, ids.Hamar].map((id) => ({ update: { id, metadata: { epost: "", vipps: "" } } })),
    );
    const user = await open({ unit: "Voss" });
    await user.activate("Edit");
    await user.field("vipps").waitFor();
    for (const [label, text] of [
      ["room", "2"],
      ["old", ""],
      ["Contact email", "voss@example.org"],
      ["Meeting schedule", "007"],
      ["board", "{"],
    ]) {
      await user.type(label, text);
    }
    await user.activate("Save");
    await assertEventually(async () => /not JSON/.test(await user.description("board")), true);
    await user.type("board", '{ "chair": "B" }');
    await user.type("Another field's name", "web");
    await user.press("Enter");
    await user.page.keyboard.type("example.org");
    await user.confirm("Save");
    await user.waitForText(`account${number}`, user.details);
    await user.waitForText("Contact emailvoss@example.org", user.details);
    assert.deepEqual((await node("Voss", "metadata")).metadata, {
      account: Number(number),
      room: 2,
      note: "a\r\nb",
      board: { chair: "B" },
      epost: "voss@example.org",
      meetingSchedule: "007",
      web: "example.org",
    });
  });

  test("two people's edits of different keys both stay, and of one key are not lost unseen", async (t) => {
    const { open, node } = await start(t);
    const [first, second] = [await open({ unit: "Voss" }), await open({ unit: "Voss" })];
    async function editTogether(firstLabel, firstText, secondLabel, secondText) {
      for (const user of [first, second]) await user.activate("Edit");
      await first.type(firstLabel, firstText);
      await second.type(secondLabel, secondText);
      await first.confirm("Save");
    }
    await editTogether("Contact email", "a@example.org", "Address", "Vangen 1");
    await second.confirm("Save");
    assert.deepEqual((await node("Voss", "metadata")).metadata, {
      email: "a@example.org",
      address: "Vangen 1",
    });

    for (const user of [first, second]) await user.waitForText("Vangen 1", user.details);
    await editTogether("Address", "Vangen 2", "Address", "Vangen 3");
    await second.activate("Save");
    await second.waitForText("Address is now: Vangen 2", second.dialog);
    await second.confirm("Save");
    assert.deepEqual((await node("Voss", "metadata")).metadata, {
      email: "a@example.org",
      address: "Vangen 3",
    });
  });

  for (const [way, begin, confirm] of [
    ["its button", (user) => user.activate("Archive"), "Archive"],
    [
      "a refused delete",
      async (user) => {
        await user.activate("Delete");
        await user.activate(user.button("Delete", user.dialog));
        await user.activate("Archive instead");
      },
      "Archive",
    ],
    [
      "its status",
      async (user) => {
        await user.activate("Edit");
        await user.selectOption("Status", "Archived");
        await user.activate("Save");
      },
      "Save",
    ],
  ]) {
    test(`archiving the root by ${way} says how many are hidden, and asks`, async (t) => {
      const { open, node } = await start(t);
      const user = await open();
      await begin(user);
      await user.waitForText("hidden from coordinators, peer mentors and apps: 8", user.dialog);
      await user.activate(user.button(confirm, user.dialog));
      await user.dialog.locator("input:invalid:focus").waitFor();
      assert.equal((await node("Root", "status")).status, "ACTIVE");
      await user.tick("Yes, hide the whole organization");
      await user.confirm(confirm);
      assert.equal((await node("Root", "status")).status, "ARCHIVED");
    });
  }

  test("clearing a Bufdir id says which units and how much activity lose it, and asks", async (t) => {
    const { open, node } = await start(t);
    const user = await open({ unit: "East" });
    await user.activate("Edit");
    await user.type("Bufdir id", "");
    await user.press("Enter");
    await user.heading("Take the Bufdir id E1 from East?").waitFor();
    await user.waitForText(
      "Activities this year that no unit will report to Bufdir: 7",
      user.dialog,
    );
    assert.deepEqual((await user.cells("another reporting unit: 4"))[0], [
      "East",
      "East (E1)",
      "None",
    ]);
    await user.press("Escape");
    await user.field("Bufdir id").and(user.page.locator(":focus")).waitFor();
    assert.equal((await node("East", "bufdirUnitId")).bufdirUnitId, "E1");
    await user.press("Enter");
    await user.waitForText("report to Bufdir: 7", user.dialog);
    await user.confirm("Save");
    assert.equal((await node("East", "bufdirUnitId")).bufdirUnitId, null);
  });

  test("a set keeps its reasons and its new parents, across a reload and a sign-out", async (t) => {
    const { open, read, node, token } = await start(t);
    const user = await open();
    const addToSet = () => user.confirm("Add to a set of changes");
    await user.activate("Add a unit");
    await user.type("Name", "Nørd");
    await user.type(REASON, "A new region");
    await addToSet();
    await user.findUnit("Hamar");
    await user.activate("Move");
    await user.type("New parent", "noerd");
    await user.waitForText("New in your set");
    await user.press("Enter");
    await user.waitForText("Units changed: 2", user.dialog);
    assert.equal(await user.button("Move", user.dialog).count(), 0);
    await user.type(REASON, "Hamar asked to");
    await addToSet();
    await user.activate("Archive");
    await user.type(REASON, "A mistake");
    await addToSet();

    await user.page.reload();
    await user.activate("Review");
    await user.activate("Remove: Archive Hamar");
    await user.activate("Add a unit: Create Nørd under Root");
    await user.type("Name", "Alta");
    await user.activate("Add to a set of changes");
    await user.waitForText("Create Alta under Nørd", user.dialog);
    await user.confirm("Cancel");
    await user.activate("Sign out");
    await user.confirm("Keep them and sign out");
    await user.field("Token").fill(token);
    await user.activate("Use the token");

    await user.activate("Review");
    assert.equal(await user.field(REASON).inputValue(), "A new region\nHamar asked to");
    await user.confirm("Apply all");
    const { parent } = await node("Hamar", "parent { name children { name } }");
    assert.deepEqual(parent, { name: "Nørd", children: [{ name: "Alta" }, { name: "Hamar" }] });
    const { revisions } = await read("revisions(first: 1) { nodes { reason } }");
    assert.equal(revisions.nodes[0].reason, "A new region\nHamar asked to");
    assert.equal(await user.page.evaluate(() => globalThis.localStorage.length), 0);
  });

  test("a set is its user's alone, is the same in another tab, and can be discarded", async (t) => {
    const { open, grant, server, token } = await start(t);
    await grant("admin", "ORG_ADMIN");
    const user = await open({ unit: "Voss" });
    async function openTab(token) {
      const tab = await user.page.context().newPage();
      await tab.goto(`${server.url}/#token=${token}`);
      await tab.getByRole("treeitem").first().waitFor();
      return tab.getByText("Changes waiting in your set: 1");
    }
    const sameUser = await openTab(token);
    await user.activate("Archive");
    await user.confirm("Add to a set of changes");
    await sameUser.waitFor();
    assert.equal(await (await openTab(server.tokenFor("admin"))).count(), 0);
    await user.activate("Sign out");
    await user.confirm("Discard them and sign out");
    await sameUser.waitFor({ state: "detached" });
  });
});
