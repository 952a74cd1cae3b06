// Taking back a revision of the list, after a preview.

import { getPayload, gql, request } from "../api/graphql.js";
import { createReasonField } from "../changes/apply.js";
import { openDryRunDialog } from "../changes/dry-run-dialog.js";
import { revert } from "../changes/undo.js";
import { t } from "../i18n.js";

const DRY_RUN = gql(`mutation RevertDryRun($organizationId: ID!, $revision: Int!) {
  payload: revisionRevert(organizationId: $organizationId, revision: $revision, dryRun: true) {
    ...Outcome
  }
}`);

/** @type {(workspace: import("../workspace.js").Workspace, revision: number) => void} */
export function openUndoDialog(workspace, revision) {
  const [organizationId, reason] = [workspace.organization.id, createReasonField()];
  openDryRunDialog(workspace, {
    title: t("undoTitle", { revision: String(revision) }),
    text: t("undoText"),
    field: reason.element,
    confirm: t("undo"),
    successMessage: t("undone"),
    undoLabel: "redo",
    dryRun: async () => getPayload(await request(DRY_RUN, { organizationId, revision })),
    store: () => revert(workspace, revision, reason.read()),
  });
}
