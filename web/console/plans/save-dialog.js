// The dialog that saves a plan: its title, and when it is applied.

import { createProblem } from "../api/error.js";
import { findTime, splitTime, timeZone, today } from "../days.js";
import { t } from "../i18n.js";
import { explainProblems } from "../nodes/problems.js";
import { navigate } from "../route.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { dateInput, field, input } from "../ui/fields.js";
import { showToast } from "../ui/toast.js";
import { savePlan } from "./query.js";

/**
 * @import { Problem } from "../api/error.js"
 * @import { PlanRef } from "../changes/change-set.js"
 */

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {object} options
 * @param {string} options.title
 * @param {import("#graphql").ChangeInput[]} options.changes
 * @param {PlanRef | null} options.replaced
 * @param {() => void} [options.onSaved]
 */
export function openSaveDialog(workspace, { title, changes, replaced, onSaved }) {
  const titleInput = input("title", title, { "aria-required": "true" });
  const schedule = createScheduleFields(replaced?.applyAt ?? null);

  /** @type {(old: PlanRef | null) => Promise<Problem[] | void>} */
  async function save(old) {
    const values = { title: titleInput.value, changes, applyAt: schedule.read() };
    const { plan, userErrors } = await savePlan(workspace, {
      ...values,
      id: old?.id,
      expectedVersion: old?.version,
    });
    if (!plan) return explain(userErrors);
    dialog.close();
    onSaved?.();
    showToast(t(values.applyAt ? "planScheduled" : "planSaved"));
    navigate({ page: "plans", params: { plan: plan.id } });
    workspace.plans.check();
    workspace.notifyChanged();
  }

  /** @param {Problem[]} problems */
  function explain(problems) {
    /** @type {(fields: string[]) => boolean} A problem with an index is about one of the changes. */
    const areAbout = (fields) =>
      problems.every(({ index, field }) => index === null && fields.includes(field ?? ""));
    if (areAbout(["id", "expectedVersion"])) {
      saveAsNew.hidden = false;
      return [createProblem("planChangedMeanwhile")];
    }
    return areAbout(["title", "applyAt"]) ? problems : explainProblems(workspace, problems);
  }

  const saveAsNew = button(t("saveAsNewPlan"), () => dialog.run(() => save(null)), { hidden: "" });
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t(replaced ? "savePlan" : "saveAsPlan"),
    body: [field(t("planTitle"), titleInput, t("planTitleHint")), ...schedule.elements],
    confirm: t("save"),
    extraButtons: [saveAsNew],
    submit: () => save(replaced),
  });
}

/** @param {string | null} applyAt One that has passed is not offered again. */
function createScheduleFields(applyAt) {
  const isAhead = applyAt && Date.parse(applyAt) > Date.now();
  const initial = isAhead ? splitTime(applyAt) : { day: "", clock: "00:00" };
  const day = dateInput("applyAt", initial.day, { min: today() });
  const clock = input("clock", initial.clock, { type: "time", required: "" });
  const pair = h(
    "div",
    { class: "field-pair" },
    field(t("applyOn"), day, t("applyOnHint")),
    field(t("applyAtClock"), clock, t("applyAtClockHint", { zone: timeZone ?? "" })),
  );
  function read() {
    if (!day.value) return null;
    // The fields show no seconds, and do not tell the two times of a repeated hour apart.
    const isUntouched = day.value === initial.day && clock.value === initial.clock;
    return isUntouched ? applyAt : findTime(day.value, clock.value);
  }
  return { elements: [pair, h("p", { class: "hint" }, t("scheduleText"))], read };
}
