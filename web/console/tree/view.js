// The tree on the screen: an ARIA tree with the standard keys.
//
// The rows are one flat list, and each keeps its element for as long as it is shown. So other
// people's changes disturb neither the focus nor a screen reader's place.

import { number, t, word } from "../i18n.js";
import { attempt, h, present } from "../ui/elements.js";

/** @import { Branches, Item, Row } from "./branches.js" */

const TYPING_MS = 800;

export class TreeView {
  element = h("div", { role: "tree", class: "tree", "aria-label": t("units") });
  /** @type {Map<string, { element: HTMLElement, drawn: string }>} */
  #elements = new Map();
  /** @type {Row[]} */
  #rows = [];
  #focusedId = "";
  #selectedId = "";
  #typed = { text: "", at: -Infinity };
  #branches;
  #onSelect;

  /**
   * @param {Branches} branches
   * @param {(id: string) => void} onSelect
   */
  constructor(branches, onSelect) {
    this.#branches = branches;
    this.#onSelect = onSelect;
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    // A screen reader can move the focus with neither a key nor a click.
    this.element.addEventListener("focusin", ({ target }) => {
      const id = target instanceof HTMLElement && target.dataset.key;
      if (id && id !== this.#focusedId) this.focus(id);
    });
    this.element.addEventListener("click", ({ target }) => {
      const id =
        target instanceof Element && target.closest("[role=treeitem]")?.getAttribute("data-key");
      if (!id) return;
      this.focus(id);
      if (target.matches(".twisty")) this.#toggle([id], !branches.open.has(id));
      else onSelect(id);
    });
  }

  /** @param {string} [selectedId] */
  draw(selectedId = this.#selectedId) {
    const hadFocus = this.element.contains(document.activeElement);
    const wasAt = this.#rows.findIndex((row) => row.item.id === this.#focusedId);
    const isNewChoice = selectedId !== this.#selectedId;
    this.#rows = this.#branches.rows();
    this.#selectedId = selectedId;
    if (isNewChoice && !hadFocus) this.#focusedId = selectedId;
    const ids = new Set(this.#rows.map((row) => row.item.id));
    if (!ids.has(this.#focusedId))
      this.#focusedId = this.#rows[Math.max(0, wasAt - 1)]?.item.id ?? [...ids][0] ?? "";

    for (const [id, { element }] of this.#elements) {
      if (ids.has(id)) continue;
      element.remove();
      this.#elements.delete(id);
    }
    let next = this.element.firstElementChild;
    for (const row of this.#rows) {
      const element = this.#elementOf(row);
      if (element === next) next = next.nextElementSibling;
      else this.element.insertBefore(element, next);
    }
    this.element.hidden = ids.size === 0;
    if (hadFocus) this.#elements.get(this.#focusedId)?.element.focus({ preventScroll: true });
    if (isNewChoice) this.#elements.get(selectedId)?.element.scrollIntoView({ block: "nearest" });
  }

  /** @param {string | undefined} id */
  focus(id) {
    const element = this.#elements.get(id ?? "")?.element;
    if (!id || !element) return;
    this.#elements.get(this.#focusedId)?.element.setAttribute("tabindex", "-1");
    this.#focusedId = id;
    element.tabIndex = 0;
    element.focus();
  }

  /** @param {Row} row */
  #elementOf(row) {
    const { item, level, place, siblings, unlisted } = row;
    const entry = this.#elements.get(item.id) ?? {
      element: h("div", { role: "treeitem", "data-key": item.id }),
      drawn: "",
    };
    this.#elements.set(item.id, entry);
    const { element } = entry;
    element.tabIndex = item.id === this.#focusedId ? 0 : -1;
    const [isOpen, isSelected] = [this.#branches.open.has(item.id), item.id === this.#selectedId];
    if (entry.drawn === (entry.drawn = JSON.stringify([row, isOpen, isSelected]))) return element;

    element.ariaLevel = String(level);
    element.ariaPosInSet = String(place);
    element.ariaSetSize = String(siblings);
    element.ariaSelected = String(isSelected);
    element.ariaExpanded = item.childCount > 0 ? String(isOpen) : null;
    element.className = item.inScope && item.effectiveStatus === "ACTIVE" ? "" : "faded";
    element.style.setProperty("--level", String(level - 1));
    const rest =
      unlisted > 0 && h("span", { class: "muted" }, t("moreChildren", { count: unlisted }));
    element.replaceChildren(
      ...present([h("span", { class: "twisty", "aria-hidden": "true" }), ...labelOf(item), rest]),
    );
    return element;
  }

  /**
   * @param {string[]} ids
   * @param {boolean} opens
   */
  #toggle(ids, opens) {
    attempt(async () => {
      if (opens) await this.#branches.expand(ids);
      else ids.forEach((id) => this.#branches.open.delete(id));
      this.draw();
    });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const at = this.#rows.findIndex((row) => row.item.id === this.#focusedId);
    const item = this.#rows[at]?.item;
    if (!item || event.altKey || event.ctrlKey || event.metaKey) return;
    const isOpen = item.childCount > 0 && this.#branches.open.has(item.id);
    /** @param {number} index */
    const goTo = (index) =>
      this.focus(this.#rows[Math.max(0, Math.min(index, this.#rows.length - 1))]?.item.id);
    const siblings = () =>
      this.#rows.map((row) => row.item).filter((one) => one.parentId === item.parentId);
    /** @type {Record<string, () => unknown>} */
    const keys = {
      ArrowDown: () => goTo(at + 1),
      ArrowUp: () => goTo(at - 1),
      PageDown: () => goTo(at + 15),
      PageUp: () => goTo(at - 15),
      Home: () => goTo(0),
      End: () => goTo(Infinity),
      ArrowRight: () =>
        isOpen ? goTo(at + 1) : item.childCount > 0 && this.#toggle([item.id], true),
      ArrowLeft: () =>
        isOpen ? this.#toggle([item.id], false) : this.focus(item.parentId ?? undefined),
      Enter: () => this.#onSelect(item.id),
      " ": () =>
        event.timeStamp - this.#typed.at < TYPING_MS
          ? this.#typeAhead(event, at)
          : this.#onSelect(item.id),
      "*": () =>
        this.#toggle(
          siblings()
            .filter((one) => one.childCount > 0)
            .map((one) => one.id),
          true,
        ),
    };
    const action =
      keys[event.key] ?? (event.key.length === 1 ? () => this.#typeAhead(event, at) : null);
    if (!action) return;
    event.preventDefault();
    if (event.key.length > 1) this.#typed.at = -Infinity;
    action();
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} at
   */
  #typeAhead({ key, timeStamp }, at) {
    const text =
      (timeStamp - this.#typed.at < TYPING_MS ? this.#typed.text : "") + key.toLowerCase();
    this.#typed = { text, at: timeStamp };
    // One letter, or the same one again, steps through the names that begin with it.
    const isStepping = new Set(text).size === 1;
    const [start, prefix] = isStepping ? [at + 1, key.toLowerCase()] : [at, text];
    const rows = [...this.#rows.slice(start), ...this.#rows.slice(0, start)];
    this.focus(rows.find(({ item }) => item.displayName.toLowerCase().startsWith(prefix))?.item.id);
  }
}

/** @param {Item} item */
function labelOf(item) {
  const count = h("span", { class: "count", "aria-hidden": "true" }, number(item.childCount));
  return [
    h("span", { class: "name" }, item.displayName),
    ...badgesOf(item),
    item.childCount > 0 && count,
  ];
}

/** @param {Pick<Item, "status" | "effectiveStatus" | "bufdirUnitId">} node */
export function badgesOf({ status, effectiveStatus, bufdirUnitId }) {
  const isHidden = status === "ACTIVE" && effectiveStatus !== "ACTIVE";
  return [
    status !== "ACTIVE" && h("span", { class: "badge caution" }, word(status)),
    isHidden && h("span", { class: "badge" }, t("hiddenByAncestor")),
    bufdirUnitId && h("span", { class: "badge accent" }, `Bufdir ${bufdirUnitId}`),
  ];
}
