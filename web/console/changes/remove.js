// Archiving a node, making it active again, and deleting it.

import { t } from "../i18n.js";
import { navigate } from "../route.js";
import { button, h, renderProblem, showToast } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { applyChanges, createAddToSetButton } from "./apply.js";

/**
 * @import { OrgNode } from "../tree/details.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {(workspace: Workspace, node: OrgNode) => void} Action
 */

const CODES_SUGGESTING_ARCHIVE = ["DELETE_REQUIRES_NO_CHILDREN", "NODE_HAS_ACTIVITIES"];

/** @type {Action} */
export function archiveNode(workspace, { id, displayName: name }) {
  const [change, label, reason] = [
    { archive: { id } },
    t("archiveTitle", { name }),
    input("reason"),
  ];
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: label,
    body: [h("p", {}, t("archiveText")), field(t("reason"), reason, t("reasonHint"))],
    confirm: t("archive"),
    extraButtons: [
      createAddToSetButton(
        workspace,
        () => dialog,
        () => ({ change, label }),
      ),
    ],
    submit: () =>
      applyChanges(workspace, [change], {
        dialog,
        reason: reason.value,
        successMessage: t("archived", { name }),
      }),
  });
}

/** @type {(workspace: Workspace, node: OrgNode) => Promise<void>} */
export async function restoreNode(workspace, { id, displayName: name }) {
  const [problem] = await applyChanges(workspace, [{ update: { id, status: "ACTIVE" } }], {
    successMessage: t("restored", { name }),
  });
  if (problem) showToast(renderProblem(problem));
}

/** @type {Action} */
export function deleteNode(workspace, { id, parentId, status, displayName: name }) {
  const [change, label, reason] = [{ delete: { id } }, t("deleteTitle", { name }), input("reason")];
  const archive = () =>
    applyChanges(workspace, [{ archive: { id } }], {
      dialog,
      reason: reason.value,
      successMessage: t("archived", { name }),
    });
  const archiveButton = button(t("archiveInstead"), () => dialog.run(archive), {
    class: "button primary",
    hidden: "",
  });
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: label,
    body: [h("p", {}, t("deleteText")), field(t("reason"), reason, t("reasonHint"))],
    confirm: t("delete"),
    extraButtons: [
      archiveButton,
      createAddToSetButton(
        workspace,
        () => dialog,
        () => ({ change, label }),
      ),
    ],
    async submit() {
      const problems = await applyChanges(workspace, [change], {
        dialog,
        reason: reason.value,
        successMessage: t("deleted", { name }),
      });
      if (problems.length === 0) navigate({ node: parentId ?? "" });
      if (
        status !== "ARCHIVED" &&
        problems.some(({ code }) => CODES_SUGGESTING_ARCHIVE.includes(code))
      ) {
        archiveButton.hidden = false;
        archiveButton.focus();
        dialog.confirm.hidden = true;
      }
      return problems;
    },
  });
  dialog.confirm.classList.add("danger");
}
