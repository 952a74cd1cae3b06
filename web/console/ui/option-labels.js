// The server names an option by its query parameter. A user of the console knows it by its field.

import { t } from "../i18n.js";

/** @type {Map<string, import("../i18n.js").MessageKey>} By parameter, the label of its field. */
const LABELS = new Map([
  ["root", "rootName"],
  ["column", "readAs"],
  ["levels", "readAs"],
  ["sheet", "sheet"],
  ["encoding", "encoding"],
  ["delimiter", "delimiter"],
  ["path-separator", "pathSeparator"],
  ["no-header", "noHeader"],
  ["value", "meaning"],
  ["force", "acceptDamagedIds"],
  ["from", "from"],
  ["to", "to"],
  ["replace-from", "from"],
  ["replace-to", "to"],
  ["date-order", "dateOrder"],
  ["as-of", "reportAsOf"],
  ["subtree", "branch"],
]);

/** Quoted text is matched first, so that backticks in a user's own text are left alone. */
const QUOTE_OR_OPTION = /"[^"]*"|«[^»]*»|`([\w-]+)(?:=([^`]*))?`/g;

/** @param {string} message From the server, with options as `name` or `name=value` in backticks. */
export function labelOptions(message) {
  return message.replace(QUOTE_OR_OPTION, (match, name, value) => {
    const key = LABELS.get(name);
    if (!key) return match;
    // A label may end in a hint, such as "(optional)" or ", such as ;".
    const label = t("quotedLabel", { label: t(key).replace(/(,| \().*/, "") });
    // Any other value is a placeholder.
    return name === "encoding" && value ? `${label}: ${value}` : label;
  });
}
