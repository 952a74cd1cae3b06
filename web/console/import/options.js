// The fields for an import's options. They hold for one file.

import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { bind, checkboxField, field, input, select } from "../ui/fields.js";

/** @typedef {import("../state.js").ImportState["options"]} Options */

/**
 * @param {Options} options
 * @param {(changesReading: boolean) => void} onChange True if the server must guess again.
 */
export function createOptionFields(options, onChange) {
  /** @param {keyof Options} name */
  const text = (name) => bind(input(name), options, name);
  /** @param {keyof Options} name */
  const checkbox = (name) => bind(input(name, "true", { type: "checkbox" }), options, name);
  const missing = select("missing", [
    ["keep", t("keepMissing")],
    ["archive", t("archiveMissing")],
  ]);
  const force = checkbox("force");
  const advanced = createMoreOptions(
    [
      field(t("sheet"), text("sheet")),
      field(t("encoding"), text("encoding")),
      field(t("delimiter"), text("delimiter")),
      field(t("pathSeparator"), text("path-separator")),
    ],
    [
      checkboxField(t("noHeader"), checkbox("no-header")),
      checkboxField(t("acceptDamagedIds"), force),
    ],
  );
  const common = [
    field(t("rootName"), text("root")),
    field(t("missingUnits"), bind(missing, options, "missing")),
  ];
  const element = h(
    "div",
    { class: "stack" },
    h("div", { class: "field-pair" }, ...common),
    advanced,
  );
  element.addEventListener("change", ({ target }) =>
    onChange(target !== missing && target !== force),
  );
  return element;
}

/**
 * The options for a file that is read wrongly. They are folded away unless one is set.
 * @type {(fields: HTMLElement[], checkboxes: HTMLElement[]) => HTMLElement}
 */
export function createMoreOptions(fields, checkboxes) {
  const parts = [h("summary", {}, t("moreOptions")), h("div", { class: "field-pair" }, ...fields)];
  const element = h("details", { class: "inline-disclosure" }, ...parts, ...checkboxes);
  const controls = [...element.querySelectorAll("input"), ...element.querySelectorAll("select")];
  element.open = controls.some((control) =>
    control.matches("[type=checkbox]") ? control.matches(":checked") : control.value,
  );
  return element;
}
