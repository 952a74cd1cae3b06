// The tree widget: an ARIA tree with the standard keyboard controls.
//
// The rows are one flat list, and each reuses its element while it is shown, so that live updates
// move neither the focus nor a screen reader's position.

import { formatNumber, t } from "../i18n.js";
import { renderBadges } from "../nodes/labels.js";
import { compact, h } from "../ui/elements.js";
import { runAndReportErrors } from "../ui/toast.js";

/** @import { Branches, Item, Row } from "./branches.js" */

const TYPEAHEAD_TIMEOUT_MS = 800;

export class TreeView {
  element = h("div", { role: "tree", class: "tree", "aria-label": t("units") });
  /** @type {Map<string, { element: HTMLElement, renderedState: string }>} */
  #elements = new Map();
  /** @type {Row[]} */
  #rows = [];
  #focusedId = "";
  #selectedId = "";
  #typedPrefix = { text: "", time: -Infinity };
  #branches;
  #onSelect;
  #isDraggable;

  /**
   * @param {Branches} branches
   * @param {(id: string) => void} onSelect
   * @param {(item: Item) => boolean} isDraggable
   */
  constructor(branches, onSelect, isDraggable) {
    this.#isDraggable = isDraggable;
    this.#branches = branches;
    this.#onSelect = onSelect;
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    // A screen reader can move the focus with neither a key nor a click.
    this.element.addEventListener("focusin", ({ target }) => {
      const id = target instanceof HTMLElement && target.dataset.key;
      if (id && id !== this.#focusedId) this.focus(id);
    });
    this.element.addEventListener("click", ({ target }) => {
      const id = this.findRow(target)?.item.id;
      if (!id || !(target instanceof Element)) return;
      this.focus(id);
      if (target.matches(".expand-toggle")) this.toggle([id], !branches.expandedIds.has(id));
      else onSelect(id);
    });
  }

  /** @param {string} [selectedId] */
  render(selectedId = this.#selectedId) {
    const hadFocus = this.element.contains(document.activeElement);
    const previousIndex = this.#rows.findIndex((row) => row.item.id === this.#focusedId);
    const isNewSelection = selectedId !== this.#selectedId;
    this.#rows = this.#branches.rows();
    this.#selectedId = selectedId;
    if (isNewSelection && !hadFocus) this.#focusedId = selectedId;
    const ids = new Set(this.#rows.map((row) => row.item.id));
    if (!ids.has(this.#focusedId))
      this.#focusedId = this.#rows[Math.max(0, previousIndex - 1)]?.item.id ?? [...ids][0] ?? "";

    for (const [id, { element }] of this.#elements) {
      if (ids.has(id)) continue;
      element.remove();
      this.#elements.delete(id);
    }
    let next = this.element.firstElementChild;
    for (const row of this.#rows) {
      const element = this.#renderRow(row);
      if (element === next) next = next.nextElementSibling;
      else this.element.insertBefore(element, next);
    }
    this.element.hidden = ids.size === 0;
    if (hadFocus) this.#elements.get(this.#focusedId)?.element.focus({ preventScroll: true });
    if (isNewSelection)
      this.#elements.get(selectedId)?.element.scrollIntoView({ block: "nearest" });
  }

  /** @param {EventTarget | null} target A row, or something in one. */
  findRow(target) {
    const element = target instanceof Element ? target.closest("[role=treeitem]") : null;
    const id = element?.getAttribute("data-key");
    const item = this.#rows.find((row) => row.item.id === id)?.item;
    return element && item ? { element, item } : null;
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
  #renderRow(row) {
    const { item, level, position, siblingCount, unloadedCount } = row;
    const entry = this.#elements.get(item.id) ?? {
      element: h("div", { role: "treeitem", "data-key": item.id }),
      renderedState: "",
    };
    this.#elements.set(item.id, entry);
    const { element } = entry;
    element.tabIndex = item.id === this.#focusedId ? 0 : -1;
    const [isOpen, isSelected] = [
      this.#branches.expandedIds.has(item.id),
      item.id === this.#selectedId,
    ];
    if (entry.renderedState === (entry.renderedState = JSON.stringify([row, isOpen, isSelected])))
      return element;

    element.draggable = this.#isDraggable(item);
    element.ariaLevel = String(level);
    element.ariaPosInSet = String(position);
    element.ariaSetSize = String(siblingCount);
    element.ariaSelected = String(isSelected);
    element.ariaExpanded = item.childCount > 0 ? String(isOpen) : null;
    element.className = item.inScope && item.effectiveStatus === "ACTIVE" ? "" : "dimmed";
    element.style.setProperty("--level", String(level - 1));
    const unloadedNote =
      unloadedCount > 0 &&
      h("span", { class: "muted" }, t("moreChildren", { count: unloadedCount }));
    element.replaceChildren(
      ...compact([
        h("span", { class: "expand-toggle", "aria-hidden": "true" }),
        ...renderLabel(item),
        unloadedNote,
      ]),
    );
    return element;
  }

  /**
   * @param {string[]} ids
   * @param {boolean} shouldExpand
   */
  toggle(ids, shouldExpand) {
    runAndReportErrors(async () => {
      if (shouldExpand) await this.#branches.expand(ids);
      else ids.forEach((id) => this.#branches.expandedIds.delete(id));
      this.render();
    });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const index = this.#rows.findIndex((row) => row.item.id === this.#focusedId);
    const item = this.#rows[index]?.item;
    if (!item || event.altKey || event.ctrlKey || event.metaKey) return;
    const isOpen = item.childCount > 0 && this.#branches.expandedIds.has(item.id);
    /** @param {number} index */
    const focusRow = (index) =>
      this.focus(this.#rows[Math.max(0, Math.min(index, this.#rows.length - 1))]?.item.id);
    const siblings = () =>
      this.#rows.map((row) => row.item).filter((sibling) => sibling.parentId === item.parentId);
    /** @type {Record<string, () => unknown>} */
    const keys = {
      ArrowDown: () => focusRow(index + 1),
      ArrowUp: () => focusRow(index - 1),
      PageDown: () => focusRow(index + 15),
      PageUp: () => focusRow(index - 15),
      Home: () => focusRow(0),
      End: () => focusRow(Infinity),
      ArrowRight: () =>
        isOpen ? focusRow(index + 1) : item.childCount > 0 && this.toggle([item.id], true),
      ArrowLeft: () =>
        isOpen ? this.toggle([item.id], false) : this.focus(item.parentId ?? undefined),
      Enter: () => this.#onSelect(item.id),
      " ": () =>
        event.timeStamp - this.#typedPrefix.time < TYPEAHEAD_TIMEOUT_MS
          ? this.#typeAhead(event, index)
          : this.#onSelect(item.id),
      "*": () =>
        this.toggle(
          siblings()
            .filter((sibling) => sibling.childCount > 0)
            .map((sibling) => sibling.id),
          true,
        ),
    };
    const action =
      keys[event.key] ?? (event.key.length === 1 ? () => this.#typeAhead(event, index) : null);
    if (!action) return;
    event.preventDefault();
    if (event.key.length > 1) this.#typedPrefix.time = -Infinity;
    action();
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} index
   */
  #typeAhead({ key, timeStamp }, index) {
    const text =
      (timeStamp - this.#typedPrefix.time < TYPEAHEAD_TIMEOUT_MS ? this.#typedPrefix.text : "") +
      key.toLowerCase();
    this.#typedPrefix = { text, time: timeStamp };
    // Repeating one letter cycles through the names that begin with it.
    const isCycling = new Set(text).size === 1;
    const [start, prefix] = isCycling ? [index + 1, key.toLowerCase()] : [index, text];
    const rows = [...this.#rows.slice(start), ...this.#rows.slice(0, start)];
    this.focus(rows.find(({ item }) => item.displayName.toLowerCase().startsWith(prefix))?.item.id);
  }
}

/** @param {Item} item */
function renderLabel(item) {
  const count = h("span", { class: "count", "aria-hidden": "true" }, formatNumber(item.childCount));
  return [
    h("span", { class: "name" }, item.displayName),
    ...renderBadges(item),
    item.childCount > 0 && count,
  ];
}
