// Dragging a row of the tree onto its new parent. It opens the same preview as the Move button.

import { isNewPlace, moveUnits } from "../changes/move.js";
import { t } from "../i18n.js";
import { fetchChoice } from "../nodes/lookup.js";
import { runAndReportErrors, showToast } from "../ui/toast.js";

/** @import { Item } from "./branches.js" */

/** A closed branch opens when a row is held over it for this long. */
const EXPAND_DELAY_MS = 700;

export class TreeDrag {
  /** @type {Item | null} */
  #dragged = null;
  /** @type {Element | null} */
  #target = null;
  #expandTimer = 0;
  #workspace;
  #view;

  /**
   * @param {import("../workspace.js").Workspace} workspace
   * @param {import("./view.js").TreeView} view
   */
  constructor(workspace, view) {
    this.#workspace = workspace;
    this.#view = view;
    const { element } = view;
    element.addEventListener("dragstart", (event) => this.#onStart(event));
    element.addEventListener("dragenter", (event) => this.#onOver(event));
    element.addEventListener("dragover", (event) => this.#onOver(event));
    element.addEventListener("dragleave", ({ relatedTarget }) => {
      if (!view.findRow(relatedTarget)) this.#markTarget(null);
    });
    element.addEventListener("drop", (event) => runAndReportErrors(() => this.#onDrop(event)));
    element.addEventListener("dragend", () => this.#end());
  }

  /** @param {DragEvent} event */
  #onStart({ target, dataTransfer }) {
    this.#dragged = this.#view.findRow(target)?.item ?? null;
    if (!this.#dragged || !dataTransfer) return;
    dataTransfer.effectAllowed = "move";
    // Firefox starts no drag without data.
    dataTransfer.setData("application/x-orgtree-node", this.#dragged.id);
  }

  /** @param {DragEvent} event */
  #onOver(event) {
    const row = this.#dragged && this.#view.findRow(event.target);
    if (!row) return this.#markTarget(null);
    const isAllowed = this.#canDropOn(row.item);
    // The default is to refuse the drop.
    if (isAllowed) event.preventDefault();
    if (row.element === this.#target) return;
    this.#markTarget(row.element);
    row.element.toggleAttribute("data-drop-target", isAllowed);
    if (row.element.ariaExpanded === "false")
      this.#expandTimer = setTimeout(() => this.#view.toggle([row.item.id], true), EXPAND_DELAY_MS);
  }

  /** @param {DragEvent} event */
  async #onDrop(event) {
    event.preventDefault();
    const [dragged, target] = [this.#dragged, this.#view.findRow(event.target)?.item];
    const isAllowed = target && this.#canDropOn(target);
    this.#end();
    if (!dragged || !isAllowed) return;
    const parent = await fetchChoice(this.#workspace, target.id);
    if (!parent) return showToast(t("nodeNotFound"));
    // The dialog gives the focus back to this row.
    this.#view.focus(dragged.id);
    moveUnits(this.#workspace, [dragged], { parent });
  }

  /** @param {Item} item */
  #canDropOn(item) {
    return this.#dragged !== null && item.inScope && isNewPlace(item, [this.#dragged]);
  }

  /** @param {Element | null} element */
  #markTarget(element) {
    clearTimeout(this.#expandTimer);
    this.#target?.removeAttribute("data-drop-target");
    this.#target = element;
  }

  #end() {
    this.#markTarget(null);
    this.#dragged = null;
  }
}
