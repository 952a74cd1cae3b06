// A form that shows each problem beside its field.

import { toProblem } from "../api/error.js";
import { h } from "./elements.js";
import { renderProblem, renderProblems } from "./problems.js";

/**
 * @import { Problem } from "../api/error.js"
 * @typedef {() => Promise<Problem[] | void> | Problem[] | void} Action
 */

export class Form {
  element = h("form");
  /** For the problems that belong to no field. */
  alert = h("div", { class: "alert", role: "alert" });
  /** @type {HTMLElement[]} They are shown as disabled while an action runs. */
  actionButtons = [];
  #isBusy = false;
  /** @type {Action | undefined} */
  #queuedAction;

  /** @param {Action} submit */
  constructor(submit) {
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run(submit);
    });
  }

  /**
   * Runs the action and shows the problems that it returns or throws. Ignored while another runs.
   * @param {Action} action
   */
  async run(action) {
    if (this.#isBusy) return;
    this.#setBusy(true);
    this.showProblems([]);
    try {
      const problems = await action();
      if (problems) this.showProblems(problems);
    } catch (error) {
      this.showProblems([toProblem(error)]);
    } finally {
      this.#setBusy(false);
    }
    const queuedAction = this.#queuedAction;
    this.#queuedAction = undefined;
    if (queuedAction) await this.run(queuedAction);
  }

  /**
   * Like `run`, but queues the action while another runs. Only the latest queued action is kept.
   * @param {Action} action
   */
  runOrQueue(action) {
    if (this.#isBusy) this.#queuedAction = action;
    else this.run(action);
  }

  /** @param {boolean} isBusy */
  #setBusy(isBusy) {
    this.#isBusy = isBusy;
    // Unlike `disabled`, this leaves the focus where it is.
    for (const button of this.actionButtons) button.ariaDisabled = String(isBusy);
  }

  /** @param {Problem[]} problems */
  showProblems(problems) {
    const controls = [...this.element.querySelectorAll("[aria-describedby]")];
    const generalProblems = new Set(problems);
    for (const control of controls) {
      const fieldProblems = problems.filter(
        (problem) => problem.field === control.getAttribute("name"),
      );
      fieldProblems.forEach((problem) => generalProblems.delete(problem));
      this.element
        .querySelector(`#${control.id}-problem`)
        ?.replaceChildren(...fieldProblems.map(renderProblem));
      control.setAttribute("aria-invalid", String(fieldProblems.length > 0));
    }
    this.alert.replaceChildren(...renderProblems([...generalProblems]));
    const first = this.element.querySelector('[aria-invalid="true"]');
    if (first instanceof HTMLElement) {
      // Blur first, or a screen reader would not announce an already focused field again.
      first.blur();
      first.focus();
    }
  }
}
