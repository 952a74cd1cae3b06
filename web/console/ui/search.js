// Finding a node by typing: a combobox with a list of the best matches.

import { toGraphqlLiteral } from "../api.js";
import { t } from "../i18n.js";
import { h, newId, renderProblem, toProblem } from "./elements.js";
import { field, input } from "./form.js";

/**
 * @typedef {object} SearchResult
 * @property {string} id
 * @property {string} displayName
 * @property {string} path
 * @property {import("../workspace.js").Permission[]} permissions
 * @property {{ displayName: string }[]} ancestors
 */

const DEBOUNCE_MS = 120;

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {object} options
 * @param {string} options.name
 * @param {string} options.label
 * @param {string} [options.hint]
 * @param {string} [options.day]
 * @param {(node: SearchResult) => boolean} [options.isSelectable]
 * @param {(node: SearchResult | null) => void} options.onSelect Null when the text is edited.
 */
export function createNodeSearch(
  workspace,
  { name, label, hint, day, isSelectable = () => true, onSelect },
) {
  const list = h("ul", {
    id: newId(),
    role: "listbox",
    "aria-label": label,
    class: "search-results",
    hidden: "",
  });
  const status = h("p", { role: "status", class: "hint search-status" });
  const searchInput = input(name, "", {
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-expanded": "false",
    placeholder: t("searchHint"),
  });
  /** @type {SearchResult[]} */
  let results = [];
  let [activeIndex, timer] = [0, 0];

  /** @param {SearchResult[]} nodes */
  function showResults(nodes) {
    results = nodes;
    list.replaceChildren(...nodes.map(renderOption));
    list.hidden = nodes.length === 0;
    searchInput.setAttribute("aria-expanded", String(!list.hidden));
    activate(0);
  }

  /** @param {SearchResult} node */
  function renderOption(node) {
    const ancestry = node.ancestors
      .slice(-2)
      .map((ancestor) => ancestor.displayName)
      .join(" › ");
    const item = h(
      "li",
      { id: newId(), role: "option" },
      h("span", {}, node.displayName),
      " ",
      h("small", {}, ancestry),
    );
    item.addEventListener("click", () => selectNode(node));
    return item;
  }

  /** @param {number} index */
  function activate(index) {
    activeIndex = index;
    [...list.children].forEach((item, position) =>
      item.setAttribute("aria-selected", String(position === index)),
    );
    const current = list.children[index];
    current?.scrollIntoView({ block: "nearest" });
    if (current) searchInput.setAttribute("aria-activedescendant", current.id);
    else searchInput.removeAttribute("aria-activedescendant");
  }

  /** @param {SearchResult} node */
  function selectNode(node) {
    clearTimeout(timer);
    searchInput.value = node.displayName;
    status.replaceChildren();
    showResults([]);
    onSelect(node);
  }

  async function search() {
    const text = searchInput.value;
    const fields = `search(text: ${toGraphqlLiteral([...text].slice(0, 255).join(""))}, first: 40) {
      id displayName path permissions ancestors { displayName } }`;
    try {
      const nodes = ((await workspace.read(fields, day))?.search ?? [])
        .filter(isSelectable)
        .slice(0, 8);
      if (searchInput.value !== text || document.activeElement !== searchInput) return;
      showResults(nodes);
      status.classList.toggle("visually-hidden", nodes.length > 0);
      status.textContent =
        text.trim() && (nodes.length ? t("matchCount", { count: nodes.length }) : t("noMatch"));
    } catch (error) {
      status.classList.remove("visually-hidden");
      status.replaceChildren(renderProblem(toProblem(error)));
    }
  }

  searchInput.addEventListener("input", () => {
    onSelect(null);
    clearTimeout(timer);
    timer = setTimeout(search, DEBOUNCE_MS);
  });
  searchInput.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const current = results[activeIndex];
    if (step && !current) search();
    else if (step) activate((activeIndex + step + results.length) % results.length);
    else if (current && event.key === "Enter") selectNode(current);
    else if (current && event.key === "Escape") showResults([]);
    else return;
    event.preventDefault();
  });
  searchInput.addEventListener("blur", () => showResults([]));
  // Otherwise the input would blur, and close the list, before the click event fires.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  const element = field(label, searchInput, hint);
  searchInput.after(h("div", { class: "search-anchor" }, list), status);
  return { element, input: searchInput };
}
