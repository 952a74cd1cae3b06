// The file's own words for types and statuses, and what the user says that each means.

import { t } from "../i18n.js";
import { NODE_TYPES, STATUSES } from "../nodes/labels.js";
import { h, replaceContent } from "../ui/elements.js";
import { cellSelect } from "../ui/fields.js";
import { table } from "../ui/table.js";

/** More than this means that the column holds something else. */
const MAX_WORDS = 40;
const UNANSWERED = "?";

export class WordChoices {
  element = h("div");
  /** @type {string[]} Each as `FIELD:WORD`. */
  #shown = [];
  #meanings;
  #onChange;

  /**
   * @param {import("../state.js").ImportState["meanings"]} meanings
   * @param {() => void} onChange
   */
  constructor(meanings, onChange) {
    this.#meanings = meanings;
    this.#onChange = onChange;
  }

  /** @param {import("./summary.js").LineProblem[]} errors */
  show(errors) {
    const unknown = errors
      .flatMap(({ unknownWord }) => unknownWord ?? [])
      .slice(0, MAX_WORDS)
      .map(({ field, word }) => `${field}:${word}`);
    const words = [...new Set([...this.#meanings.keys(), ...unknown])].sort();
    // Rendering a <select> again would interrupt the user's type-ahead in it.
    if (JSON.stringify(words) === JSON.stringify(this.#shown)) return;
    this.#shown = words;
    const rows = words.map((word) => this.#createRow(word));
    const headers = [t("word"), t("meaning")];
    replaceContent(this.element, rows.length > 0 && table(t("unknownWords"), headers, rows));
  }

  /** @param {string} key */
  #createRow(key) {
    const word = key.slice(key.indexOf(":") + 1);
    const values = key.startsWith("status:") ? STATUSES : NODE_TYPES;
    const choices = [
      [UNANSWERED, t("choose")],
      ...values.map((value) => [value.toLowerCase(), t(value)]),
      ["", t("asEmptyCell")],
    ];
    const label = t("meaningOf", { word });
    const meaning = cellSelect(label, key, choices, this.#meanings.get(key) ?? UNANSWERED);
    meaning.addEventListener("change", () => {
      if (meaning.value === UNANSWERED) this.#meanings.delete(key);
      else this.#meanings.set(key, meaning.value);
      this.#onChange();
    });
    return [word, h("div", {}, meaning)];
  }
}
