// Files in the shape of Indonesia's regions: a dotted code and a name on each line, with no header.

import { readFileSync } from "node:fs";
import { join } from "node:path";

/** How `orgtree import` reads them. */
export const IMPORT_OPTIONS = [
  ...["--no-header", "--column", "path=1", "--column", "name=2"],
  ...["--path-separator", ".", "--root", "Indonesia"],
];

const LEVELS = [
  { prefix: "Provinsi", count: 34, digits: 2 },
  { prefix: "Kabupaten", count: 514, digits: 2 },
  { prefix: "Kecamatan", count: 7_230, digits: 2 },
  { prefix: "Desa", count: 83_441, digits: 4 },
];

/** The line of the published file whose parent is not in it. */
const ORPHAN_LINE = 13_605;

/**
 * Depth first, with each level spread evenly over the one above.
 * @param {number} scale The share of Indonesia's count that each level gets.
 */
export function generateLines(scale) {
  let parents = [""];
  const lines = LEVELS.flatMap(({ prefix, count, digits }) => {
    const codes = Array.from({ length: Math.max(1, Math.round(count * scale)) }, (_, index) => {
      const number = Math.floor(index / parents.length) + 1;
      return parents[index % parents.length] + String(number).padStart(digits, "0");
    });
    parents = codes.map((code) => `${code}.`);
    return codes.map((code, index) => `${code},${prefix} ${index + 1}`);
  });
  return lines.sort();
}

/** @param {string} folder */
export function readPublishedLines(folder) {
  const lines = readFileSync(join(folder, "indonesia-regions.csv"), "utf8").trimEnd().split("\n");
  return lines.toSpliced(ORPHAN_LINE - 1, 1);
}
