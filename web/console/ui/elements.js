// Making and replacing elements.

import { createElement } from "../../shared/dom.js";
import { runAndReportErrors } from "./toast.js";

/** @typedef {Node | string | false | null | undefined} Child */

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
  element.addEventListener("click", () => {
    if (element.ariaDisabled !== "true") runAndReportErrors(action);
  });
  return element;
}

/** @param {[string, Child][]} properties Pairs of label and value. One without a value is left out. */
export function renderProperties(properties) {
  const items = properties
    .filter(([, value]) => value)
    .map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value)));
  return h("dl", { class: "properties" }, ...items);
}

/**
 * Keeps the focus, if it was inside.
 * @param {HTMLElement} container
 * @param {Child[]} children
 */
export function replaceContent(container, ...children) {
  const focused = container.contains(document.activeElement) ? document.activeElement : null;
  container.replaceChildren(...compact(children));
  if (focused && focused !== document.activeElement) restoreFocus(focused, container);
}

/**
 * Gives the focus back to a control. If that has been rendered again, the focus goes to the new one
 * with the same `data-key`, label or text, or else to what is around the container.
 * @param {Element} control
 * @param {Element} container
 */
export function restoreFocus(control, container) {
  /** @param {Element} element */
  const getKey = (element) =>
    element.getAttribute("data-key") ?? element.getAttribute("aria-label") ?? element.textContent;
  const replacement = [...container.querySelectorAll(control.tagName)].find(
    (candidate) => getKey(candidate) === getKey(control),
  );
  for (const target of [control, replacement, container.closest("[tabindex]")]) {
    if (target instanceof HTMLElement) target.focus({ preventScroll: true });
    if (target === document.activeElement && target !== document.body) return;
  }
}
