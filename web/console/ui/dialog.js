// Modal dialogs.

import { byId } from "../../shared/dom.js";
import { t } from "../i18n.js";
import { button, compact, h, newId, restoreFocus } from "./elements.js";
import { Form } from "./form.js";
import { renderProblems } from "./problems.js";
import { showToast } from "./toast.js";

/** A modal form. A failed submit leaves it open, with its input intact. */
export class Dialog extends Form {
  #dialog = h("dialog");

  /**
   * @param {object} options
   * @param {string} options.title
   * @param {import("./elements.js").Child[]} options.body
   * @param {string} options.confirm The label of the button that submits.
   * @param {import("./form.js").Action} options.submit
   * @param {HTMLElement[]} [options.extraButtons] Further buttons.
   * @param {boolean} [options.isDangerous]
   * @param {boolean} [options.hasCancel]
   */
  constructor({
    title,
    body,
    confirm,
    submit,
    extraButtons = [],
    isDangerous = false,
    hasCancel = true,
  }) {
    super(submit);
    const heading = h("h2", { id: newId() }, title);
    this.confirm = h("button", { class: `button primary${isDangerous ? " danger" : ""}` }, confirm);
    this.actionButtons = [this.confirm, ...extraButtons];
    const cancel = hasCancel && button(t("cancel"), () => this.close());
    const buttons = h("div", { class: "buttons" }, ...this.actionButtons, cancel);
    this.element.append(heading, ...compact(body), this.alert, buttons);
    this.#dialog.append(this.element);
    this.#dialog.setAttribute("aria-labelledby", heading.id);
    removeOnClose(this.#dialog);
    document.body.append(this.#dialog);
    this.#dialog.showModal();
  }

  close() {
    this.#dialog.close();
  }
}

/**
 * A dialog that only tells of something that has been done.
 * @param {string} title
 * @param {import("./elements.js").Child[]} body
 */
export function showResult(title, ...body) {
  const dialog = new Dialog({
    title,
    body,
    confirm: t("done"),
    hasCancel: false,
    submit: () => dialog.close(),
  });
}

/**
 * Warnings call for action, so they stay until they are dismissed.
 * @param {string} message
 * @param {import("../api/error.js").Problem[]} warnings
 */
export function reportDone(message, warnings) {
  if (warnings.length === 0) showToast(message);
  else showResult(message, ...renderProblems(warnings, { class: "notice" }));
}

/**
 * Call it before the dialog is shown. The browser cannot give the focus back to a control that has
 * been rendered again or removed meanwhile, so this does.
 * @param {HTMLDialogElement} dialog
 */
export function removeOnClose(dialog) {
  const opener = document.activeElement ?? document.body;
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (document.activeElement === document.body) restoreFocus(opener, byId("main", HTMLElement));
  });
}

export const isDialogOpen = () => document.querySelector("dialog[open]") !== null;
