// The small parts that every screen is made of.

import { byId, element } from "../../shared/dom.js";
import { ApiError } from "../api.js";
import { isKey, number, t } from "../i18n.js";

/**
 * @import { Problem } from "../api.js"
 * @typedef {Node | string | false | null | undefined} Child
 */

let lastId = 0;

export const newId = () => `e${++lastId}`;

/** @param {Child[]} children */
export const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * An element. Children that are false or missing are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return element(tag, attributes, ...present(children));
}

/**
 * @param {string} label
 * @param {() => unknown} action A failure of it is announced.
 * @param {Record<string, string>} [attributes]
 */
export function button(label, action, attributes = {}) {
  const made = h("button", { type: "button", class: "button", ...attributes }, label);
  made.addEventListener("click", () => attempt(action));
  return made;
}

/** @param {() => unknown} action */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    announce(explain(problemOf(error)));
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
  /** @param {number} at */
  const style = (at) => ({
    class: typeof (rows[0] ?? footer[0])?.[at] === "number" ? "number" : "",
  });
  /** @param {(Child | number)[]} cells */
  const row = (cells) =>
    h(
      "tr",
      {},
      ...cells.map((cell, at) => {
        const content = typeof cell === "number" ? number(cell) : cell;
        return at ? h("td", style(at), content) : h("th", { scope: "row" }, content);
      }),
    );
  const head = h(
    "tr",
    {},
    ...headers.map((text, at) => h("th", { scope: "col", ...style(at) }, text)),
  );
  const body = [
    h("tbody", {}, ...rows.map(row)),
    footer.length > 0 && h("tfoot", {}, ...footer.map(row)),
  ];
  const made = h("table", {}, h("caption", {}, caption), h("thead", {}, head), ...body);
  return h("div", { class: "scrolls", role: "group", "aria-label": caption, tabindex: "0" }, made);
}

/**
 * Puts new content in a container. The focus moves to the new control with the same `data-key`.
 * @param {HTMLElement} container
 * @param {Child[]} children
 */
export function refill(container, ...children) {
  const focused = container.contains(document.activeElement) ? document.activeElement : null;
  /** @param {Element} control */
  const keyOf = (control) =>
    control.getAttribute("data-key") ?? control.getAttribute("aria-label") ?? control.textContent;
  container.replaceChildren(...present(children));
  if (!focused || focused === document.activeElement) return;
  const heir = [...container.querySelectorAll(focused.tagName)].find(
    (one) => keyOf(one) === keyOf(focused),
  );
  const target = focused.isConnected ? focused : (heir ?? container.closest("[tabindex]"));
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
export function loader(container, load, render) {
  let [calls, shown] = [0, ""];
  const trouble = h("p", { class: "problem", role: "alert" });
  return async () => {
    const call = ++calls;
    try {
      const data = await load();
      if (call !== calls) return;
      trouble.remove();
      if (shown !== (shown = JSON.stringify(data))) refill(container, ...render(data));
    } catch (error) {
      if (call !== calls) return;
      trouble.replaceChildren(explain(problemOf(error)));
      container.prepend(trouble);
    }
  };
}

/** @type {number | undefined} */
let toastTimer;

/**
 * Says something to the eye and to a screen reader, without taking the focus.
 * @param {Child[]} message
 */
export function announce(...message) {
  const toast = byId("toast", HTMLElement);
  toast.replaceChildren(h("p", {}, ...message));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), 8000);
}

/**
 * A problem in the user's language where we have the words, and else in the server's English.
 * @param {Problem} problem
 */
export function explain({ code, message, childCount }) {
  const ours = isKey(code) && t(code, { count: childCount ?? 0 });
  return ours ? h("span", {}, ours) : h("span", { lang: "en" }, message);
}

/**
 * @param {unknown} error Anything but the API's failure is a fault of ours, and is thrown on.
 * @returns {Problem}
 */
export function problemOf(error) {
  if (error instanceof ApiError) return { code: error.code, message: error.message };
  throw error;
}
