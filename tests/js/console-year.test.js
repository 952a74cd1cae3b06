// A reporting year in the console: recording, who has not reported, closing and reopening.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, csvFile, describeConsole, YEAR } from "./harness/console.js";
import { runSql } from "./harness/faults.js";

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const PERIOD = `1 January ${YEAR} to 31 December ${YEAR}`;

/** Each row of a table as one text, with `|` between its cells. */
const readRows = (user, name) => async () => (await user.cells(name)).map((row) => row.join("|"));

/** Fills in the open dialog by touch, and saves it. */
async function save(user, values) {
  for (const [label, value] of Object.entries(values))
    await user.dialog.getByLabel(label, { exact: true }).fill(value);
  await user.button("Save", user.dialog).tap();
}

describeConsole((start) => {
  test("a year is recorded, checked, closed, reopened, corrected and closed again", async (t) => {
    const { open, grant, ids, apply } = await start(t);
    const metadata = { epost: "voss@example.org", phone: "=555", room: { floor: 2 } };
    await apply([{ update: { id: ids.Voss, metadata } }]);
    await grant("kari", "COORDINATOR", ids.Hamar);
    await grant("ola", "ORG_ADMIN");

    // The chapter's coordinator records on her phone.
    const kari = await open({ as: "kari", ...PHONE });
    await kari.link("Activity").tap();
    await kari.button("Record an activity").tap();
    await save(kari, { Kind: "walk", Date: `${YEAR}-03-04`, Activities: "2", Participants: "9" });
    const hamarTotal = async () => (await readRows(kari, "own entries")()).at(-1);
    await assertEventually(hamarTotal, "Total|2|9|0|");
    await kari.waitForText("Recorded by kari");

    // The admin finds the silent chapter, and what else there is to check.
    await apply([
      { move: { id: ids.Youth, parentId: ids.Root } },
      { update: { id: ids.West, bufdirUnitId: "W2" } },
    ]);
    const ola = await open({ as: "ola", path: "report" });
    await ola.activate(ola.link("Closing"));
    await assertEventually(readRows(ola, "have not reported: 1"), [
      "VossLocal chapter · West|voss@example.org|Nothing to report",
    ]);
    assert.deepEqual(await readRows(ola, "no reporting unit")(), ["Youth|4|0|0", "Total|4|0|0"]);
    assert.deepEqual((await ola.cells("Changes since")).map((row) => row.slice(0, 2)).sort(), [
      ["West", "Bufdir id: W1 → W2"],
      ["Youth", "Moved from Oslo to Root"],
    ]);
    await ola.activate(ola.link("Show and download them all"));
    assert.deepEqual((await ola.download("Download the list")).text.trim().split("\r\n"), [
      "Name,Type,Under,External id,Contact email,Address,Meeting schedule,phone,room",
      `Voss,Local chapter,West,Voss,voss@example.org,,,'=555,"{""floor"":2}"`,
    ]);
    await ola.activate("Nothing to report for Voss");
    await ola.confirm("Save");
    await ola.waitForText("Every active unit has reported.");

    await ola.activate(ola.link("Report"));
    await ola.activate("Close the period");
    await ola.confirm("Close the period");
    await ola.waitForText(/Closed .* by ola\. These figures stay/);
    const figures = async () =>
      (await ola.cells("revision")).map(([name, , count]) => `${name} ${count}`).join(", ");
    const closed = "East 5, West 5, Without a reporting unit 4, Total 14";
    await assertEventually(figures, closed);

    // She is refused, and what she has typed is kept.
    await kari.button(`Correct walk, 4 Mar ${YEAR}`).tap();
    await save(kari, { Activities: "3" });
    await kari.waitForText(`is in the closed period ${YEAR}-01-01 to ${YEAR}-12-31`, kari.dialog);

    await apply([{ move: { id: ids.Youth, parentId: ids.Oslo } }]);
    await ola.activate(ola.link("Show today's figures"));
    await assertEventually(figures, "East 9, West 5, Without a reporting unit 0, Total 14");
    await ola.activate(ola.link("Show the closed report"));
    await assertEventually(figures, closed);

    await ola.activate(ola.link("Closing"));
    await ola.activate(`Reopen ${PERIOD}`);
    await ola.activate(ola.button("Reopen", ola.dialog));
    await ola.waitForText("Say why the period is reopened.");
    await ola.type("Why", "Hamar had one more");
    await ola.confirm("Reopen");
    await save(kari, {});
    await assertEventually(hamarTotal, "Total|3|9|0|");

    await ola.activate("Close the period");
    await ola.confirm("Close the period");
    await assertEventually(readRows(ola, "Compared with"), [
      "East (E1)|5 → 10|9|0",
      "Without a reporting unit|4 → 0|0|0",
      "Total|14 → 15|9|0",
    ]);
    assert.match(
      (await ola.download("Download CSV")).text,
      /^unit,E1,East,East,10,9,0,.*Z,ola\r$/m,
    );

    // The first closing is still there, and so is the trace of it all.
    await ola.activate(ola.link("Closing"));
    await ola.activate(ola.link(PERIOD).nth(1));
    await ola.waitForText("“Hamar had one more”");
    await assertEventually(figures, closed);
    assert.match((await ola.download("Download CSV")).text, /^unit,E1,East,East,5,/m);
    await ola.activate(ola.link("Activity"));
    await ola.activate(ola.link("Corrections"));
    await ola.waitForText("Activities 3");
    assert.match(
      (await readRows(ola, "Corrections and")()).join(),
      /^[^|]*kari\|Hamar.*Activities 2.*\|Hamar.*Activities 3[^|]*$/,
    );
    await ola.activate(ola.link("Access"));
    await ola.activate(ola.link("Log"));
    await assertEventually(
      async () => (await ola.cells("Who gave")).slice(0, 3).map((row) => row[1]),
      [
        `${PERIOD} was closed`,
        `${PERIOD} was reopenedReason: Hamar had one more`,
        `${PERIOD} was closed`,
      ],
    );
  });

  test("the report has the months beside last year's, and leads from a total to its entries", async (t) => {
    const { open, ids } = await start(t);
    const user = await open({ path: `activity?branch=${ids.Youth}`, hasTouch: true });
    await user.activate("Record an activity");
    await save(user, { Kind: "camp", Date: `${YEAR - 1}-02-28`, Activities: "6" });
    await user.waitForText("The activity is saved.");
    await user.activate(user.link("Report"));
    await user.expandSection("The months as a table");
    const months = await readRows(user, "By month")();
    assert.deepEqual(
      [months.length, months[0], months[1], months[12]],
      [13, `January ${YEAR}|0|12`, `February ${YEAR}|6|0`, "Total|6|12"],
    );
    const heights = await user.page
      .locator(".pair .column")
      .evaluateAll((all) => all.slice(0, 4).map((column) => column.style.height));
    assert.deepEqual(heights, ["0%", "100%", "50%", "0%"]);

    await user.activate(user.link("East"));
    await assertEventually(readRows(user, "whose entries count"), [
      "Oslo|3|0|0",
      "Youth|4|0|0",
      "Total|7|0|0",
    ]);
    assert.deepEqual(await readRows(user, "By kind")(), [
      "course|4|0|0",
      "visit|3|0|0",
      "Total|7|0|0",
    ]);
    await user.activate(user.link("Oslo"));
    await assertEventually(readRows(user, "The units below"), [
      "Youth|4|0|0",
      "Total, with this unit's own|7|0|0",
    ]);
    await user.activate(`Correct visit, 1 Jan ${YEAR}`);
    await user.waitForText("This came from “test”.");
    await user.activate("Delete");
    await user.activate(user.button("Delete", user.dialog));
    await user.waitForText("This unit has no entries of its own in the period.");
    assert.equal(await user.page.getByRole("dialog").count(), 0);
  });

  test("a coordinator imports a plain sheet, and next month's replaces it", async (t) => {
    const { open, grant, ids, node } = await start(t);
    await grant("kari", "COORDINATOR", ids.Hamar);
    const user = await open({ as: "kari", path: "activity?view=import" });
    const counts = async () => (await user.cells("Entries")).map(([, count]) => count).join();
    const readTotals = async () =>
      (
        await node(
          "Hamar",
          `activity(from: "${YEAR}-01-01", to: "${YEAR}-12-31") { own { count participants } }`,
        )
      ).activity.own;
    const store = async () => {
      await user.activate("Import the file");
      await user.heading("The import is stored").waitFor();
    };

    await user.chooseFile(
      csvFile(`Id;Dato;Aktivitet;Folk\n1;15.01.${YEAR};kurs;10\n2;16.01.${YEAR};tur;20\n`),
    );
    await user.waitForText("Every row is for Hamar.");
    await user.field("Read Folk as").selectOption("participants");
    await assertEventually(counts, "2,0,0,2,30,0");
    assert.deepEqual(await readTotals(), { count: 0, participants: 0 });
    await store();

    await user.chooseFile(csvFile(`Lag;Dato;Aktivitet\nOslo;15.01.${YEAR};kurs\n`));
    await user.field("Read Lag as").selectOption("node_name");
    await user.waitForText('There is no node "Oslo"');
    await user.chooseFile(
      csvFile(`Dato;Aktivitet;Deltakere\n15.01.${YEAR};kurs;10\n15.02.${YEAR};kurs;5\n`),
    );
    await assertEventually(counts, "1,1,1,2,15,0");
    await user.waitForText("will be deleted: 1");
    await store();
    assert.deepEqual(await readTotals(), { count: 2, participants: 15 });

    await user.field("The file").selectOption("ids");
    await user.chooseFile(csvFile(`Id,Date,Kind\nx1,${YEAR}-05-17,tog\n`));
    await user.waitForText("Name the system that the file is from.");
    await user.type("The system that it is from", "app");
    await user.press("Tab");
    await store();
    assert.deepEqual(await readTotals(), { count: 3, participants: 15 });
  });

  test("a day ends in the organization's time zone, and not in the browser's", async (t) => {
    const { open, database } = await start(t);
    // The chapters are created at half past midnight in Oslo.
    await runSql(
      database.url,
      `UPDATE organizations SET created_at = '2020-01-01T00:00:00+00:00';
      UPDATE revisions SET occurred_at = '2020-01-01T00:00:00+00:00';
      UPDATE revisions SET occurred_at = '2020-12-31T23:30:00+00:00' WHERE revision = 2;`,
    );
    const user = await open({ path: "report?as-of=2020-12-31", timezoneId: "Asia/Tokyo" });
    await user.waitForText("revision 2");
    await user.activate(user.link("Settings"));
    await user.field("Time zone").selectOption("Europe/Oslo");
    await user.activate("Save");
    await user.waitForText("The settings are saved.");
    await user.activate(user.link("Report"));
    await user.waitForText("revision 1");
    await user.activate(user.link("Changes"));
    await user.waitForText("1 Jan 2021, 00:30 (Europe/Oslo)");
  });
});
