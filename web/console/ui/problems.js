// Problems and warnings as the user reads them.

import { createElement } from "../../shared/dom.js";
import { isMessageKey, t } from "../i18n.js";
import { labelOptions } from "./option-labels.js";

/** @import { Problem } from "../api/error.js" */

/** A change of many units can have a problem for each. */
const MAX_LISTED = 10;

/**
 * The server words a problem in the user's language. The console has its own text only for the
 * codes where the server's advice is meant for a program.
 * @param {Problem} problem
 */
export function renderProblem({ code, message, childCount, nodeName }) {
  const text = isMessageKey(code) ? t(code, { count: childCount ?? 0 }) : labelOptions(message);
  return createElement("span", {}, nodeName ? `${nodeName}: ${text}` : text);
}

/**
 * A paragraph for each of the first few, and one for the number of the rest.
 * @param {Problem[]} problems
 * @param {Record<string, string>} [attributes]
 */
export function renderProblems(problems, attributes = {}) {
  const rest = problems.length - MAX_LISTED;
  const listed = problems.slice(0, MAX_LISTED).map(renderProblem);
  const lines = rest > 0 ? [...listed, t("andMore", { count: rest })] : listed;
  return lines.map((line) => createElement("p", attributes, line));
}

/**
 * For the end of a toast.
 * @param {Problem[]} warnings
 */
export function renderWarnings(warnings) {
  return renderProblems(warnings).flatMap((line) => [" ", ...line.childNodes]);
}
