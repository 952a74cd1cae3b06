// Finding a node by typing: a combobox with a list of the best matches.

import { toProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { h, newId } from "../ui/elements.js";
import { field, input } from "../ui/fields.js";
import { renderProblem } from "../ui/problems.js";
import { renderBadges } from "./labels.js";
import { searchNodes } from "./lookup.js";

/**
 * @import { Choice } from "./lookup.js"
 * @typedef {{ text: string, node: Choice | null }} SearchState
 *
 * @typedef {object} SearchOptions
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string} [day]
 * @property {SearchState} state Where the text and the chosen node are kept.
 * @property {boolean} [includesNew] Also offer the nodes that the set of changes would create.
 * @property {(node: Choice) => boolean} [isSelectable] The others keep their place in the
 *   list, so that Enter never falls through to a worse match.
 * @property {(node: Choice | null) => void} [onSelect] Null when a chosen node's text is edited.
 */

const DEBOUNCE_MS = 120;

export class NodeSearch {
  #list = h("ul", { id: newId(), role: "listbox", class: "search-results", hidden: "" });
  #status = h("p", { role: "status", class: "hint search-status" });
  /** @type {Choice[] | null} Null until they are for the text as it is. */
  #results = [];
  #activeIndex = 0;
  #latestRequest = 0;
  #timer = 0;
  #workspace;
  #options;
  #state;

  /**
   * @param {import("../workspace.js").Workspace} workspace
   * @param {SearchOptions} options
   */
  constructor(workspace, options) {
    this.#workspace = workspace;
    this.#options = options;
    this.#state = options.state;
    this.input = input(options.name, this.#state.text, {
      role: "combobox",
      "aria-autocomplete": "list",
      "aria-controls": this.#list.id,
      "aria-expanded": "false",
      placeholder: t("searchHint"),
    });
    this.element = field(options.label, this.input, options.hint);
    this.#list.ariaLabel = options.label;
    const popup = h("div", { class: "search-popup" }, this.#list, this.#status);
    const anchor = h("div", { class: "search-anchor" });
    this.input.replaceWith(anchor);
    anchor.append(this.input, popup);
    this.input.addEventListener("input", () => this.#onInput());
    this.input.addEventListener("keydown", (event) => this.#onKey(event));
    // In a dialog the list takes up room, so closing it would move the button that is being clicked.
    this.input.addEventListener("blur", () => this.input.closest("dialog") || this.#close());
    // Otherwise the input would blur, and close the list, before the click event fires.
    popup.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /**
   * Shows a node as the chosen one, without calling `onSelect`.
   * @param {Choice | null} node
   */
  show(node) {
    this.#state.node = node;
    this.input.value = this.#state.text = node?.displayName ?? "";
    this.#close();
  }

  /** @param {Choice} node */
  #select(node) {
    if (!this.#isSelectable(node)) return;
    this.show(node);
    this.#options.onSelect?.(node);
  }

  /** @param {Choice} node */
  #isSelectable(node) {
    return this.#options.isSelectable?.(node) ?? true;
  }

  #onInput() {
    const hadNode = this.#state.node !== null;
    Object.assign(this.#state, { text: this.input.value, node: null });
    if (hadNode) this.#options.onSelect?.(null);
    this.#cancelSearch();
    // The old results stay, so that the list does not flicker, but none can be chosen.
    this.#results = null;
    for (const item of this.#list.children) item.ariaDisabled = "true";
    this.#activate(-1);
    this.#timer = setTimeout(() => this.#search(), DEBOUNCE_MS);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const [count, current] = [this.#results?.length ?? 0, this.#results?.[this.#activeIndex]];
    if (step && !current) this.#search();
    else if (step) this.#activate((this.#activeIndex + step + count) % count);
    else if (event.key === "Enter" && current) this.#select(current);
    else if (event.key === "Enter" && this.input.value.trim() && !this.#state.node)
      this.#search({ selectsIfCertain: true });
    else if (event.key === "Escape" && !this.#list.hidden) this.#close();
    else return;
    event.preventDefault();
  }

  /** Enter before the results are shown chooses one only if no other can be meant. */
  async #search({ selectsIfCertain = false } = {}) {
    this.#cancelSearch();
    const [request, text] = [this.#latestRequest, this.input.value.trim()];
    if (!text) return this.#close();
    try {
      const { nodes, count } = await searchNodes(this.#workspace, text, this.#options);
      if (request !== this.#latestRequest) return;
      const named = nodes.filter((node) => node.displayName.toLowerCase() === text.toLowerCase());
      const [certain, other] = named.length > 0 ? named : nodes;
      if (selectsIfCertain && certain && !other && this.#isSelectable(certain))
        return this.#select(certain);
      this.#showResults(nodes);
      this.#status.textContent =
        count > nodes.length
          ? t("moreMatches", { count, shown: nodes.length })
          : t(count > 0 ? "matchCount" : "noMatch", { count });
    } catch (error) {
      if (request !== this.#latestRequest) return;
      this.#showResults([]);
      this.#status.replaceChildren(renderProblem(toProblem(error)));
    }
  }

  #cancelSearch() {
    clearTimeout(this.#timer);
    this.#latestRequest++;
  }

  #close() {
    this.#cancelSearch();
    this.#showResults([]);
    this.#status.replaceChildren();
  }

  /** @param {Choice[]} nodes */
  #showResults(nodes) {
    this.#results = nodes;
    const items = nodes.map((node) => {
      const item = renderOption(node, this.#isSelectable(node));
      item.addEventListener("click", () => this.#results?.includes(node) && this.#select(node));
      return item;
    });
    this.#list.replaceChildren(...items);
    this.#list.hidden = items.length === 0;
    this.input.ariaExpanded = String(!this.#list.hidden);
    this.#activate(0);
  }

  /** @param {number} index -1 for none. */
  #activate(index) {
    this.#activeIndex = index;
    const current = this.#list.children[index];
    for (const item of this.#list.children) item.ariaSelected = String(item === current);
    current?.scrollIntoView({ block: "nearest" });
    if (current) this.input.setAttribute("aria-activedescendant", current.id);
    else this.input.removeAttribute("aria-activedescendant");
  }
}

/** @type {(node: Choice, isSelectable: boolean) => HTMLElement} */
function renderOption(node, isSelectable) {
  const place = node.ancestors.slice(-2).map((ancestor) => ancestor.displayName);
  const notes = [place.join(" › "), !isSelectable && t("cannotBeChosen")].filter(Boolean);
  return h(
    "li",
    { id: newId(), role: "option", "aria-disabled": String(!isSelectable) },
    h("span", {}, node.displayName),
    " ",
    ...renderBadges({ ...node, bufdirUnitId: null }),
    node.isNew && h("span", { class: "badge accent" }, t("newInSet")),
    " ",
    h("small", {}, notes.join(" · ")),
  );
}
