// Saves rows as a CSV file that Excel opens rightly, and never takes for formulas.

import { getCsvDelimiter } from "../i18n.js";
import { saveFile } from "./files.js";

/** The same rule as the server's export has, so that an import takes the apostrophe off again. */
const LOOKS_LIKE_FORMULA = /^['\s]*[=+\-@]/;

/**
 * @param {string} name
 * @param {(string | number | null)[][]} rows
 */
export function saveCsv(name, rows) {
  const lines = rows.map((row) => `${row.map(formatCell).join(getCsvDelimiter())}\r\n`);
  // Without the byte-order mark, Excel would garble æ, ø and å.
  saveFile(new Blob(["\ufeff", ...lines], { type: "text/csv" }), name);
}

/** @param {string | number | null} value */
function formatCell(value) {
  const text = String(value ?? "");
  const escaped = LOOKS_LIKE_FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(escaped) ? `"${escaped.replaceAll('"', '""')}"` : escaped;
}
