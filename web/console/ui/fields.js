// The controls of a form.

import { translateValue } from "../i18n.js";
import { h, newId } from "./elements.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * Wraps a control with a label and a slot for problems. The control's `name` must match the `field`
 * that the API reports problems for.
 * @param {string} label
 * @param {Control} control
 * @param {string} [hint]
 */
export function field(label, control, hint) {
  const id = (control.id ||= newId());
  control.classList.add("field");
  control.setAttribute("aria-describedby", `${id}-problem${hint ? ` ${id}-hint` : ""}`);
  return h(
    "div",
    { class: "form-group" },
    h("label", { for: id }, label),
    control,
    hint && h("p", { id: `${id}-hint`, class: "hint" }, hint),
    h("p", { id: `${id}-problem`, class: "problem" }),
  );
}

/**
 * @param {string} name
 * @param {string} [value]
 * @param {Record<string, string>} [attributes]
 */
export function input(name, value = "", attributes = {}) {
  return Object.assign(h("input", { name, autocomplete: "off", ...attributes }), { value });
}

/**
 * @param {string} name
 * @param {string[][]} choices Pairs of value and label.
 * @param {string} [value]
 */
export function select(name, choices, value) {
  const element = h(
    "select",
    { name },
    ...choices.map(([key = "", label]) => h("option", { value: key }, label)),
  );
  if (value !== undefined) element.value = value;
  return element;
}

/**
 * A select in a table's cell, which has no label beside it.
 * @param {string} label For a screen reader.
 * @param {string} name
 * @param {string[][]} choices Pairs of value and label.
 * @param {string} value
 */
export function cellSelect(label, name, choices, value) {
  const element = select(name, choices, value);
  element.className = "field";
  element.dataset.key = name;
  element.ariaLabel = label;
  return element;
}

/** @param {readonly string[]} values Of one of the API's enums, or names of its fields. */
export const toChoices = (values) => values.map((value) => [value, translateValue(value)]);

/**
 * A choice among values of one of the API's enums.
 * @param {string} name
 * @param {readonly string[]} values
 * @param {string} [value] It is among the choices, also if the enum has grown.
 */
export function enumSelect(name, values, value) {
  const all = new Set([...values, ...(value ? [value] : [])]);
  return select(name, toChoices([...all]), value);
}

/**
 * A year that is still being typed, such as 0020, is not valid.
 * @param {string} name
 * @param {string} [value]
 * @param {Record<string, string>} [attributes]
 */
export function dateInput(name, value = "", attributes = {}) {
  return input(name, value, { type: "date", min: "1000-01-01", max: "9999-12-31", ...attributes });
}

/**
 * @param {string} name
 * @param {string} [value]
 * @param {Record<string, string>} [attributes]
 */
export function textarea(name, value = "", attributes = {}) {
  return Object.assign(h("textarea", { name, rows: "2", ...attributes }), { value });
}

/**
 * @param {string} label
 * @param {HTMLInputElement} control A checkbox or a radio button.
 */
export function checkboxField(label, control) {
  return h("label", { class: "checkbox-label" }, control, label);
}

/**
 * Checkboxes or radio buttons in a row.
 * @param {string} legend
 * @param {"checkbox" | "radio"} type
 * @param {string} name
 * @param {string[][]} choices Pairs of value and label.
 */
export function choiceGroup(legend, type, name, choices) {
  const boxes = choices.map(([value, label = ""]) =>
    checkboxField(label, input(name, value, { type })),
  );
  return h("fieldset", { class: "choices" }, h("legend", {}, legend), ...boxes);
}

/**
 * Shows `state[key]` in the control, and stores what the user makes of it. A checkbox stores its
 * value while it is checked, and otherwise "".
 * @template {Control} C
 * @template {string} Key
 * @param {C} control
 * @param {{ [K in NoInfer<Key>]?: string }} state
 * @param {Key} key
 */
export function bind(control, state, key) {
  const checkbox =
    control instanceof HTMLInputElement && control.type === "checkbox" ? control : null;
  if (checkbox) checkbox.checked = Boolean(state[key]);
  else control.value = state[key] ?? control.value;
  control.addEventListener("input", () => {
    state[key] = checkbox?.checked === false ? "" : control.value;
  });
  return control;
}
