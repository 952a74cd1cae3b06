// An admin's everyday tasks from the start page: with a pointer in so many actions, and by keyboard
// alone. An action is a click, or typing in one field. The page counts them.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole } from "./harness/console.js";

const UNKNOWN_HEADERS = `Lagsnr;Hører til;Kalt;Type
1;0;Turforbundet;forbund
10;1;Vestfylket;Fylkeslag
20;1;Austfylket;Fylkeslag
4601;10;Bergen turlag;lokallag
0301;20;Oslo turlag;lokallag
`;

/** Each way has the same steps, and `user` is the keyboard's. */
const WAYS = {
  pointer: ({ page, field, link, button, dialog }) => ({
    follow: (name) => link(name).click(),
    tick: (name) => page.getByLabel(name, { exact: true }).click(),
    type: (label, text) => field(label).fill(text),
    async search(label, name) {
      await field(label).fill(name);
      await page.getByRole("listbox").getByText(name, { exact: true }).first().click();
    },
    choose: (label, choice) => field(label).selectOption({ label: choice }),
    chooseFile: (file) => page.getByLabel("Choose a file").setInputFiles(file),
    press: (name) => button(name).click(),
    confirm: (name) => button(name, dialog).click(),
  }),
  keyboard: (user) => ({
    follow: (name) => user.activate(user.link(name)),
    async tick(name) {
      // Tab stops only at the radio button that is chosen.
      if (name !== "Without") return user.tick(name);
      await user.tabTo(user.page.getByLabel("Either"));
      await user.press("ArrowRight", "ArrowRight");
    },
    type: (label, text) => user.type(label, text),
    search: (label, name) => user.selectSearchResult(label, name),
    choose: (label, choice) => user.selectOption(label, choice),
    chooseFile: (file) => user.chooseFile(file),
    press: (name) => user.activate(name),
    confirm: (name) => user.confirm(name),
  }),
};

/** Returns a function that gives the number of clicks, and of runs of typing in one field. */
async function countActions(page) {
  await page.evaluate(() => {
    let typedIn = null;
    const count = (target) => {
      globalThis.actions += target && target === typedIn ? 0 : 1;
      typedIn = target;
    };
    globalThis.actions = 0;
    globalThis.addEventListener("mousedown", () => count(null), true);
    const isTicked = (control) => ["checkbox", "radio"].includes(control.type);
    globalThis.addEventListener("input", ({ target }) => isTicked(target) || count(target), true);
  });
  return () => page.evaluate(() => globalThis.actions);
}

describeConsole((start) => {
  for (const [way, createSteps] of Object.entries(WAYS)) {
    /** Does the steps. With a pointer, they must take exactly this many actions. */
    async function perform(user, expectedActions, steps) {
      const readActions = await countActions(user.page);
      await steps(createSteps(user));
      if (way === "pointer") assert.equal(await readActions(), expectedActions);
    }

    test(`${way}: three chapters are moved to another region in 8 actions`, async (t) => {
      const { open, apply, buildCreateChange, read, ids } = await start(t);
      const names = Array.from({ length: 60 }, (_, index) => `Askim ${index}`);
      const chapters = [...names, "Molde", "Molde kor", "Molde turlag", "Molde ungdom"];
      await apply(chapters.map((name) => buildCreateChange(name, { parentId: ids.East })));
      const [user, before] = [await open(), await read("revision")];
      await perform(user, 8, async ({ follow, type, tick, search, confirm }) => {
        await follow("Units");
        await type("Name or id", "molde");
        await assertEventually(user.unitNames, chapters.slice(-4));
        for (const name of ["Molde", "Molde kor", "Molde ungdom"]) await tick(`Select ${name}`);
        await search("Move to", "West");
        await user.waitForText("Units that get another reporting unit: 3", user.dialog);
        await confirm("Move");
      });
      const parents = async () => (await user.cells("Units 1")).map(([, parent]) => parent);
      await assertEventually(parents, ["West", "West", "East", "West"]);
      assert.deepEqual(await read("revision"), { revision: before.revision + 1 });
      await user.waitForText("Selected: 0");
    });

    test(`${way}: the active chapters without a Bufdir id are listed in 4 actions`, async (t) => {
      const { open, apply, ids } = await start(t);
      await apply([
        { archive: { id: ids.Voss } },
        { update: { id: ids.Oslo, bufdirUnitId: "O1" } },
      ]);
      const user = await open();
      await perform(user, 4, async ({ follow, tick }) => {
        await follow("Units");
        for (const name of ["Local chapter", "Active", "Without"]) await tick(name);
      });
      await assertEventually(user.unitNames, ["Bergen", "Hamar"]);
    });

    test(`${way}: who moved a chapter, and why, is seen in 3 actions`, async (t) => {
      const { open, apply, rename, ids } = await start(t);
      await apply(
        [{ move: { id: ids.Hamar, parentId: ids.West } }],
        undefined,
        "The annual meeting",
      );
      for (let number = 0; number < 25; number++) await rename(`Root ${number}`);
      const user = await open();
      await perform(user, 3, async ({ follow, search }) => {
        await follow("Changes");
        await search("Unit, with those below it", "Hamar");
      });
      await assertEventually(user.sentences, [
        "Moved Hamar from East to West",
        "Created Hamar under East",
      ]);
      const text = await user.page.getByRole("article").first().textContent();
      assert.match(text, /^operator \d+ \w+ \d{4}.*Reason: The annual meeting/);
    });

    test(`${way}: an empty organization gets a tree from unknown headers in 3 actions`, async (t) => {
      const { server, token, openStartPage } = await start(t);
      const create = `organizationCreate(input: { slug: "tur", name: "Tur" }) { organization { id } }`;
      const { id } = (await server.graphql(token, `mutation { created: ${create} }`)).created
        .organization;
      const grant = `{ organizationId: "${id}", subject: "admin", role: ORG_ADMIN }`;
      await server.graphql(token, `mutation { grantCreate(input: ${grant}) { __typename } }`);
      const user = await openStartPage("admin");
      await user.waitForText("There are no units yet. Start with a file");
      await perform(user, 3, async ({ chooseFile, choose, press }) => {
        await chooseFile(csvFile(UNKNOWN_HEADERS));
        await user.waitForText("Units at each level: 1 · 2 · 2");
        await choose("Fylkeslag means", "Region");
        await press("Import the file");
      });
      await user.activate(user.link("Show the tree"));
      await assertEventually(user.rows, ["Turforbundet", "Austfylket", "Vestfylket"]);
      const oslo = `{ organization(slug: "tur") { orgNode(externalId: "0301") { parent { nodeType } } } }`;
      assert.equal(
        (await server.graphql(token, oslo)).organization.orgNode.parent.nodeType,
        "REGION",
      );
    });
  }
});
