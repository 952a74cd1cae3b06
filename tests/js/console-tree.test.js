// Looking at the tree in the console: links, size, activity, history, the past and the language.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";

const DAY_MS = 86_400_000;

describeConsole((start) => {
  test("a node's link expands its ancestors, and a broken link still shows the tree", async (t) => {
    const { open, server, ids } = await start(t);
    const user = await open({ permissions: ["clipboard-read", "clipboard-write"] });
    await user.findUnit("Youth");
    await user.activate("Copy link");
    await user.waitForText("The link is copied.");
    const link = await user.page.evaluate(() => navigator.clipboard.readText());
    assert.equal(link, `${server.url}/#/test/tree/${ids.Youth}`);
    await user.page.reload();
    await user.heading("Youth").waitFor();
    assert.deepEqual(await user.rows(), ["Root", "East", "Hamar", "Oslo", "Youth", "West"]);
    const breadcrumbs = user.page.getByRole("navigation", { name: "Place in the tree" });
    assert.deepEqual(await breadcrumbs.getByRole("link").allTextContents(), [
      "Root",
      "East",
      "Oslo",
    ]);

    await user.page.goto(link.replace(ids.Youth, "00000000-0000-4000-8000-000000000000"));
    await user.waitForText("This unit does not exist here");
    await user.page.goto(link.replace(ids.Youth, `${"-".repeat(36)}?at=2020-02-31`));
    await user.heading("Root").waitFor();
  });

  test("a branch that changed while collapsed is reloaded", async (t) => {
    const { open, apply, buildCreateChange, ids } = await start(t);
    const user = await open();
    await user.findUnit("Voss");
    await user.press("ArrowLeft", "ArrowLeft", "Enter");
    await user.heading("West").waitFor();
    await apply([buildCreateChange("Stord", { parentId: ids.West })]);
    await user.waitForText("3", user.row("West"));
    await user.findUnit("Stord");
    assert.deepEqual(await user.rows(), ["Root", "East", "West", "Bergen", "Stord", "Voss"]);
    assert.deepEqual(await user.focusedRow(), ["Stord"]);

    await apply([{ delete: { id: ids.Voss } }]);
    await user.press("ArrowLeft");
    await user.row("Voss").waitFor({ state: "detached" });
    assert.deepEqual(await user.focusedRow(), ["West"]);
  });

  test("1,400 siblings are loaded only when their branch opens, and all can be reached", async (t) => {
    const { open, apply, buildCreateChange, ids } = await start(t);
    const names = Array.from({ length: 1400 }, (_, index) => `Group ${1000 + index}`);
    const changes = names.map((name) => buildCreateChange(name, { parentId: ids.Voss }));
    await apply(changes.slice(0, 700));
    await apply(changes.slice(700));
    const user = await open();
    const responses = [];
    await user.page.route("**/graphql", async (route) => {
      if (route.request().postData().includes("subscription")) return route.fallback();
      const response = await route.fetch();
      responses.push(await response.text());
      await route.fulfill({ response });
    });
    await user.page.reload();
    await user.page.getByRole("img", { name: "Organization chart of Root" }).waitFor();
    await user.tabToTree();
    await user.press("End", "ArrowRight");
    await user.row("Voss").waitFor();
    assert.ok(responses.some((body) => body.includes("Voss")));
    assert.ok(!responses.some((body) => body.includes("Group 1")));
    await user.page.unrouteAll({ behavior: "wait" });

    await user.press("End", "ArrowRight");
    await assertEventually(user.rows, ["Root", "East", "West", "Bergen", "Voss", ...names]);
    await user.press("End", "Enter");
    await user.page.locator("h2", { hasText: "Group 2399" }).waitFor();
    await user.activate(user.button("Move up", user.details));
    await assertEventually(async () => (await user.rows()).slice(-2), ["Group 2399", "Group 2398"]);
  });

  test("a node's activity and history", async (t) => {
    const { open, apply, ids } = await start(t);
    const user = await open({ unit: "Oslo" });
    await user.expandSection("Activity");
    const counts = async (name) => (await user.cells(name)).map((row) => row.slice(0, 2).join(" "));
    await assertEventually(() => counts("By kind"), ["course 4", "visit 3", "Total 7"]);
    assert.deepEqual(await counts("By level"), [
      "Level 3 3",
      "Level 4 4",
      "Total 7",
      "This unit alone 3",
    ]);

    await user.expandSection("History");
    await apply([{ update: { id: ids.Oslo, name: "Christiania" } }]);
    await apply([{ move: { id: ids.Oslo, parentId: ids.West } }]);
    await assertEventually(
      async () => (await user.cells("History")).map((row) => row.slice(1)),
      [
        ["MovedParent: East → West", "operator"],
        ["ChangedName: Oslo → Christiania", "operator"],
        ["Created", "operator"],
      ],
    );
  });

  test("a past date shows a banner, and is read-only", async (t) => {
    const { open, apply, server, ids } = await start(t);
    const user = await open({ unit: "Oslo", timezoneId: "UTC" });
    // A test cannot wait for midnight, so it rewrites the requested end of day to this instant.
    const end = new Date().toISOString();
    await user.page.route("**/graphql", (route) => {
      const postData = route
        .request()
        .postData()
        .replace(/20[2-9]\d-[\d-]+T23:59:59.999Z/, end);
      return route.continue({ postData });
    });
    await apply([{ update: { id: ids.Oslo, name: "Christiania" } }]);
    await user.heading("Christiania").waitFor();
    const yesterday = new Date(Date.now() - DAY_MS).toISOString().slice(0, 10);
    await user.field("As of the date").fill(yesterday);
    await user.activate("Show");
    await user.waitForText("You are looking at the past");
    await user.heading("Oslo").waitFor();
    assert.deepEqual(await user.actions(), ["Copy link"]);

    await user.findUnit("Bergen");
    await user.activate(user.link("Back to today"));
    await user.button("Edit").waitFor();
    assert.equal(user.page.url(), `${server.url}/#/test/tree/${ids.Bergen}`);
    await user.page.goto(`${server.url}/#/test/tree?at=2001-01-01`);
    await user.waitForText("The organization did not exist then.");
    assert.equal(await user.button("Create the top unit").count(), 0);
  });

  test("the language is the browser's, until the switch is used", async (t) => {
    const user = await (await start(t)).open({ locale: "nb-NO" });
    const language = () => user.page.locator("html").getAttribute("lang");
    await user.button("Rediger").waitFor();
    assert.equal(await language(), "nb");
    await user.activate("English");
    await user.button("Edit").waitFor();
    await user.button("Norsk").and(user.page.locator(":focus")).waitFor();
    await user.page.reload();
    await user.button("Edit").waitFor();
    assert.equal(await language(), "en");
  });
});
