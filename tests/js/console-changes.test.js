// Changing the tree in the console, and what happens to typed text when that fails.

import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";

function makeExpiredToken(token, secret) {
  const [header, claims] = token.split(".");
  const old = { ...JSON.parse(Buffer.from(claims, "base64url")), exp: 1_000_000_000 };
  const signed = `${header}.${Buffer.from(JSON.stringify(old)).toString("base64url")}`;
  return `${signed}.${createHmac("sha256", secret).update(signed).digest("base64url")}`;
}

describeConsole((start) => {
  test("a unit is created once its fields are valid, then reordered and deleted", async (t) => {
    const user = await (await start(t)).open({ unit: "West" });
    async function assertFieldError(label, message) {
      await user.activate("Create");
      await user.field(label).and(user.page.locator('[aria-invalid="true"]:focus')).waitFor();
      assert.match(await user.description(label), message);
    }
    await user.activate("Add a unit");
    await assertFieldError("Name", /name/i);
    await user.type("Name", "Ålvik");
    await user.type("Bufdir id", "E1");
    await assertFieldError("Bufdir id", /E1|already|another/i);
    assert.equal(await user.description("Name"), "");
    await user.type("Bufdir id", "");
    await user.activate("Edit as JSON");
    await user.type("All the metadata", "{");
    await assertFieldError("All the metadata", /not JSON/);
    await user.type("All the metadata", "");
    await user.confirm("Create");
    await user.heading("Ålvik").waitFor();
    assert.deepEqual(await user.rows(), ["Root", "East", "West", "Bergen", "Voss", "Ålvik"]);

    await user.activate("Move up");
    await user.press("Enter");
    await assertEventually(user.rows, ["Root", "East", "West", "Ålvik", "Bergen", "Voss"]);
    await user.activate("Delete");
    await user.confirm("Delete");
    await user.heading("West").waitFor();
    await assertEventually(user.rows, ["Root", "East", "West", "Bergen", "Voss"]);
  });

  test("each place to give a reason says who can read it, and warnings are shown", async (t) => {
    const { open, grant, ids } = await start(t);
    await grant("mentor", "PEER_MENTOR", ids.Voss);
    const user = await open({ unit: "Voss" });
    const reason = "Reason, for the history (optional)";
    for (const action of ["Edit", "Add a unit", "Move", "Archive", "Delete"]) {
      await user.activate(action);
      assert.match(await user.description(reason), /also in other regions/);
      await user.confirm(action === "Delete" ? "Add to a set of changes" : "Cancel");
    }
    await user.activate("Review");
    assert.match(await user.description(reason), /also in other regions/);
    await user.waitForText('removes the grants that "mentor" had', user.dialog);
  });

  test("a change set is previewed, rechecked after a change, and applied whole", async (t) => {
    const { open, node, read, rename } = await start(t);
    const user = await open({ unit: "Hamar" });
    const before = await read("revision");
    const addToSet = () => user.confirm("Add to a set of changes");
    await user.activate("Move");
    await user.selectSearchResult("New parent", "West");
    await user.heading("Preview").waitFor();
    await addToSet();
    await user.activate("Edit");
    await user.type("Name", "Hamar by");
    await addToSet();
    await user.findUnit("Oslo");
    await user.activate("Edit");
    await user.type("Bufdir id", "O1");
    await addToSet();
    await user.activate("Delete");
    await addToSet();

    await user.activate("Review");
    await user.waitForText("cannot be deleted", user.dialog.getByRole("listitem").nth(3));
    await user.activate("Remove: Delete Oslo");
    await assertEventually(
      () => user.cells("another reporting unit: 3"),
      [
        ["Hamar by", "East (E1)", "West (W1)"],
        ["Oslo", "East (E1)", "Oslo (O1)"],
        ["Youth", "East (E1)", "Oslo (O1)"],
      ],
    );
    assert.deepEqual(await read("revision"), before);

    const revision = await rename("Norway");
    await user.activate("Apply all");
    await user.waitForText("The organization changed after the preview");
    await user.confirm("Apply all");
    assert.deepEqual(await read("revision"), { revision: revision + 1 });
    assert.deepEqual(await node("Hamar", "name parent { name }"), {
      name: "Hamar by",
      parent: { name: "West" },
    });
    await user.button("Review").waitFor({ state: "detached" });
  });

  test("a STALE edit shows what changed, and loses neither user's change", async (t) => {
    const { open, apply, node, ids } = await start(t);
    const user = await open({ unit: "Voss" });
    await user.activate("Edit");
    await user.type("Name", "Vossevangen");
    await apply([{ update: { id: ids.Voss, bufdirUnitId: "V1" } }]);
    await user.waitForText("Bufdir V1", user.details);
    await user.press("Enter");
    await user.waitForText("Bufdir id is now: V1", user.dialog);
    assert.equal(await user.field("Name").inputValue(), "Vossevangen");
    assert.equal((await node("Voss", "name")).name, "Voss");
    await user.confirm("Save");
    assert.deepEqual(await node("Voss", "name bufdirUnitId"), {
      name: "Vossevangen",
      bufdirUnitId: "V1",
    });
    await user.button("Edit").and(user.page.locator(":focus")).waitFor();
  });

  test("a lost connection is reported, and the input can be saved afterwards", async (t) => {
    const { open, server, startReplica } = await start(t);
    const user = await open({ unit: "Voss" });
    await user.activate("Edit");
    await user.type("Name", "Vossevangen");
    await server.kill("SIGKILL");
    await user.waitForText("The connection to the server is lost");
    await user.press("Enter");
    await user.waitForText("The server did not answer", user.dialog);
    await startReplica({ ORGTREE_LISTEN: new URL(server.url).host });
    await user.page
      .getByText("The connection to the server is lost")
      .waitFor({ state: "detached" });
    await user.confirm("Save");
    await user.heading("Vossevangen").waitFor();
  });

  test("a create whose response was lost can be retried without a duplicate", async (t) => {
    const user = await (await start(t)).open({ unit: "West" });
    await user.activate("Add a unit");
    await user.type("Name", "Stord");
    const dropResponse = (route) => route.fetch().then(() => route.abort());
    await user.page.route("**/graphql", dropResponse, { times: 1 });
    await user.press("Enter");
    await user.waitForText("The server did not answer", user.dialog);
    await user.confirm("Create");
    await assertEventually(user.rows, ["Root", "East", "West", "Bergen", "Stord", "Voss"]);
  });

  test("an expired token is reported, and the input can be saved after signing in", async (t) => {
    const { open, server, token, rename } = await start(t);
    const user = await open({ unit: "Voss" });
    await user.activate("Edit");
    await user.type("Name", "Vossevangen");
    await user.page.evaluate(
      async (old) => (await import("/assets/shared/token.js")).setToken(old),
      makeExpiredToken(token, server.secret),
    );
    await user.press("Enter");
    await user.waitForText("Your sign-in has expired", user.dialog);
    await user.tabTo(user.field("Token"));
    await user.page.keyboard.insertText(token);
    await user.press("Enter");
    await user.confirm("Save");
    await user.heading("Vossevangen").waitFor();
    await rename("Norway");
    await user.row("Norway").waitFor();
  });
});
