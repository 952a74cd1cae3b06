// A form whose values are the page's parameters in the address. It has no button: an edit counts at
// once.

import { getRoute, setParams } from "../route.js";
import { compact, h } from "./elements.js";

const TYPING_PAUSE_MS = 150;

/** A control's name is its parameter. Checkboxes of one name give their values with commas between. */
export class ParamsForm {
  element = h("form");
  /** The parameters that the controls show. */
  #shown = "";
  #timer = 0;
  #onChange;

  /** @param {() => unknown} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.element.addEventListener("submit", (event) => event.preventDefault());
    this.element.addEventListener("input", ({ target }) => {
      const control = this.#listControls().find((control) => control === target);
      if (!control?.checkValidity()) return;
      const value = new FormData(this.element).getAll(control.name).join(",");
      this.set({ [control.name]: value }, control.type === "text" ? TYPING_PAUSE_MS : 0);
    });
  }

  /** @param {import("./elements.js").Child[]} children */
  add(...children) {
    this.element.append(...compact(children));
  }

  /**
   * The address changes at once, and the page is told after the delay.
   * @param {import("../route.js").Params} changes
   * @param {number} [delay]
   */
  set(changes, delay = 0) {
    setParams({ ...getRoute().params, ...changes });
    this.#shown = JSON.stringify(getRoute().params);
    clearTimeout(this.#timer);
    if (!delay) this.#onChange();
    else this.#timer = setTimeout(() => this.element.isConnected && this.#onChange(), delay);
  }

  /** Does nothing unless the address has changed, so that a half-typed date is left alone. */
  showParams() {
    const { params } = getRoute();
    if (this.#shown === (this.#shown = JSON.stringify(params))) return;
    for (const control of this.#listControls()) {
      const value = params[control.name] ?? "";
      if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type))
        control.checked = value.split(",").includes(control.value);
      else control.value = value;
    }
  }

  /** A search for a unit is left out, since its parameter is an id and not its text. */
  #listControls() {
    return [...this.element.elements].filter(
      /** @returns {control is HTMLInputElement | HTMLSelectElement} */
      (control) => control.matches("input:not([role=combobox]), select"),
    );
  }
}
