// What can be done with a saved plan.

import { openDryRunDialog } from "../changes/dry-run-dialog.js";
import { reviewChangeSet } from "../changes/review.js";
import { t } from "../i18n.js";
import { navigate } from "../route.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { showToast } from "../ui/toast.js";
import { applyPlan, deletePlan, dryRunPlan } from "./query.js";
import { openSaveDialog } from "./save-dialog.js";

/**
 * @import { Entry } from "../changes/change-set.js"
 * @import { Workspace } from "../workspace.js"
 * @import { Plan } from "./query.js"
 */

/** @type {(workspace: Workspace, plan: Plan, entries: Entry[]) => HTMLElement} */
export function renderActions(workspace, plan, entries) {
  const schedule = () => openSaveDialog(workspace, { ...plan, replaced: plan });
  const whilePending = [
    button(t("schedulePlan"), schedule, { class: "button primary" }),
    button(t("changePlan"), () => editInSet(workspace, plan, entries)),
    button(t("applyNow"), () => openApplyDialog(workspace, plan)),
  ];
  return h(
    "div",
    { class: "buttons", role: "group", "aria-label": t("actions") },
    ...(plan.status === "APPLIED" ? [] : whilePending),
    button(t("delete"), () => openDeleteDialog(workspace, plan)),
  );
}

/** @type {(workspace: Workspace, plan: Plan, entries: Entry[]) => void} */
function editInSet(workspace, plan, entries) {
  const { changeSet } = workspace;
  if (changeSet.plan?.id !== plan.id) {
    if (changeSet.isInUse) return showToast(t("setInUse"));
    changeSet.loadPlan(plan, entries);
  }
  reviewChangeSet(workspace);
}

/** @type {(workspace: Workspace, plan: Plan) => void} */
function openApplyDialog(workspace, plan) {
  openDryRunDialog(workspace, {
    title: t("applyPlanTitle", { title: plan.title }),
    text: t("applyPlanText"),
    confirm: t("applyNow"),
    successMessage: t("changeSetApplied"),
    dryRun: () => dryRunPlan(plan),
    store: () => applyPlan(plan).finally(() => workspace.plans.check()),
  });
}

/** @type {(workspace: Workspace, plan: Plan) => void} */
function openDeleteDialog(workspace, plan) {
  const dialog = new Dialog({
    title: t("deletePlanTitle", { title: plan.title }),
    body: [h("p", {}, t(plan.status === "APPLIED" ? "deleteAppliedPlanText" : "deletePlanText"))],
    confirm: t("delete"),
    isDangerous: true,
    async submit() {
      const { userErrors } = await deletePlan(plan);
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      showToast(t("planDeleted"));
      navigate({ params: {} });
      workspace.plans.check();
    },
  });
}
