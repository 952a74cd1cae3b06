// Sends changes to the server, or adds one to the pending change set.

import { queryGraphql, USER_ERROR_FIELDS } from "../api.js";
import { t } from "../i18n.js";
import { button, renderWarnings, showToast } from "../ui/elements.js";

/**
 * @import { Problem } from "../api.js"
 * @import { PendingChange, Workspace } from "../workspace.js"
 * @import { Dialog } from "../ui/form.js"
 */

/**
 * @param {Workspace} workspace
 * @param {Record<string, any>[]} changes
 * @param {{ fields?: string, dryRun?: boolean, reason?: string, expectedRevision?: number }} [options]
 * @returns {Promise<{ userErrors: Problem[], warnings: Problem[], [field: string]: any }>}
 */
export async function sendChanges(
  workspace,
  changes,
  { fields = "", dryRun = false, reason, expectedRevision } = {},
) {
  const { payload } = await queryGraphql(
    `mutation ($id: ID!, $changes: [ChangeInput!]!, $dryRun: Boolean!, $reason: String, $expectedRevision: Int) {
      payload: changesApply(organizationId: $id, changes: $changes, dryRun: $dryRun, reason: $reason,
        expectedRevision: $expectedRevision) { ${USER_ERROR_FIELDS} warnings { code message } ${fields} }
    }`,
    { id: workspace.organization.id, changes, dryRun, reason: reason || null, expectedRevision },
  );
  return payload;
}

/**
 * On success, also closes the dialog and shows `successMessage`.
 * @param {Workspace} workspace
 * @param {Record<string, any>[]} changes
 * @param {{ successMessage: string, dialog?: Dialog, reason?: string, expectedRevision?: number }} options
 * @returns {Promise<Problem[]>} Empty on success.
 */
export async function applyChanges(workspace, changes, { successMessage, dialog, ...options }) {
  const { userErrors, warnings } = await sendChanges(workspace, changes, options);
  if (userErrors.length > 0) return userErrors;
  dialog?.close();
  showToast(successMessage, ...renderWarnings(warnings));
  workspace.notifyChanged();
  return [];
}

/**
 * @param {Workspace} workspace
 * @param {() => Dialog} getDialog
 * @param {() => PendingChange | Problem[]} readChange The dialog's change, or what is wrong with it.
 */
export function createAddToSetButton(workspace, getDialog, readChange) {
  return button(t("addToSet"), () =>
    getDialog().run(() => {
      const pendingChange = readChange();
      if (Array.isArray(pendingChange)) return pendingChange;
      getDialog().close();
      workspace.setPendingChanges([...workspace.pendingChanges, pendingChange]);
      return showToast(t("addedToSet"));
    }),
  );
}
