// Element builders, and the display of loaded data and errors.

import { byId, createElement } from "../../shared/dom.js";
import { ApiError } from "../api.js";
import { formatNumber, isMessageKey, t } from "../i18n.js";
import { labelOptions } from "../option-labels.js";

/**
 * @import { Problem } from "../api.js"
 * @typedef {Node | string | false | null | undefined} Child
 */

let lastId = 0;

export const newId = () => `e${++lastId}`;

/** @param {Child[]} children */
export const compact = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * Creates an element. Falsy children are skipped.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return createElement(tag, attributes, ...compact(children));
}

/**
 * @param {string} label
 * @param {() => unknown} action If it throws an ApiError, that is shown as a toast.
 * @param {Record<string, string>} [attributes]
 */
export function button(label, action, attributes = {}) {
  const element = h("button", { type: "button", class: "button", ...attributes }, label);
  element.addEventListener("click", () => runAndReportErrors(action));
  return element;
}

/** @param {() => unknown} action */
export async function runAndReportErrors(action) {
  try {
    await action();
  } catch (error) {
    showToast(renderProblem(toProblem(error)));
  }
}

/**
 * A table that scrolls horizontally on overflow. Numbers are right-aligned.
 * @param {string} caption
 * @param {string[]} headers
 * @param {(Child | number)[][]} rows
 * @param {(Child | number)[][]} [footer]
 */
export function table(caption, headers, rows, footer = []) {
  /** @param {number} index */
  const cellAttributes = (index) => ({
    class: typeof (rows[0] ?? footer[0])?.[index] === "number" ? "number" : "",
  });
  /** @param {(Child | number)[]} cells */
  const row = (cells) =>
    h(
      "tr",
      {},
      ...cells.map((cell, index) => {
        const content = typeof cell === "number" ? formatNumber(cell) : cell;
        return index ? h("td", cellAttributes(index), content) : h("th", { scope: "row" }, content);
      }),
    );
  const head = h(
    "tr",
    {},
    ...headers.map((text, index) => h("th", { scope: "col", ...cellAttributes(index) }, text)),
  );
  const body = [
    h("tbody", {}, ...rows.map(row)),
    footer.length > 0 && h("tfoot", {}, ...footer.map(row)),
  ];
  const element = h("table", {}, h("caption", {}, caption), h("thead", {}, head), ...body);
  return h(
    "div",
    { class: "scrollable", role: "group", "aria-label": caption, tabindex: "0" },
    element,
  );
}

/**
 * Preserves the focus, by moving it to the new control with the same `data-key`, label or text.
 * @param {HTMLElement} container
 * @param {Child[]} children
 */
export function replaceContent(container, ...children) {
  const focused = container.contains(document.activeElement) ? document.activeElement : null;
  /** @param {Element} control */
  const getKey = (control) =>
    control.getAttribute("data-key") ?? control.getAttribute("aria-label") ?? control.textContent;
  container.replaceChildren(...compact(children));
  if (!focused || focused === document.activeElement) return;
  const replacement = [...container.querySelectorAll(focused.tagName)].find(
    (candidate) => getKey(candidate) === getKey(focused),
  );
  const target = focused.isConnected ? focused : (replacement ?? container.closest("[tabindex]"));
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
}

/**
 * Returns a function that loads data and renders it into the container. It ignores superseded
 * responses and unchanged data. On an error it keeps the old content, below a message.
 * @template T
 * @param {HTMLElement} container
 * @param {() => Promise<T>} load
 * @param {(data: T) => Child[]} render
 * @returns {() => Promise<void>}
 */
export function createLoader(container, load, render) {
  let [latestCall, renderedJson] = [0, ""];
  const errorMessage = h("p", { class: "problem", role: "alert" });
  return async () => {
    const call = ++latestCall;
    try {
      const data = await load();
      if (call !== latestCall) return;
      errorMessage.remove();
      if (renderedJson !== (renderedJson = JSON.stringify(data)))
        replaceContent(container, ...render(data));
    } catch (error) {
      if (call !== latestCall) return;
      errorMessage.replaceChildren(renderProblem(toProblem(error)));
      container.prepend(errorMessage);
    }
  };
}

/** @type {number | undefined} */
let toastTimer;

/**
 * The toast is a live region, so screen readers announce it without moving the focus.
 * @param {Child[]} message
 */
export function showToast(...message) {
  const toast = byId("toast", HTMLElement);
  toast.replaceChildren(h("p", {}, ...message));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), 8000);
}

/**
 * The server words a problem in the user's language. The console has its own text only for the
 * codes where the server's advice is meant for a program.
 * @param {Problem} problem
 */
export function renderProblem({ code, message, childCount }) {
  const text = isMessageKey(code) ? t(code, { count: childCount ?? 0 }) : labelOptions(message);
  return h("span", {}, text);
}

/**
 * For the end of a toast.
 * @param {Problem[]} warnings
 */
export function renderWarnings(warnings) {
  return warnings.flatMap((warning) => [" ", renderProblem(warning)]);
}

/**
 * @param {unknown} error Anything but an ApiError is a bug, and is rethrown.
 * @returns {Problem}
 */
export function toProblem(error) {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  throw error;
}
