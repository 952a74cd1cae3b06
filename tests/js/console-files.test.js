// Files in the console: importing, exporting and the report.

import assert from "node:assert/strict";
import { utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole, YEAR } from "./harness/console.js";
import { createTempFolder } from "./harness/faults.js";

describeConsole((start) => {
  test("a dropped file's columns are corrected before it is imported", async (t) => {
    const { open, read } = await start(t);
    const user = await open({ path: "files" });
    await user.page.locator(".drop-zone").evaluate((zone, text) => {
      const dataTransfer = new globalThis.DataTransfer();
      dataTransfer.items.add(new File([text], "units.csv"));
      zone.dispatchEvent(new globalThis.DragEvent("drop", { dataTransfer }));
    }, "external_id;name;belongs;called\nMoss;Wrong;East;Moss\n");
    assert.equal(await user.field("Read name as").inputValue(), "name");
    const list = await user.field("Read belongs as").elementHandle();
    await user.selectOption("Read belongs as", "Parent's");
    await user.selectOption("Read called as", "Name");
    await user.waitForText("Not used: called is read as this.");
    await assertEventually(
      async () => (await user.cells("Units"))[0]?.join().includes("Moss"),
      true,
    );
    const moss = () => read(`orgNode(externalId: "Moss") { name parent { name } }`);
    assert.deepEqual(await moss(), { orgNode: null });
    assert.ok(await list.evaluate((select) => select.isConnected), "a dry run replaced the list");
    await user.activate("Import the file");
    await user.heading("The import is stored").waitFor();
    assert.deepEqual(await moss(), { orgNode: { name: "Moss", parent: { name: "East" } } });
  });

  test("a refusal is in the chosen language, and names an option by its field", async (t) => {
    const user = await (await start(t)).open({ path: "files" });
    // The second name looks like an option, and must be shown as it is.
    const file = csvFile("navn;type\nNord;region\n`sheet`;region\n");
    await user.chooseFile(file);
    await user.waitForText('"`sheet`" would be a second root');
    await user.waitForText("under one root with “Put the top rows under the top unit”.");

    await user.activate("Norsk");
    await user.page.getByLabel("Velg en fil").setInputFiles(file);
    await user.waitForText("«`sheet`» kan ikke stå øverst");
    await user.waitForText("med «Samle de øverste radene under en enhet med dette navnet».");
    await user.waitForText("Cellene er skilt med semikolon.");
  });

  test("a refused file can be fixed and chosen again", async (t) => {
    const user = await (await start(t)).open({ path: "files" });
    const file = join(await createTempFolder(t), "units.csv");
    const write = (parent) =>
      writeFile(file, `external_id,parent_external_id,name\nMoss,${parent},Moss\n`);
    await write("Nowhere");
    await utimes(file, 0, 1_000_000_000);
    await user.chooseFile(file);
    await user.waitForText("The file cannot be imported");
    await user.waitForText("Line 2");
    assert.equal(await user.button("Import the file").count(), 0);

    await write("East");
    await user.selectOption("Units that the file lacks", "A");
    await user.waitForText("The file has been changed or moved");
    await user.chooseFile(file);
    await user.heading("What the import would do").waitFor();
  });

  test("importing an export changes nothing, and a stale dry run is repeated", async (t) => {
    const { open, rename } = await start(t);
    const user = await open({ path: "files" });
    assert.match((await user.download("Download Excel")).name, /\.xlsx$/);
    assert.match((await user.download("Download JSON")).text, /"Bergen"/);
    await user.chooseFile(csvFile((await user.download("Download CSV")).text));
    const counts = async () => (await user.cells("Units")).map(([, count]) => count);
    await assertEventually(counts, ["0", "0", "0", "0", "8"]);
    await rename("Norway");
    await user.activate("Import the file");
    await user.waitForText("The organization changed after the preview");
    assert.deepEqual(await counts(), ["0", "0", "1", "0", "7"]);
  });

  test("the report has a period's figures, in a table and as bars", async (t) => {
    const user = await (await start(t)).open({ path: "report" });
    const figures = async () => (await user.cells("revision")).map((row) => row.slice(0, 3).join());
    await assertEventually(figures, [
      "East,E1,7",
      "West,W1,5",
      "Without a reporting unit,,0",
      "Total,,12",
    ]);
    assert.equal(
      await user.page.getByRole("img", { name: "Bar chart" }).textContent(),
      "East7West5",
    );
    await user.field("From").fill(`${YEAR}-01-02`);
    await user.activate("Show");
    await assertEventually(async () => (await figures()).at(-1), "Total,,0");
  });
});
