// Sends changes to the server, or adds them to the set of changes.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { button } from "../ui/elements.js";
import { field, input } from "../ui/fields.js";
import { renderProblem } from "../ui/problems.js";
import { showToast } from "../ui/toast.js";
import { reportStored } from "./undo.js";

/**
 * @import { ChangeInput } from "#graphql"
 * @import { Problem } from "../api/error.js"
 * @import { Dialog } from "../ui/dialog.js"
 * @import { Workspace } from "../workspace.js"
 *
 * @typedef {object} ApplyOptions
 * @property {string} successMessage
 * @property {Dialog} [dialog]
 * @property {string} [reason]
 * @property {number} [expectedRevision]
 * @property {boolean} [isOneOfSeveral] No undo is offered, since it would take back only this batch.
 */

const APPLY = gql(`mutation Apply(
  $organizationId: ID!, $changes: [ChangeInput!]!, $reason: String, $expectedRevision: Int
) {
  payload: changesApply(
    organizationId: $organizationId, changes: $changes, reason: $reason, expectedRevision: $expectedRevision
  ) {
    ...Stored
  }
}`);

/**
 * On success, also closes the dialog and shows `successMessage` with a button that undoes it.
 * @param {Workspace} workspace
 * @param {ChangeInput[]} changes
 * @param {ApplyOptions} options
 * @returns {Promise<Problem[]>} Empty on success.
 */
export async function applyChanges(workspace, changes, options) {
  const { successMessage, dialog, reason, expectedRevision, isOneOfSeveral } = options;
  const organizationId = workspace.organization.id;
  const variables = { organizationId, changes, reason: reason?.trim() || null, expectedRevision };
  const stored = getPayload(await request(APPLY, variables));
  if (stored.userErrors.length > 0) return stored.userErrors;
  dialog?.close();
  reportStored(workspace, stored, successMessage, isOneOfSeveral ? null : "undo");
  return [];
}

/**
 * For a button that has no dialog: a refusal is shown as a toast.
 * @type {(...parameters: Parameters<typeof applyChanges>) => Promise<boolean>} True on success.
 */
export async function applyAtOnce(workspace, changes, options) {
  const [problem] = await applyChanges(workspace, changes, options);
  if (problem) showToast(renderProblem(problem));
  return !problem;
}

/** @param {import("../ui/fields.js").Control} [control] */
export function createReasonField(control = input("reason")) {
  return {
    element: field(t("reason"), control, t("reasonHint")),
    read: () => control.value.trim(),
  };
}

/**
 * @param {Workspace} workspace
 * @param {() => Dialog} getDialog
 * @param {() => import("./change-set.js").Entry | Problem[]} readEntry Or what is wrong with it.
 * @param {() => void} [onAdded]
 */
export function createAddToSetButton(workspace, getDialog, readEntry, onAdded) {
  const add = () => addToSet(workspace, getDialog(), readEntry(), onAdded);
  return button(t("addToSet"), () => getDialog().run(add));
}

/**
 * @param {Workspace} workspace
 * @param {Dialog} dialog
 * @param {import("./change-set.js").Entry | Problem[]} entry
 * @param {() => void} [onAdded]
 * @returns {Problem[]}
 */
export function addToSet(workspace, dialog, entry, onAdded) {
  if (Array.isArray(entry)) return entry;
  dialog.close();
  workspace.changeSet.add(entry);
  showToast(t("addedToSet"));
  onAdded?.();
  return [];
}
