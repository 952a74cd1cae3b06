// A short message at the foot of the window.

import { byId, createElement } from "../../shared/dom.js";
import { toProblem } from "../api/error.js";
import { renderProblem } from "./problems.js";

const SHOWN_MS = 8000;

let timer = 0;

/**
 * The toast is a live region, so screen readers announce it without moving the focus.
 * @param {(Node | string)[]} message
 */
export function showToast(...message) {
  const toast = byId("toast", HTMLElement);
  toast.replaceChildren(createElement("p", {}, ...message));
  clearTimeout(timer);
  timer = setTimeout(() => toast.replaceChildren(), SHOWN_MS);
}

/** @param {() => unknown} action */
export async function runAndReportErrors(action) {
  try {
    await action();
  } catch (error) {
    showToast(renderProblem(toProblem(error)));
  }
}
