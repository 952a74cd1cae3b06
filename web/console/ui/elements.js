// The small parts that every screen is made of.

import { byId, createElement } from "../../shared/dom.js";
import { ApiError } from "../api.js";
import { formatNumber, isMessageKey, t } from "../i18n.js";

/**
 * @import { Problem } from "../api.js"
 * @typedef {Node | string | false | null | undefined} Child
 */

let lastId = 0;

export const newId = () => `e${++lastId}`;

/** @param {Child[]} children */
export const compact = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * An element. Children that are false or missing are left out.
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
 * @param {() => unknown} action A failure of it is announced.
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
 * A table that scrolls sideways where it must. Numbers are set to the right.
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
 * Puts new content in a container. The focus moves to the new control with the same `data-key`.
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
 * Fills a container from the server, again at each call. An answer that is late or brings nothing
 * new is dropped, and a failure leaves what is there.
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
 * Says something to the eye and to a screen reader, without taking the focus.
 * @param {Child[]} message
 */
export function showToast(...message) {
  const toast = byId("toast", HTMLElement);
  toast.replaceChildren(h("p", {}, ...message));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), 8000);
}

/**
 * A problem in the user's language where we have the words, and else in the server's English.
 * @param {Problem} problem
 */
export function renderProblem({ code, message, childCount }) {
  const translation = isMessageKey(code) && t(code, { count: childCount ?? 0 });
  return translation ? h("span", {}, translation) : h("span", { lang: "en" }, message);
}

/**
 * @param {unknown} error Anything but the API's failure is a fault of ours, and is thrown on.
 * @returns {Problem}
 */
export function toProblem(error) {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  throw error;
}
