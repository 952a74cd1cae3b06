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
    // The name looks like an option, and must be shown as it is.
    await user.chooseFile(csvFile("kode;overordnet;navn\n1;;`sheet`\n2;1;Alta\n"));
    await user.waitForText('"`sheet`" would be a second root');
    await user.waitForText("with “Put the top rows under the top unit”");

    await user.activate("Norsk");
    await user.waitForText("«`sheet`» kan ikke stå øverst");
    await user.waitForText("med «Samle de øverste radene under en enhet med dette navnet»");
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
    await assertEventually(async () => (await figures()).at(-1), "Total,,0");
  });

  test("the report's screen, file and address agree, also after leaving the page", async (t) => {
    const user = await (await start(t)).open({ path: "report" });
    const [from, to] = [`${YEAR - 1}-01-01`, `${YEAR - 1}-12-31`];
    async function assertLastYear() {
      const { name, text } = await user.download("Download CSV");
      assert.equal(name, `test-bufdir-${from}-${to}.csv`);
      assert.match(text, /^unit,W1,West,West,0,0,0/m);
      assert.match(user.page.url(), new RegExp(`/report\\?from=${from}&to=${to}`));
      assert.equal(await user.field("To").inputValue(), to);
    }
    await user.waitForText(`31 December ${YEAR}, revision`);
    const release = await user.holdRequests("query Report");
    await user.field("From").fill(from);
    await user.field("To").fill(to);
    await assertLastYear();
    release();
    await user.waitForText(`1 January ${YEAR - 1} to 31 December ${YEAR - 1}, revision`);
    await user.activate(user.link("Tree"));
    await user.activate(user.link("Report"));
    await assertLastYear();
    await user.page.reload();
    await assertLastYear();

    await user.field("From").fill(`${YEAR}-01-01`);
    await user.page.getByRole("alert").getByText("“From”").waitFor();
    assert.equal(await user.page.getByRole("table").count(), 0);
    await user.field("From").fill("");
    await user.activate("Download CSV");
    await user.field("From").and(user.page.locator(":invalid:focus")).waitFor();
  });

  test("a second file keeps the columns and the words, and not “Archive them”", async (t) => {
    const user = await (await start(t)).open({ path: "files" });
    const counts = async () => (await user.cells("Units")).map(([, count]) => count).join();
    await user.chooseFile(csvFile("kode,overordnet,navn,x,type\nMoss,East,Moss,M1,Forening\n"));
    await user.field("Forening means").selectOption("local_chapter");
    await user.field("Read x as").selectOption("bufdir_unit_id");
    await user.field("Units that the file lacks").selectOption("archive");
    await assertEventually(counts, "1,0,0,6,0");

    await user.chooseFile(csvFile("x,type,kode,overordnet,navn\nS1,Forening,Stord,West,Stord\n"));
    await assertEventually(counts, "1,0,0,0,0");
    assert.equal(await user.field("Units that the file lacks").inputValue(), "keep");
    assert.equal(await user.field("Read x as").inputValue(), "bufdir_unit_id");
    await user.activate("Import the file");
    await user.heading("The import is stored").waitFor();
    await user.chooseFile(csvFile("external_id,parent_external_id,name\nOdda,West,Odda\n"));
    await assertEventually(counts, "1,0,0,0,0");
    await user.page.goto(user.page.url().replace("files", "units?text=S1"));
    await assertEventually(
      () => user.cells("Units 1"),
      [["Stord", "West", "Local chapter", "Active", "S1", "Stord"]],
    );
  });

  test("every problem of a file can be seen and downloaded", async (t) => {
    const user = await (await start(t)).open({ path: "files" });
    const rows = Array.from({ length: 250 }, (_, index) => `n${index},East,Lag ${index},=${index}`);
    await user.chooseFile(csvFile(["code,parent,name,bufdir", ...rows].join("\n")));
    await user.activate("Show more (50 left)");
    const lines = async () => (await user.cells("What must be corrected")).map(([line]) => line);
    await assertEventually(
      lines,
      rows.map((_, index) => `Line ${index + 2}`),
    );
    const saved = (await user.download("Download the problems")).text.trim().split("\r\n");
    assert.equal(saved.length, 251);
    assert.match(saved[250], /^251,bufdir,Error,BUFDIR_UNIT_ID_FORMAT,.*=249/);
  });

  test("a file that can be read in two ways shows both trees, and stores the chosen one", async (t) => {
    const { open, read } = await start(t);
    const user = await open({ path: "files" });
    const used = user.page.locator(".reading.used");
    await user.chooseFile(
      csvFile("a;b;c;d\n1;East;Nord;North\n2;1;Bodø;Bodo Town\n3;1;Alta;Alta Town\n"),
    );
    await user.waitForText("It is not certain how this file is meant.");
    const other = (await used.textContent()).includes("North") ? "Nord" : "North";
    await user.activate("Read it this way (1)");
    await user.waitForText(other, used);
    assert.equal(await user.page.getByText("It is not certain").count(), 0);
    await user.activate("Import the file");
    await user.heading("The import is stored").waitFor();
    const { search } = await read('search(text: "nor") { name childCount parent { name } }');
    assert.deepEqual(search, [{ name: other, childCount: 2, parent: { name: "East" } }]);
  });

  test("an operator creates an organization, which opens on the import", async (t) => {
    const { open, server, token } = await start(t);
    const user = await open();
    await user.activate(user.link("Organizations"));
    // The button keeps the focus when the list is loaded again.
    await user.tabTo(user.button("New organization"));
    await user.page.goto(`${server.url}/#/unknown`);
    await user.page.locator(".problem").waitFor();
    await user.press("Enter");
    await user.type("Name", "Tur");
    await user.type("Short name for links", "tur");
    await user.selectOption("Sort names as in", "Norwegian, with");
    await user.confirm("Create");
    await user.waitForText("Start with a file");
    assert.equal(user.page.url(), `${server.url}/#/tur/files`);
    const { organization } = await server.graphql(
      token,
      '{ organization(slug: "tur") { locale } }',
    );
    assert.equal(organization.locale, "nb-u-kn");
  });
});
