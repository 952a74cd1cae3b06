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
export function buildWorkbook(unpackedBytes, { understated = false } = {}) {
  const parts = Object.entries(PARTS).map(([name, xml]) => {
    return { name, bytes: Buffer.from(xml), declaredSize: xml.length };
  });
  const paddingSize = parts.reduce((left, { declaredSize }) => left - declaredSize, unpackedBytes);
  const padding = Buffer.alloc(paddingSize, " ");
  return zip([
    ...parts,
    { name: "padding.xml", bytes: padding, declaredSize: understated ? 1 : paddingSize },
  ]);
}

/** @param {{ name: string, bytes: Buffer, declaredSize: number }[]} parts */
function zip(parts) {
  const [VERSION, DEFLATED, FIRST_DAY] = [20, 8, 0x21];
  let [entries, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const { name, bytes, declaredSize } of parts) {
    const compressed = deflateRawSync(bytes);
    const header = Buffer.concat([
      packIntegers(2, VERSION, 0, DEFLATED, 0, FIRST_DAY),
      packIntegers(4, crc32(bytes), compressed.length, declaredSize),
      packIntegers(2, name.length, 0),
    ]);
    const location = [
      packIntegers(2, 0, 0, 0),
      packIntegers(4, 0, entries.length),
      Buffer.from(name),
    ];
    directory = Buffer.concat([
      directory,
      zipSignature(1),
      packIntegers(2, VERSION),
      header,
      ...location,
    ]);
    entries = Buffer.concat([entries, zipSignature(3), header, Buffer.from(name), compressed]);
  }
  const counts = packIntegers(2, 0, 0, parts.length, parts.length);
  const end = [
    zipSignature(5),
    counts,
    packIntegers(4, directory.length, entries.length),
    packIntegers(2, 0),
  ];
  return Buffer.concat([entries, directory, ...end]);
}

/** @param {number} kind */
const zipSignature = (kind) => Buffer.from([0x50, 0x4b, kind, kind + 1]);

/** @type {(width: number, ...values: number[]) => Buffer} */
function packIntegers(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => bytes.writeUIntLE(value, index * width, width));
  return bytes;
}
