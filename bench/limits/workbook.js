// A small XLSX file that unpacks to an exact size.

import { crc32, deflateRawSync } from "node:zlib";

const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships";

/** @type {(type: string, target: string) => string} */
const relationship = (type, target) =>
  `<Relationships xmlns="${PACKAGE}">` +
  `<Relationship Id="r1" Type="${OFFICE}/${type}" Target="${target}"/></Relationships>`;

/** @type {(cells: string[]) => string} */
const row = (cells) =>
  `<row>${cells.map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join("")}</row>`;

const PARTS = {
  "_rels/.rels": relationship("officeDocument", "xl/workbook.xml"),
  "xl/_rels/workbook.xml.rels": relationship("worksheet", "worksheets/sheet1.xml"),
  "xl/workbook.xml":
    `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}">` +
    `<sheets><sheet name="Tree" sheetId="1" r:id="r1"/></sheets></workbook>`,
  "xl/worksheets/sheet1.xml":
    `<worksheet xmlns="${MAIN}"><sheetData>` +
    `${row(["external_id", "name", "parent"])}${row(["1", "Root"])}</sheetData></worksheet>`,
};

/**
 * A tree of one node, and a part full of spaces. With `understated`, the archive says that this
 * part has one byte.
 * @param {number} unpackedBytes
 */
export function workbook(unpackedBytes, { understated = false } = {}) {
  const parts = Object.entries(PARTS).map(([name, xml]) => {
    return { name, bytes: Buffer.from(xml), stated: xml.length };
  });
  const room = parts.reduce((left, { stated }) => left - stated, unpackedBytes);
  const filling = Buffer.alloc(room, " ");
  return zip([...parts, { name: "filling.xml", bytes: filling, stated: understated ? 1 : room }]);
}

/** @param {{ name: string, bytes: Buffer, stated: number }[]} parts */
function zip(parts) {
  const [VERSION, DEFLATED, FIRST_DAY] = [20, 8, 0x21];
  let [entries, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const { name, bytes, stated } of parts) {
    const packed = deflateRawSync(bytes);
    const header = Buffer.concat([
      numbers(2, VERSION, 0, DEFLATED, 0, FIRST_DAY),
      numbers(4, crc32(bytes), packed.length, stated),
      numbers(2, name.length, 0),
    ]);
    const place = [numbers(2, 0, 0, 0), numbers(4, 0, entries.length), Buffer.from(name)];
    directory = Buffer.concat([directory, magic(1), numbers(2, VERSION), header, ...place]);
    entries = Buffer.concat([entries, magic(3), header, Buffer.from(name), packed]);
  }
  const counts = numbers(2, 0, 0, parts.length, parts.length);
  const end = [magic(5), counts, numbers(4, directory.length, entries.length), numbers(2, 0)];
  return Buffer.concat([entries, directory, ...end]);
}

/** @param {number} kind */
const magic = (kind) => Buffer.from([0x50, 0x4b, kind, kind + 1]);

/** @type {(width: number, ...values: number[]) => Buffer} */
function numbers(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, at) => bytes.writeUIntLE(value, at * width, width));
  return bytes;
}
