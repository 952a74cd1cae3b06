// Telling that a change is stored, with a button that takes it back.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { explainProblems } from "../nodes/problems.js";
import { showResult } from "../ui/dialog.js";
import { button } from "../ui/elements.js";
import { renderProblems, renderWarnings } from "../ui/problems.js";
import { addToastButton, showToast } from "../ui/toast.js";

/**
 * @import { StoredFragment } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @typedef {"undo" | "redo"} Label
 */

gql(`fragment Stored on ChangePayload {
  userErrors { ...ProblemFields }
  warnings { code message }
  diffCount
  organization { revision }
}`);

const REVERT = gql(`mutation Revert($organizationId: ID!, $revision: Int!, $reason: String) {
  payload: revisionRevert(organizationId: $organizationId, revision: $revision, reason: $reason) {
    ...Stored
  }
}`);

/**
 * @param {Workspace} workspace
 * @param {StoredFragment} stored
 * @param {string} message
 * @param {Label | null} [label] Null for no button.
 */
export function reportStored(workspace, stored, message, label = "undo") {
  const { warnings, diffCount, organization } = stored;
  showToast(message, ...renderWarnings(warnings));
  // Changes that changed nothing made no revision, so the latest is someone else's.
  if (label && organization && diffCount > 0) offerUndo(workspace, organization.revision, label);
  workspace.notifyChanged();
}

/**
 * Adds the button to the toast that is shown.
 * @type {(workspace: Workspace, revision: number, label?: Label) => void}
 */
export function offerUndo(workspace, revision, label = "undo") {
  async function undo() {
    control.ariaDisabled = "true";
    const stored = await revert(workspace, revision, "");
    if (stored.userErrors.length === 0) {
      const isUndo = label === "undo";
      return reportStored(
        workspace,
        stored,
        t(isUndo ? "undone" : "redone"),
        isUndo ? "redo" : "undo",
      );
    }
    const problems = await explainProblems(workspace, stored.userErrors);
    showToast();
    showResult(t("notUndone"), ...renderProblems(problems, { class: "problem" }));
  }
  const control = button(t(label), undo);
  addToastButton(control, label === "undo");
}

/** @type {(workspace: Workspace, revision: number, reason: string) => Promise<StoredFragment>} */
export async function revert(workspace, revision, reason) {
  const variables = {
    organizationId: workspace.organization.id,
    revision,
    reason: reason || t("undoReason", { revision: String(revision) }),
  };
  return getPayload(await request(REVERT, variables));
}
