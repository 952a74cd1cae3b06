// How a file's columns were read, and the user's corrections to that.

import { t } from "../i18n.js";
import { h, refill, table } from "../ui/elements.js";
import { select } from "../ui/form.js";

/** @typedef {{ header: string, number: number, field: string | null }} Column */

/** @type {[string, import("../i18n.js").Key][]} */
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
  #notes = h("p", { class: "muted", lang: "en" });
  #table = h("div");
  element = h("div", { class: "stack" }, this.#notes, this.#table);
  /** @type {Map<Column, HTMLElement>} Where each says that another column has its field. */
  #clashes = new Map();
  /** @type {Column[]} */
  #columns = [];
  /** Once true, the user's choices replace all of the server's guesses. */
  #isCorrected = false;
  /** @type {Column | undefined} It wins where two columns are given one field. */
  #latest;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  forget() {
    this.#isCorrected = false;
  }

  /** @param {{ columns: Column[], notes: string[] }} summary */
  show({ columns, notes }) {
    /** @param {Column[]} some */
    const headers = (some) => JSON.stringify(some.map(({ header }) => header));
    if (headers(columns) !== headers(this.#columns)) this.#isCorrected = false;
    this.#notes.textContent = notes.join(" ");
    // A list that is drawn again forgets the letters that are being typed into it.
    if (this.#isCorrected) return;
    [this.#columns, this.#latest, this.#clashes] = [columns, undefined, new Map()];
    const rows = columns.map((column) => [column.header, this.#chooser(column)]);
    refill(this.#table, rows.length > 0 && table(t("columns"), [t("column"), t("readAs")], rows));
  }

  /** The route's parameters. Columns go by number, unless a header could be taken for one. */
  read() {
    if (!this.#isCorrected) return [];
    const hasNumberHeaders = this.#columns.some(({ header }) => /^\d+$/.test(header));
    /** @param {string} field */
    const columnOf = (field) => {
      const column = this.#columnOf(field);
      return column && (hasNumberHeaders ? column.header : String(column.number));
    };
    const levels = LEVELS.flatMap((level) => columnOf(`level ${level}`) ?? []);
    const keys = this.#columns
      .flatMap(({ header, field }) => [header, field ?? ""])
      .filter((name) => name.startsWith("metadata."));
    const fields = [...new Set([...FIELDS.map(([field]) => field), ...keys])];
    const choices = fields.map((field) => ["column", `${field}=${columnOf(field) ?? ""}`]);
    return levels.length > 0 ? [...choices, ["levels", levels.join(",")]] : choices;
  }

  /** @param {Column} column */
  #chooser(column) {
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
    const chooser = select(`column-${column.number}`, choices, column.field ?? "");
    chooser.className = "field";
    chooser.dataset.key = chooser.name;
    chooser.ariaLabel = t("readColumnAs", { header: column.header });
    chooser.addEventListener("change", () => {
      column.field = chooser.value || null;
      this.#latest = column;
      this.#isCorrected = true;
      this.#showClashes();
      this.#onChange();
    });
    const clash = h("p", { class: "problem" });
    this.#clashes.set(column, clash);
    return h("div", {}, chooser, clash);
  }

  #showClashes() {
    for (const [column, clash] of this.#clashes) {
      const winner = column.field && this.#columnOf(column.field);
      const isLoser = winner && winner !== column;
      clash.textContent = isLoser ? t("takenByColumn", { header: winner.header }) : "";
    }
  }

  /** @param {string} field */
  #columnOf(field) {
    return [this.#latest, ...this.#columns].find((one) => one?.field === field);
  }
}
