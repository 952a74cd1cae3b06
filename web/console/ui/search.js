// Finding a node by typing: a combobox with a list of the best matches.

import { literal } from "../api.js";
import { t } from "../i18n.js";
import { explain, h, newId, problemOf } from "./elements.js";
import { field, input } from "./form.js";

/** @typedef {{ id: string, displayName: string, path: string, ancestors: { displayName: string }[] }} Found */

const PAUSE_MS = 120;

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {object} setup
 * @param {string} setup.name
 * @param {string} setup.label
 * @param {string} [setup.hint]
 * @param {string} [setup.day]
 * @param {(node: Found) => boolean} [setup.allows]
 * @param {(node: Found | null) => void} setup.onChoice Null when the text is edited.
 */
export function nodeSearch(workspace, { name, label, hint, day, allows = () => true, onChoice }) {
  const list = h("ul", {
    id: newId(),
    role: "listbox",
    "aria-label": label,
    class: "matches",
    hidden: "",
  });
  const status = h("p", { role: "status", class: "hint search-status" });
  const box = input(name, "", {
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-expanded": "false",
    placeholder: t("searchHint"),
  });
  /** @type {Found[]} */
  let found = [];
  let [active, timer] = [0, 0];

  /** @param {Found[]} nodes */
  function offer(nodes) {
    found = nodes;
    list.replaceChildren(...nodes.map(option));
    list.hidden = nodes.length === 0;
    box.setAttribute("aria-expanded", String(!list.hidden));
    activate(0);
  }

  /** @param {Found} node */
  function option(node) {
    const place = node.ancestors
      .slice(-2)
      .map((above) => above.displayName)
      .join(" › ");
    const made = h(
      "li",
      { id: newId(), role: "option" },
      h("span", {}, node.displayName),
      " ",
      h("small", {}, place),
    );
    made.addEventListener("click", () => choose(node));
    return made;
  }

  /** @param {number} index */
  function activate(index) {
    active = index;
    [...list.children].forEach((one, at) =>
      one.setAttribute("aria-selected", String(at === index)),
    );
    const current = list.children[index];
    current?.scrollIntoView({ block: "nearest" });
    if (current) box.setAttribute("aria-activedescendant", current.id);
    else box.removeAttribute("aria-activedescendant");
  }

  /** @param {Found} node */
  function choose(node) {
    clearTimeout(timer);
    box.value = node.displayName;
    status.replaceChildren();
    offer([]);
    onChoice(node);
  }

  async function search() {
    const text = box.value;
    const fields = `search(text: ${literal([...text].slice(0, 255).join(""))}, first: 40) {
      id displayName path ancestors { displayName } }`;
    try {
      const nodes = ((await workspace.read(fields, day))?.search ?? []).filter(allows).slice(0, 8);
      if (box.value !== text || document.activeElement !== box) return;
      offer(nodes);
      status.classList.toggle("unseen", nodes.length > 0);
      status.textContent =
        text.trim() && (nodes.length ? t("matches", { count: nodes.length }) : t("noMatch"));
    } catch (error) {
      status.classList.remove("unseen");
      status.replaceChildren(explain(problemOf(error)));
    }
  }

  box.addEventListener("input", () => {
    onChoice(null);
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const current = found[active];
    if (step && !current) search();
    else if (step) activate((active + step + found.length) % found.length);
    else if (current && event.key === "Enter") choose(current);
    else if (current && event.key === "Escape") offer([]);
    else return;
    event.preventDefault();
  });
  box.addEventListener("blur", () => offer([]));
  // Or the box would lose the focus, and close the list, before the click arrived.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  const element = field(label, box, hint);
  box.after(h("div", { class: "anchor" }, list), status);
  return { element, box };
}
