// The parts of the console that need no browser: its texts, its pure functions, and the check of its
// GraphQL documents.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";

import * as days from "../../web/console/days.js";
import { carryOver, toParameters } from "../../web/console/import/mapping.js";
import { MESSAGES } from "../../web/console/messages/index.js";
import { createMetadataUpdate, findLabel } from "../../web/console/nodes/metadata.js";
import { buildSide, listContextIds } from "../../web/console/plans/sides.js";
import { createTempFolder } from "./harness/faults.js";
import { REPOSITORY } from "./harness/server.js";

test("both languages have the same placeholders in each message", () => {
  const placeholders = (text) => text.match(/\{\w+\}/g)?.sort() ?? [];
  for (const [key, [english, norwegian]] of Object.entries(MESSAGES)) {
    assert.ok(norwegian, key);
    assert.deepEqual(placeholders(norwegian), placeholders(english), key);
  }
});

test("no message is in two files", async () => {
  const folder = join(REPOSITORY, "web/console/messages");
  const names = (await readdir(folder)).filter((name) => name !== "index.js");
  const modules = await Promise.all(names.map((name) => import(join(folder, name))));
  const keys = modules.flatMap(Object.values).flatMap(Object.keys);
  assert.deepEqual(keys.toSorted(), Object.keys(MESSAGES).sort());
});

test("a document that does not fit the schema fails the type check", async (t) => {
  const folder = await createTempFolder(t);
  const output = join(folder, "types.d.ts");
  async function check(field) {
    await writeFile(join(folder, "page.js"), `gql(\`query Me { viewer { ${field} } }\`);`);
    const options = { cwd: REPOSITORY, encoding: "utf8" };
    return spawnSync(process.execPath, ["tools/console-types.js", folder, output], options);
  }
  const { status, stderr } = await check("isAdmin");
  assert.equal(status, 1);
  assert.match(stderr, /Cannot query field "isAdmin"[^]*page\.js:1/);
  assert.equal((await check("isOperator")).status, 0);
  assert.match(await readFile(output, "utf8"), /isOperator: boolean/);
});

test("a day starts and ends in the organization's time zone", (t) => {
  t.after(() => days.setTimeZone(undefined));
  for (const [zone, day, start] of [
    ["Europe/Oslo", "2027-01-01", "2026-12-31T23:00"],
    ["Europe/Oslo", "2026-10-26", "2026-10-25T23:00"],
    ["Asia/Kathmandu", "2026-01-01", "2025-12-31T18:15"],
    ["Pacific/Kiritimati", "2026-01-01", "2025-12-31T10:00"],
    ["America/Havana", "2024-03-10", "2024-03-10T05:00"],
    ["America/Havana", "2024-11-03", "2024-11-03T04:00"],
    ["Not/Known", "2026-01-01", "2026-01-01T00:00"],
  ]) {
    days.setTimeZone(zone);
    assert.equal(days.startOfDay(day), `${start}:00.000Z`, zone);
    assert.equal(Date.parse(days.endOfDay(days.addDays(day, -1))) + 1, Date.parse(`${start}Z`));
  }
  assert.equal(days.endOfDay("9999-12-31"), "9999-12-31T23:59:59.999Z");
});

test("a time is read and shown on the organization's clocks", (t) => {
  t.after(() => days.setTimeZone(undefined));
  for (const [zone, day, clock, instant, shown = clock] of [
    ["Europe/Oslo", "2027-01-01", "00:00", "2026-12-31T23:00"],
    ["Europe/Oslo", "2027-07-01", "23:59", "2027-07-01T21:59"],
    ["Europe/Oslo", "2027-03-28", "02:30", "2027-03-28T01:30", "03:30"],
    ["Europe/Oslo", "2027-03-28", "12:00", "2027-03-28T10:00"],
    ["Europe/Oslo", "2027-10-31", "02:30", "2027-10-31T00:30"],
    ["Europe/Oslo", "2027-10-31", "03:00", "2027-10-31T02:00"],
    ["Asia/Kathmandu", "2027-01-01", "00:00", "2026-12-31T18:15"],
    ["Pacific/Pago_Pago", "2027-01-01", "18:00", "2027-01-02T05:00"],
  ]) {
    days.setTimeZone(zone);
    assert.equal(days.findTime(day, clock), `${instant}:00.000Z`, `${zone} ${day} ${clock}`);
    assert.deepEqual(days.splitTime(`${instant}Z`), { day, clock: shown });
  }
});

