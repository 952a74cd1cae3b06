// The units that are ticked in the table, and what can be done with them. A unit stays ticked when
// the filter changes, so that they can be found one by one.

import { affiliateUnits } from "../changes/affiliation.js";
import { canBeNewParent, moveUnits } from "../changes/move.js";
import { retypeUnits } from "../changes/retype.js";
import { archiveUnits } from "../changes/status.js";
import { t } from "../i18n.js";
import { NodeSearch } from "../nodes/search.js";
import { button, h } from "../ui/elements.js";
import { input } from "../ui/fields.js";
import { showToast } from "../ui/toast.js";

/** @import { Unit } from "../changes/subject.js" */

/** What a server takes in one batch, unless it is set otherwise. */
export const MAX_SELECTED = 10_000;
const MAX_NAMED = 10;

export class Selection {
  /** Always there, so that the first tick does not move the rows under the pointer. */
  element = h("section", { class: "selection", "aria-label": t("selectedUnits") });
  #count = h("strong");
  #names = h("span", { class: "muted" });
  /** @type {Map<HTMLInputElement, Unit[]>} The table's checkboxes, each with what it ticks. */
  #checkboxes = new Map();
  #selected;

  /** @param {import("../workspace.js").Workspace} workspace */
  constructor(workspace) {
    const { selected, newParent } = workspace.state.units;
    this.#selected = selected;
    const options = { onDone: () => this.clear() };
    const search = new NodeSearch(workspace, {
      name: "parentId",
      label: t("moveTo"),
      state: newParent,
      includesNew: true,
      isSelectable: (node) => canBeNewParent(node, [...selected.values()]),
      onSelect: (parent) => {
        search.show(null);
        if (parent) this.#act((units) => moveUnits(workspace, units, { ...options, parent }));
      },
    });
    this.element.append(
      h("p", { role: "status" }, this.#count, " ", this.#names),
      h(
        "div",
        { class: "form-row" },
        search.element,
        button(t("archive"), () => this.#act((units) => archiveUnits(workspace, units, options))),
        button(t("retype"), () => this.#act((units) => retypeUnits(workspace, units, options))),
        button(t("affiliate"), () =>
          this.#act((units) => affiliateUnits(workspace, units, options)),
        ),
        button(t("clearSelection"), () => this.clear()),
      ),
    );
    this.#render();
  }

  /** Call it before a new table is made. */
  forgetCheckboxes() {
    this.#checkboxes.clear();
  }

  /**
   * @param {Unit[]} units
   * @param {string} label
   * @param {string} key
   */
  createCheckbox(units, label, key) {
    const checkbox = input("", "", { type: "checkbox", "aria-label": label, "data-key": key });
    checkbox.addEventListener("change", () => this.set(units, checkbox.checked));
    this.#checkboxes.set(checkbox, units);
    this.#renderCheckbox(checkbox, units);
    return checkbox;
  }

  /** @type {(units: Unit[], isSelected: boolean) => void} */
  set(units, isSelected) {
    for (const unit of units) {
      if (isSelected) this.#selected.set(unit.id, unit);
      else this.#selected.delete(unit.id);
    }
    this.#render();
  }

  clear() {
    this.#selected.clear();
    this.#render();
  }

  /** @param {(units: Unit[]) => void} action */
  #act(action) {
    if (this.#selected.size === 0) showToast(t("selectFirst"));
    else action([...this.#selected.values()]);
  }

  #render() {
    const units = [...this.#selected.values()];
    const names = units.slice(0, MAX_NAMED).map((unit) => unit.displayName);
    this.#count.textContent = t("selectedCount", { count: units.length });
    this.#names.textContent = names.join(", ") + (units.length > MAX_NAMED ? ", …" : "");
    this.#checkboxes.forEach((ticked, checkbox) => this.#renderCheckbox(checkbox, ticked));
  }

  /** @type {(checkbox: HTMLInputElement, units: Unit[]) => void} */
  #renderCheckbox(checkbox, units) {
    const count = units.filter(({ id }) => this.#selected.has(id)).length;
    checkbox.checked = count === units.length;
    checkbox.indeterminate = count > 0 && count < units.length;
  }
}
