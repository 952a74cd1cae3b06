// Formats measurements as Markdown.

import { availableParallelism, cpus, totalmem } from "node:os";

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** @param {number} value */
export function formatNumber(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", digits);
}

/** @param {number} bytes */
export const formatMegabytes = (bytes) => `${formatNumber(bytes / 1e6)} MB`;

/** @param {boolean} isMet */
export const formatOutcome = (isMet) => (isMet ? "met" : "missed");

export function describeMachine() {
  const memory = `${formatNumber(totalmem() / 1e9)} GB of memory`;
  return `${availableParallelism()} cores (${cpus()[0]?.model}), ${memory}`;
}

/**
 * @param {string[]} header
 * @param {string[][]} rows
 */
export function printTable(header, rows) {
  const all = [header, ...rows];
  const widths = header.map((_, index) => Math.max(3, ...all.map((row) => row[index].length)));
  for (const row of [header, widths.map((width) => "-".repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, index) => cell.padEnd(widths[index])).join(" | ")} |`);
  }
  console.log();
}
