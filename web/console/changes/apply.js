// Sending changes, and putting one aside for a set.

import { ask, PROBLEMS } from "../api.js";
import { t } from "../i18n.js";
import { announce, button, explain } from "../ui/elements.js";

/**
 * @import { Problem } from "../api.js"
 * @import { Planned, Workspace } from "../workspace.js"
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
  const { payload } = await ask(
    `mutation ($id: ID!, $changes: [ChangeInput!]!, $dryRun: Boolean!, $reason: String, $expectedRevision: Int) {
      payload: changesApply(organizationId: $id, changes: $changes, dryRun: $dryRun, reason: $reason,
        expectedRevision: $expectedRevision) { ${PROBLEMS} warnings { code message } ${fields} }
    }`,
    { id: workspace.organization.id, changes, dryRun, reason: reason || null, expectedRevision },
  );
  return payload;
}

/**
 * Stores the changes, closes the dialog and says `done`.
 * @param {Workspace} workspace
 * @param {Record<string, any>[]} changes
 * @param {{ done: string, dialog?: Dialog, reason?: string, expectedRevision?: number }} options
 * @returns {Promise<Problem[]>} Why they were refused.
 */
export async function store(workspace, changes, { done, dialog, ...options }) {
  const { userErrors, warnings } = await sendChanges(workspace, changes, options);
  if (userErrors.length > 0) return userErrors;
  dialog?.close();
  announce(done, ...warnings.flatMap((warning) => [" ", explain(warning)]));
  workspace.announceChange();
  return [];
}

/**
 * @param {Workspace} workspace
 * @param {() => Dialog} dialog
 * @param {() => Planned | Problem[]} read The dialog's change, or what is wrong with it.
 */
export function addToSetButton(workspace, dialog, read) {
  return button(t("addToSet"), () =>
    dialog().run(() => {
      const planned = read();
      if (Array.isArray(planned)) return planned;
      dialog().close();
      workspace.plan([...workspace.planned, planned]);
      return announce(t("addedToSet"));
    }),
  );
}
