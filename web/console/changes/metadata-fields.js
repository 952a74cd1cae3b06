// A unit's metadata in a form: a field for each key, or all of it as JSON.

import { parseJson } from "../../shared/json.js";
import { createProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { getKey, hasKeys, STANDARD_KEYS } from "../nodes/metadata.js";
import { labelMetadataKey } from "../nodes/values.js";
import { button, h, newId, replaceContent } from "../ui/elements.js";
import { field, input, textarea } from "../ui/fields.js";

/**
 * @import { Problem } from "../api/error.js"
 * @import { Control } from "../ui/fields.js"
 * @typedef {{ control: Control, initialText: string, isJson: boolean }} KeyField
 */

/** How many of the organization's usual keys get a field unasked. */
const MAX_USUAL_FIELDS = 4;
const JSON_ATTRIBUTES = { class: "code", rows: "4", spellcheck: "false" };

export class MetadataFields {
  element = h("fieldset", { class: "stack metadata" });
  /** What the controls were made from. */
  #value;
  #usualKeys;
  /** @type {Map<string, KeyField>} */
  #fields = new Map();
  #list = h("div", { class: "field-pair" });
  /** @type {Control | null} Set while all of it is shown as JSON. */
  #json = null;
  #problem = h("p", { class: "problem", role: "alert" });

  /**
   * @param {unknown} metadata
   * @param {string[]} usualKeys The organization's, the most used first.
   */
  constructor(metadata, usualKeys) {
    this.#value = metadata;
    this.#usualKeys = usualKeys;
    this.#render(!hasKeys(metadata));
  }

  /**
   * A field that is left alone keeps its value exactly, and one that is emptied removes its key.
   * @returns {{ value: unknown } | Problem[]}
   */
  read() {
    if (this.#json) return parse(this.#json);
    /** @type {[string, unknown][]} */
    const entries = [];
    for (const [key, { control, initialText, isJson }] of this.#fields) {
      const old = getKey(this.#value, key);
      if (control.value === initialText) entries.push([key, old]);
      else if (control.value.trim()) {
        const parsed = isJson ? parse(control) : { value: readText(control.value.trim(), old) };
        if (Array.isArray(parsed)) return parsed;
        entries.push([key, parsed.value]);
      }
    }
    const kept = entries.filter(([, value]) => value !== undefined);
    return { value: kept.length > 0 ? Object.fromEntries(kept) : null };
  }

  /** @param {boolean} asJson */
  #render(asJson) {
    const text = this.#value === null ? "" : JSON.stringify(this.#value, null, 2);
    this.#json = asJson ? textarea("metadata", text, JSON_ATTRIBUTES) : null;
    this.#fields.clear();
    this.#list.replaceChildren();
    if (!asJson) this.#listKeys().forEach((key) => this.#addField(key));
    const label = t(asJson ? "editAsFields" : "editAsJson");
    const toggle = button(label, () => this.#toggle(), { "data-key": "metadata-view" });
    replaceContent(
      this.element,
      h("legend", {}, t("metadata")),
      this.#json ? field(t("metadataJson"), this.#json, t("metadataHint")) : this.#list,
      h("div", { class: "form-row" }, ...(asJson ? [] : this.#createAdder()), toggle),
      this.#problem,
    );
  }

  #toggle() {
    const edited = this.read();
    const problem = Array.isArray(edited) ? "notJson" : !hasKeys(edited.value) && "notAnObject";
    this.#problem.textContent = problem ? t(problem) : "";
    if (problem || Array.isArray(edited)) return;
    this.#value = edited.value;
    this.#render(!this.#json);
  }

  /** The unit's own, then the organization's usual ones, and then the standard ones. */
  #listKeys() {
    const keys = new Set(Object.keys(this.#value ?? {}));
    this.#usualKeys.slice(0, MAX_USUAL_FIELDS).forEach((key) => keys.add(key));
    for (const { key, pattern } of STANDARD_KEYS) {
      if (![...keys].some((other) => pattern.test(other)))
        keys.add(this.#usualKeys.find((usual) => pattern.test(usual)) ?? key);
    }
    return [...keys];
  }

  /** @param {string} key */
  #addField(key) {
    const [value, name] = [getKey(this.#value, key), `metadata.${key}`];
    const isJson = value === null || value instanceof Object;
    const text = typeof value === "string" ? value : (JSON.stringify(value, null, 2) ?? "");
    const control =
      isJson || /[\r\n]/.test(text)
        ? textarea(name, text, isJson ? JSON_ATTRIBUTES : {})
        : input(name, text);
    this.#fields.set(key, { control, initialText: control.value, isJson });
    const label = labelMetadataKey(key, [...this.#fields.keys()]);
    this.#list.append(field(label, control, isJson ? t("metadataHint") : undefined));
  }

  #createAdder() {
    const unused = this.#usualKeys.filter((key) => !this.#fields.has(key));
    const options = h(
      "datalist",
      { id: newId() },
      ...unused.map((value) => h("option", { value })),
    );
    const name = input("newKey", "", { list: options.id });
    const add = () => {
      const key = name.value.trim();
      if (key && !this.#fields.has(key)) this.#addField(key);
      name.value = "";
      (this.#fields.get(key)?.control ?? name).focus();
    };
    name.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      add();
    });
    return [field(t("newKey"), name), options, button(t("addKey"), add)];
  }
}

/**
 * @param {Control} control
 * @returns {{ value: unknown } | Problem[]}
 */
function parse(control) {
  try {
    return { value: parseJson(control.value.trim() || "null") };
  } catch {
    return [createProblem("notJson", control.name)];
  }
}

/**
 * A number stays a number, and a Boolean a Boolean, as long as the text is one.
 * @param {string} text
 * @param {unknown} old
 */
function readText(text, old) {
  if (typeof old === "boolean" && /^(true|false)$/.test(text)) return text === "true";
  // What is left of objects here is a long number.
  const wasNumber = ["number", "object"].includes(typeof old);
  return wasNumber && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) ? parseJson(text) : text;
}
