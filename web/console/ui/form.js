// Forms that show each problem beside its field, and modal dialogs built on them.

import { t } from "../i18n.js";
import { button, compact, h, newId, renderProblem, toProblem } from "./elements.js";

/**
 * @import { Problem } from "../api.js"
 * @import { Child } from "./elements.js"
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control
 * @typedef {() => Promise<Problem[] | void> | Problem[] | void} Action
 */

/**
 * Wraps a control with a label and a slot for problems. The control's `name` must match the `field`
 * that the API reports problems for.
 * @param {string} label
 * @param {Control} control
 * @param {string} [hint]
 */
export function field(label, control, hint) {
  const id = (control.id ||= newId());
  control.classList.add("field");
  control.setAttribute("aria-describedby", `${id}-problem${hint ? ` ${id}-hint` : ""}`);
  return h(
    "div",
    { class: "form-group" },
    h("label", { for: id }, label),
    control,
    hint && h("p", { id: `${id}-hint`, class: "hint" }, hint),
    h("p", { id: `${id}-problem`, class: "problem" }),
  );
}

/**
 * @param {string} name
 * @param {string} [value]
 * @param {Record<string, string>} [attributes]
 */
export function input(name, value = "", attributes = {}) {
  return Object.assign(h("input", { name, autocomplete: "off", ...attributes }), { value });
}

/**
 * @param {string} name
 * @param {string[][]} choices Pairs of value and label.
 * @param {string} [value]
 */
export function select(name, choices, value) {
  const element = h(
    "select",
    { name },
    ...choices.map(([key = "", label]) => h("option", { value: key }, label)),
  );
  if (value !== undefined) element.value = value;
  return element;
}

export class Form {
  element = h("form");
  /** For the problems that belong to no field. */
  alert = h("div", { class: "alert", role: "alert" });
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
    this.#isBusy = true;
    this.showProblems([]);
    try {
      const problems = await action();
      if (problems) this.showProblems(problems);
    } catch (error) {
      this.showProblems([toProblem(error)]);
    } finally {
      this.#isBusy = false;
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
    this.alert.replaceChildren(
      ...[...generalProblems].map((problem) => h("p", {}, renderProblem(problem))),
    );
    const first = this.element.querySelector('[aria-invalid="true"]');
    if (first instanceof HTMLElement) {
      // Blur first, or a screen reader would not announce an already focused field again.
      first.blur();
      first.focus();
    }
  }
}

/** A modal form. A failed submit leaves it open, with its input intact. */
export class Dialog extends Form {
  #dialog = h("dialog");

  /**
   * @param {object} options
   * @param {string} options.title
   * @param {Child[]} options.body
   * @param {string} options.confirm The label of the button that submits.
   * @param {Action} options.submit
   * @param {Child[]} [options.extraButtons] Further buttons.
   */
  constructor({ title, body, confirm, submit, extraButtons = [] }) {
    super(submit);
    const heading = h("h2", { id: newId() }, title);
    this.confirm = h("button", { class: "button primary" }, confirm);
    const buttons = h(
      "div",
      { class: "buttons" },
      this.confirm,
      ...extraButtons,
      button(t("cancel"), () => this.close()),
    );
    this.element.append(heading, ...compact(body), this.alert, buttons);
    this.#dialog.append(this.element);
    this.#dialog.setAttribute("aria-labelledby", heading.id);

    // If the opening button was rendered again meanwhile, the browser cannot restore the focus to
    // it.
    const key = document.activeElement?.getAttribute("data-key");
    this.#dialog.addEventListener("close", () => {
      this.#dialog.remove();
      if (document.activeElement !== document.body) return;
      const opener =
        document.querySelector(`[data-key="${key}"]`) ?? document.querySelector("main");
      if (opener instanceof HTMLElement) opener.focus();
    });
    document.body.append(this.#dialog);
    this.#dialog.showModal();
  }

  close() {
    this.#dialog.close();
  }
}
