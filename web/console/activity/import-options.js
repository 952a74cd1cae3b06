// The choices for a file of activities, as fields and as the route's parameters.

import { t } from "../i18n.js";
import { mapColumns } from "../import/mapping.js";
import { createMoreOptions } from "../import/options.js";
import { h } from "../ui/elements.js";
import { bind, checkboxField, field, input, select } from "../ui/fields.js";

/** @typedef {import("../state.js").ActivityImportState} State */

/** A sheet that replaces a period has this source, whoever sends it, so a new one replaces the last. */
const SHEET_SOURCE = "console-file";

/** @type {[string, import("../i18n.js").MessageKey][]} */
const FIELDS = [
  ["occurred_on", "date"],
  ["kind", "kind"],
  ["count", "count"],
  ["participants", "participants"],
  ["minutes", "minutes"],
  ["node_name", "unitName"],
  ["node_id", "unitId"],
  ["node_external_id", "unitExternalId"],
  ["bufdir_unit_id", "bufdirUnitId"],
  ["external_id", "activityId"],
];

export const listFieldChoices = () => [
  ["", t("ignored")],
  ...FIELDS.map(([name, key]) => [name, t(key)]),
];

/**
 * @param {State["options"]} options
 * @param {() => void} onChange
 */
export function createOptionFields(options, onChange) {
  /** @param {keyof State["options"]} name */
  const text = (name) => bind(input(name), options, name);
  const mode = select("mode", [
    ["replace", t("replacesPeriod")],
    ["ids", t("addsByIds")],
  ]);
  const order = select("date-order", [
    ["", t("asFileShows")],
    ["dmy", t("dayFirst")],
    ["mdy", t("monthFirst")],
  ]);
  const source = field(t("source"), text("source"), t("sourceHint"));
  const force = bind(input("force", "true", { type: "checkbox" }), options, "force");
  const advanced = createMoreOptions(
    [
      field(t("dateOrder"), bind(order, options, "date-order")),
      field(t("sheet"), text("sheet")),
      field(t("encoding"), text("encoding")),
      field(t("delimiter"), text("delimiter")),
    ],
    [checkboxField(t("acceptDamagedIds"), force)],
  );
  const main = h(
    "div",
    { class: "field-pair" },
    field(t("importMode"), bind(mode, options, "mode")),
    source,
  );
  const element = h("div", { class: "stack" }, main, advanced);
  source.hidden = options.mode !== "ids";
  element.addEventListener("change", () => {
    source.hidden = options.mode !== "ids";
    onChange();
  });
  return element;
}

/**
 * @param {State} state
 * @param {import("./filter.js").Period & { branch: string }} filter
 */
export function listParameters({ options, correctedColumns }, { from, to, branch }) {
  const hasIds = options.mode === "ids";
  // Two chapters' sheets may number their rows alike, so the ids of a sheet are not used.
  const fields = FIELDS.map(([name]) => name).filter((name) => hasIds || name !== "external_id");
  const sheet = [
    ["source", SHEET_SOURCE],
    ["replace-from", from],
    ["replace-to", to],
    ["column", "external_id="],
  ];
  return [
    ...(hasIds ? [["source", options.source]] : sheet),
    ...(correctedColumns ? mapColumns(correctedColumns, fields) : [["auto", "true"]]),
    ...(branch ? [["node", branch]] : []),
    ...listReadingOptions(options),
  ];
}

/** @param {State["options"]} options */
function listReadingOptions(options) {
  return Object.entries(options).filter(
    ([name, value]) => value && !["mode", "source"].includes(name),
  );
}
