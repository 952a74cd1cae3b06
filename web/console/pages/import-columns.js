// How a file's columns were read, and the user's corrections to that.

import { t } from "../i18n.js";
import { h, replaceContent, table } from "../ui/elements.js";
import { select } from "../ui/form.js";

/** @typedef {{ header: string, number: number, field: string | null }} Column */

/** @type {[string, import("../i18n.js").MessageKey][]} */
const FIELDS = [
  ["name", "name"],
  ["external_id", "externalId"],
  ["parent_external_id", "parentExternalId"],
  ["path", "filePath"],
  ["display_name", "displayNameOverride"],
  ["node_type", "nodeType"],
  ["status", "status"],
  ["bufdir_unit_id", "bufdirUnitId"],
  ["sort_order", "sortOrder"],
  ["depth", "depth"],
  ["id", "id"],
  ["parent_node_id", "parentId"],
  ["metadata", "metadata"],
];
const LEVELS = [1, 2, 3, 4, 5];

export class ColumnChoices {
  #notes = h("p", { class: "muted" });
  #table = h("div");
  element = h("div", { class: "stack" }, this.#notes, this.#table);
  /** @type {Map<Column, HTMLElement>} Notes that another column overrides this one. */
  #conflictNotes = new Map();
  /** @type {Column[]} */
  #columns = [];
  /** Once true, the user's choices replace all of the server's guesses. */
  #isCorrected = false;
  /** @type {Column | undefined} Wins when two columns are mapped to the same field. */
  #lastChanged;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  resetCorrections() {
    this.#isCorrected = false;
  }

  /** @param {{ columns: Column[], notes: string[] }} summary */
  show({ columns, notes }) {
    /** @param {Column[]} list */
    const headers = (list) => JSON.stringify(list.map(({ header }) => header));
    if (headers(columns) !== headers(this.#columns)) this.#isCorrected = false;
    this.#notes.textContent = notes.join(" ");
    // Rendering a <select> again would interrupt the user's type-ahead in it.
    if (this.#isCorrected) return;
    [this.#columns, this.#lastChanged, this.#conflictNotes] = [columns, undefined, new Map()];
    const rows = columns.map((column) => [column.header, this.#createFieldSelect(column)]);
    replaceContent(
      this.#table,
      rows.length > 0 && table(t("columns"), [t("column"), t("readAs")], rows),
    );
  }

  /** The import's query parameters. Columns are given by number, unless some header is numeric. */
  read() {
    if (!this.#isCorrected) return [];
    const hasNumberHeaders = this.#columns.some(({ header }) => /^\d+$/.test(header));
    /** @param {string} field */
    const identifyColumn = (field) => {
      const column = this.#findColumn(field);
      return column && (hasNumberHeaders ? column.header : String(column.number));
    };
    const levels = LEVELS.flatMap((level) => identifyColumn(`level ${level}`) ?? []);
    const keys = this.#columns
      .flatMap(({ header, field }) => [header, field ?? ""])
      .filter((name) => name.startsWith("metadata."));
    const fields = [...new Set([...FIELDS.map(([field]) => field), ...keys])];
    const choices = fields.map((field) => ["column", `${field}=${identifyColumn(field) ?? ""}`]);
    return levels.length > 0 ? [...choices, ["levels", levels.join(",")]] : choices;
  }

  /** @param {Column} column */
  #createFieldSelect(column) {
    const choices = [
      ["", t("ignored")],
      ...FIELDS.map(([field, key]) => [field, t(key)]),
      ...LEVELS.map((number) => [`level ${number}`, t("levelName", { number })]),
      [
        /^metadata[.+]/.test(column.field ?? "")
          ? String(column.field)
          : `metadata.${column.header}`,
        t("asMetadata"),
      ],
    ];
    const fieldSelect = select(`column-${column.number}`, choices, column.field ?? "");
    fieldSelect.className = "field";
    fieldSelect.dataset.key = fieldSelect.name;
    fieldSelect.ariaLabel = t("readColumnAs", { header: column.header });
    fieldSelect.addEventListener("change", () => {
      column.field = fieldSelect.value || null;
      this.#lastChanged = column;
      this.#isCorrected = true;
      this.#showConflicts();
      this.#onChange();
    });
    const conflictNote = h("p", { class: "problem" });
    this.#conflictNotes.set(column, conflictNote);
    return h("div", {}, fieldSelect, conflictNote);
  }

  #showConflicts() {
    for (const [column, conflictNote] of this.#conflictNotes) {
      const winner = column.field && this.#findColumn(column.field);
      const isOverridden = winner && winner !== column;
      conflictNote.textContent = isOverridden
        ? t("fieldTakenByColumn", { header: winner.header })
        : "";
    }
  }

  /** @param {string} field */
  #findColumn(field) {
    return [this.#lastChanged, ...this.#columns].find((column) => column?.field === field);
  }
}
