// Archiving units, making one active again, and deleting one.

import { t } from "../i18n.js";
import { navigate } from "../route.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { applyAtOnce, applyChanges, createAddToSetButton, createReasonField } from "./apply.js";
import { openPreviewDialog } from "./preview-dialog.js";
import { nameUnits } from "./subject.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @import { Unit } from "./subject.js"
 */

const CODES_SUGGESTING_ARCHIVE = [
  "DELETE_REQUIRES_NO_CHILDREN",
  "NODE_HAS_ACTIVITIES",
  "NODE_HAS_AFFILIATES",
];

/**
 * @param {Workspace} workspace
 * @param {Unit[]} units
 * @param {{ reason?: string, onDone?: () => void }} [options]
 */
export function archiveUnits(workspace, units, options) {
  const name = nameUnits(units);
  const changes = units.map(({ id }) => ({ archive: { id } }));
  openPreviewDialog(workspace, {
    ...options,
    title: t("archiveTitle", { name }),
    body: [h("p", {}, t("archiveText"))],
    confirm: t("archive"),
    successMessage: t("archived", { name }),
    read: () => ({ changes, label: ["archiveTitle", { name }] }),
  });
}

/** @type {(workspace: Workspace, unit: Unit) => Promise<unknown>} */
export function restoreUnit(workspace, { id, displayName: name }) {
  const successMessage = t("restored", { name });
  return applyAtOnce(workspace, [{ update: { id, status: "ACTIVE" } }], { successMessage });
}

/** @type {(workspace: Workspace, unit: Unit & { status: string }) => void} */
export function deleteUnit(workspace, unit) {
  const [name, reason] = [unit.displayName, createReasonField()];
  const changes = [{ delete: { id: unit.id } }];
  function archiveInstead() {
    dialog.close();
    archiveUnits(workspace, [unit], { reason: reason.read() });
  }
  const archive = button(t("archiveInstead"), archiveInstead, {
    class: "button primary",
    hidden: "",
  });
  const addToSet = createAddToSetButton(
    workspace,
    () => dialog,
    () => ({ changes, label: ["deleteTitle", { name }], reason: reason.read() }),
  );
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t("deleteTitle", { name }),
    body: [h("p", {}, t("deleteText")), reason.element],
    confirm: t("delete"),
    isDangerous: true,
    extraButtons: [archive, addToSet],
    async submit() {
      const options = { dialog, reason: reason.read(), successMessage: t("deleted", { name }) };
      const problems = await applyChanges(workspace, changes, options);
      if (problems.length === 0) navigate({ node: unit.parentId ?? "" });
      const suggestsArchive = problems.some(({ code }) => CODES_SUGGESTING_ARCHIVE.includes(code));
      if (suggestsArchive && unit.status !== "ARCHIVED") {
        archive.hidden = false;
        archive.focus();
        dialog.confirm.hidden = true;
      }
      return problems;
    },
  });
}
