// The period that a panel of the selected node shows activity for.

import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { bind, dateInput, field } from "../ui/fields.js";
import { getYearOf } from "../ui/totals.js";

/** @import { MessageKey } from "../i18n.js" */

/**
 * @param {{ from?: string, to?: string }} edited Where what the user types is kept.
 * @param {string} day Its year is the period at first.
 * @param {[MessageKey, MessageKey]} labels
 */
export function createPeriodForm(edited, day, [fromLabel, toLabel]) {
  const year = getYearOf(day);
  /** @param {"from" | "to"} name */
  const createInput = (name) => bind(dateInput(name, year[name], { required: "" }), edited, name);
  const [from, to] = [createInput("from"), createInput("to")];
  return {
    form: h("form", { class: "form-row" }, field(t(fromLabel), from), field(t(toLabel), to)),
    readPeriod: () => ({ from: from.value, to: to.value }),
  };
}
