// From measurements to Markdown.

import { availableParallelism, cpus, totalmem } from "node:os";

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** @param {number} value */
export function figure(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", digits);
}

/** @param {number} bytes */
export const megabytes = (bytes) => `${figure(bytes / 1e6)} MB`;

/** @param {boolean} isMet */
export const verdict = (isMet) => (isMet ? "met" : "missed");

export function machine() {
  const memory = `${figure(totalmem() / 1e9)} GB of memory`;
  return `${availableParallelism()} cores (${cpus()[0]?.model}), ${memory}`;
}

/**
 * @param {string[]} header
 * @param {string[][]} rows
 */
export function printTable(header, rows) {
  const all = [header, ...rows];
  const widths = header.map((_, at) => Math.max(3, ...all.map((row) => row[at].length)));
  for (const row of [header, widths.map((width) => "-".repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, at) => cell.padEnd(widths[at])).join(" | ")} |`);
  }
  console.log();
}
