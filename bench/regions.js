// Files in the shape of Indonesia's regions: a dotted code and a name on each line, with no header.

import { readFileSync } from "node:fs";
import { join } from "node:path";

/** How `orgtree import` reads them. */
export const OPTIONS = [
  ...["--no-header", "--column", "path=1", "--column", "name=2"],
  ...["--path-separator", ".", "--root", "Indonesia"],
];

const LEVELS = [
  { word: "Provinsi", count: 34, digits: 2 },
  { word: "Kabupaten", count: 514, digits: 2 },
  { word: "Kecamatan", count: 7_230, digits: 2 },
  { word: "Desa", count: 83_441, digits: 4 },
];

/** The line of the published file whose parent is not in it. */
const ORPHAN_LINE = 13_605;

/**
 * Depth first, with each level spread evenly over the one above.
 * @param {number} scale The share of Indonesia's count that each level gets.
 */
export function generatedLines(scale) {
  let parents = [""];
  const lines = LEVELS.flatMap(({ word, count, digits }) => {
    const codes = Array.from({ length: Math.max(1, Math.round(count * scale)) }, (_, index) => {
      const number = Math.floor(index / parents.length) + 1;
      return parents[index % parents.length] + String(number).padStart(digits, "0");
    });
    parents = codes.map((code) => `${code}.`);
    return codes.map((code, index) => `${code},${word} ${index + 1}`);
  });
  return lines.sort();
}

/** @param {string} folder */
export function publishedLines(folder) {
  const lines = readFileSync(join(folder, "indonesia-regions.csv"), "utf8").trimEnd().split("\n");
  return lines.toSpliced(ORPHAN_LINE - 1, 1);
}
