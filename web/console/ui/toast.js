// A short message at the foot of the window.

import { byId, createElement } from "../../shared/dom.js";
import { toProblem } from "../api/error.js";
import { renderProblem } from "./problems.js";

const SHOWN_MS = 8000;
const SHOWN_WITH_BUTTON_MS = 30_000;

let timer = 0;

const getToast = () => byId("toast", HTMLElement);

/**
 * The toast is a live region, so screen readers announce it without moving the focus.
 * @param {(Node | string)[]} message With none, the toast goes away.
 */
export function showToast(...message) {
  const toast = getToast();
  if (toast.contains(document.activeElement))
    byId("main", HTMLElement).focus({ preventScroll: true });
  toast.replaceChildren(...(message.length > 0 ? [createElement("p", {}, ...message)] : []));
  hideAfter(SHOWN_MS);
}

/** @type {(control: HTMLElement, hasUndoKey: boolean) => void} */
export function addToastButton(control, hasUndoKey) {
  if (hasUndoKey) control.setAttribute("aria-keyshortcuts", "Control+Z Meta+Z");
  getToast().append(control);
  hideAfter(SHOWN_WITH_BUTTON_MS);
}

export function removeToastButton() {
  getToast().querySelector("button")?.remove();
}

/**
 * Ctrl+Z presses the toast's button, except in a dialog and where it takes back typing.
 * @param {KeyboardEvent} event
 */
export function handleUndoKey(event) {
  const { key, ctrlKey, metaKey, shiftKey, altKey, repeat, target } = event;
  if (key !== "z" || !(ctrlKey || metaKey) || shiftKey || altKey || repeat) return;
  const isTyping = target instanceof Element && target.matches("input, textarea");
  const control = getToast().querySelector("[aria-keyshortcuts]");
  if (isTyping || document.querySelector("dialog[open]") || !(control instanceof HTMLElement))
    return;
  event.preventDefault();
  control.click();
}

/** @param {number} delay It starts again while the toast's button is in use. */
function hideAfter(delay) {
  const toast = getToast();
  clearTimeout(timer);
  timer = setTimeout(
    () => (toast.matches(":hover, :focus-within") ? hideAfter(delay) : toast.replaceChildren()),
    delay,
  );
}

/** @param {() => unknown} action */
export async function runAndReportErrors(action) {
  try {
    await action();
  } catch (error) {
    showToast(renderProblem(toProblem(error)));
  }
}
