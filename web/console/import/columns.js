// The table of a file's columns, in which the user corrects how they are read.

import { t } from "../i18n.js";
import { h, replaceContent } from "../ui/elements.js";
import { cellSelect } from "../ui/fields.js";
import { table } from "../ui/table.js";
import { FIELDS, findColumn, LEVELS } from "./mapping.js";

/** @import { Column } from "./mapping.js" */

export class ColumnChoices {
  #notes = h("p", { class: "muted" });
  #table = h("div");
  element = h("div", { class: "stack" }, this.#notes, this.#table);
  /** @type {Map<Column, HTMLElement>} Notes that another column overrides this one. */
  #conflictNotes = new Map();
  /** @type {Column[]} */
  #columns = [];
  #listChoices;
  #onChange;

  /**
   * @param {(column: Column) => string[][]} listChoices Pairs of field and label.
   * @param {(columns: Column[]) => void} onChange
   */
  constructor(listChoices, onChange) {
    this.#listChoices = listChoices;
    this.#onChange = onChange;
  }

  /**
   * @param {Column[]} columns
   * @param {string[]} notes
   */
  show(columns, notes) {
    this.#notes.textContent = notes.join(" ");
    // Rendering a <select> again would interrupt the user's type-ahead in it.
    if (JSON.stringify(columns) === JSON.stringify(this.#columns)) return;
    [this.#columns, this.#conflictNotes] = [structuredClone(columns), new Map()];
    const rows = this.#columns.map((column) => [column.header, this.#createFieldSelect(column)]);
    const headers = [t("column"), t("readAs")];
    replaceContent(this.#table, rows.length > 0 && table(t("columns"), headers, rows));
    this.#showConflicts();
  }

  /** @param {Column} column */
  #createFieldSelect(column) {
    const label = t("readColumnAs", { header: column.header });
    const name = `column-${column.number}`;
    const fieldSelect = cellSelect(label, name, this.#listChoices(column), column.field ?? "");
    fieldSelect.addEventListener("change", () => {
      column.field = fieldSelect.value || null;
      column.editNumber = Math.max(...this.#columns.map(({ editNumber = 0 }) => editNumber)) + 1;
      this.#showConflicts();
      this.#onChange(this.#columns);
    });
    const conflictNote = h("p", { class: "problem" });
    this.#conflictNotes.set(column, conflictNote);
    return h("div", {}, fieldSelect, conflictNote);
  }

  #showConflicts() {
    for (const [column, conflictNote] of this.#conflictNotes) {
      const winner = column.field && findColumn(this.#columns, column.field);
      const isOverridden = winner && winner !== column;
      conflictNote.textContent = isOverridden
        ? t("fieldTakenByColumn", { header: winner.header })
        : "";
    }
  }
}

/** @param {Column} column */
export function listNodeFields({ header, field }) {
  const choices = new Map([
    ["", t("ignored")],
    ...FIELDS.map(([name, key]) => /** @type {const} */ ([name, t(key)])),
  ]);
  for (const number of LEVELS) choices.set(`level ${number}`, t("levelName", { number }));
  for (const number of LEVELS) choices.set(`level ${number} id`, t("levelId", { number }));
  choices.set(field && /^metadata[.+]/.test(field) ? field : `metadata.${header}`, t("asMetadata"));
  // The server may have read one column as several fields.
  if (field && !choices.has(field)) {
    const labels = field.split(", ").map((name) => choices.get(name) ?? name);
    choices.set(field, labels.join(", "));
  }
  return [...choices];
}