test("each side of a plan has the changed units, under those above them on either side", () => {
  const names = ["root", "east", "west", "moved", "created", "deleted"];
  const ids = Object.fromEntries(names.map((name) => [name, randomUUID()]));
  const place = (...line) => ({
    id: ids[line.at(-1)],
    name: line.at(-1),
    parentId: ids[line.at(-2)] ?? null,
    path: line.map((name) => ids[name]).join("."),
  });
  const diffs = [
    [place("root", "east", "moved"), place("root", "west", "moved")],
    [null, place("root", "west", "moved", "created")],
    [place("root", "deleted"), null],
  ].map(([before, after]) => ({ nodeId: (before ?? after).id, before, after }));
  const context = [place("root"), place("root", "east"), place("root", "west")];
  assert.deepEqual(listContextIds(diffs), [ids.root, ids.east, ids.west]);
  const outline = (branches) =>
    branches.map(({ place, children }) => `${place.name}(${outline(children)})`).join(" ");
  assert.equal(
    outline(buildSide("before", diffs, context)),
    "root(east(moved()) west() deleted())",
  );
  assert.equal(outline(buildSide("after", diffs, context)), "root(east() west(moved(created())))");
});

test("the year before has the same months, with all of February", () => {
  const earlier = ["2029-02-28", "2028-02-29", "2028-02-28", "2028-03-01"].map(
    days.getSameDayLastYear,
  );
  assert.deepEqual(earlier, ["2028-02-29", "2027-02-28", "2027-02-28", "2027-03-01"]);
  const months = days.listMonths({ from: "2026-12-31", to: "2027-02-01" }, 24);
  assert.deepEqual(months, ["2026-12-01", "2027-01-01", "2027-02-01"]);
});

test("an edit of metadata names only what was edited", () => {
  const latest = { theirs: 1, gone: 1 };
  for (const [initial, edited, expected] of [
    [{ a: 1, b: 2 }, { b: 2, a: 1 }, {}],
    [null, { a: 1 }, { metadataPatch: { a: 1 } }],
    [{ a: 1 }, null, { metadataPatch: { a: null } }],
    [
      { a: { x: 1, y: 2 }, n: null },
      { a: { y: 3 }, n: null },
      { metadataPatch: { a: { x: null, y: 3 } } },
    ],
    [{}, { a: [null] }, { metadataPatch: { a: [null] } }],
    [{ gone: 1 }, { a: { x: null } }, { metadata: { theirs: 1, a: { x: null } } }],
    [[1], [2], { metadata: [2] }],
    ["text", null, { metadata: null }],
  ]) {
    assert.deepEqual(createMetadataUpdate(initial, edited, latest), expected);
  }
  const odd = JSON.parse('{"__proto__":"a","constructor":"b"}');
  assert.equal(
    JSON.stringify(createMetadataUpdate(null, odd, null).metadataPatch),
    JSON.stringify(odd),
  );
});

test("only the first key of a standard kind gets its label", () => {
  const keys = ["E-post", "contact_email", "postalAddress", "room"];
  const labels = keys.map((key) => findLabel(key, keys));
  assert.deepEqual(labels, ["contactEmail", null, "address", null]);
});

const columns = (fields) =>
  Object.entries(fields).map(([header, field], index) => ({ header, field, number: index + 1 }));

test("corrected columns carry over by header, to a file that has them all", () => {
  const corrected = columns({ Kalt: "name", Nr: "external_id", Note: null });
  const next = columns({ Nr: null, Navn: "name", Type: "node_type", Kalt: null });
  const expected = columns({ Nr: "external_id", Navn: null, Type: "node_type", Kalt: "name" });
  assert.deepEqual(carryOver(corrected, next), expected);
  assert.equal(carryOver(corrected, columns({ Nr: null, Navn: "name" })), null);
});

test("levels and their ids become parameters in step", () => {
  const mapped = columns({ Lag: "level 3", Fylke: "level 1", Fylkesnr: "level 1 id" });
  assert.deepEqual(toParameters(mapped).slice(-2), [
    ["levels", "2,1"],
    ["level-ids", "3,"],
  ]);
});
