// The dialog for the pending change set, which is previewed as one and applied atomically.

import { t } from "../i18n.js";
import { button, h, renderProblem, replaceContent } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { Preview } from "./preview.js";

/** @import { Problem } from "../api.js" */

/** @param {import("../workspace.js").Workspace} workspace */
export function reviewChangeSet(workspace) {
  const [list, preview, reason] = [
    h("ol", { class: "change-set", tabindex: "-1" }),
    new Preview(workspace),
    input("reason"),
  ];
  const changes = () => workspace.pendingChanges.map(({ change }) => change);

  /**
   * Lists each change with its problems, and returns the problems that belong to no change.
   * @param {Problem[]} problems
   */
  function renderChanges(problems) {
    const items = workspace.pendingChanges.map((pendingChange, index) => {
      const ownProblems = problems.filter((problem) => problem.index === index);
      const remove = button(t("remove"), () => removeChange(pendingChange), {
        "aria-label": `${t("remove")}: ${pendingChange.label}`,
      });
      const notes = ownProblems.map((problem) =>
        h("p", { class: "problem", role: "alert" }, renderProblem(problem)),
      );
      return h("li", {}, h("div", {}, h("span", {}, pendingChange.label), remove), ...notes);
    });
    replaceContent(list, ...items);
    return problems.filter((problem) => typeof problem.index !== "number");
  }

  /** @param {import("../workspace.js").PendingChange} pendingChange */
  function removeChange(pendingChange) {
    workspace.setPendingChanges(
      workspace.pendingChanges.filter((other) => other !== pendingChange),
    );
    if (workspace.pendingChanges.length === 0) dialog.close();
    else refreshPreview();
  }

  function refreshPreview() {
    renderChanges([]);
    preview.clear();
    dialog.runOrQueue(async () => renderChanges(await preview.show(changes())));
  }

  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t("changeSetTitle"),
    body: [field(t("reason"), reason, t("reasonHint")), list, preview.element],
    confirm: t("applyAll"),
    async submit() {
      const { isApplied, problems } = await preview.confirm(changes(), {
        dialog,
        reason: reason.value,
        successMessage: t("changeSetApplied"),
      });
      if (isApplied) workspace.setPendingChanges([]);
      return renderChanges(problems);
    },
  });
  refreshPreview();
}
