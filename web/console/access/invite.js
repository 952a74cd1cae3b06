// The dialog that makes a link for one person.

import { getPayload, gql, request } from "../api/graphql.js";
import { formatTime, t } from "../i18n.js";
import { Dialog } from "../ui/dialog.js";
import { field, input, select } from "../ui/fields.js";
import { showSecret } from "./secret.js";
import { createAffiliatesField, createRoleField, ScopeField } from "./terms.js";

const LIFETIMES = [3, 14, 30, 90];
const HOUR_MS = 3_600_000;

const CREATE_INVITATION = gql(`mutation CreateInvitation($input: InvitationCreateInput!) {
  payload: invitationCreate(input: $input) {
    secret invitation { expiresAt } userErrors { ...ProblemFields }
  }
}`);

/** @param {string} secret */
export const linkToInvitation = (secret) =>
  `${location.origin}${location.pathname}#invitation=${secret}`;

export function createLifetimeField() {
  const choices = LIFETIMES.map((count) => [String(count), t("dayCount", { count })]);
  const control = select("expiresAt", choices, "14");
  return {
    element: field(t("linkLifetime"), control),
    // An hour less, so that the longest is allowed although this clock may be ahead of the server's.
    read: () => new Date(Date.now() + (Number(control.value) * 24 - 1) * HOUR_MS).toISOString(),
  };
}

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {import("../nodes/lookup.js").Choice | null} [node]
 */
export function openInviteDialog(workspace, node) {
  const [scope, role] = [new ScopeField(workspace, { node }), createRoleField("COORDINATOR")];
  const [note, lifetime] = [input("note"), createLifetimeField()];
  const affiliates = createAffiliatesField(workspace);
  const dialog = new Dialog({
    title: t("inviteTitle"),
    body: [
      scope.element,
      affiliates.element,
      role.element,
      field(t("inviteNote"), note, t("inviteNoteHint")),
      lifetime.element,
    ],
    confirm: t("createLink"),
    async submit() {
      const problems = scope.findProblems();
      if (problems) return problems;
      const values = {
        organizationId: workspace.organization.id,
        role: role.read(),
        nodeId: scope.node?.id,
        withAffiliates: affiliates.read(),
        note: note.value,
        expiresAt: lifetime.read(),
      };
      const { secret, invitation, userErrors } = getPayload(
        await request(CREATE_INVITATION, { input: values }),
      );
      if (!secret || !invitation) return userErrors;
      dialog.close();
      workspace.notifyChanged();
      const hint = t("linkHint", { time: formatTime(invitation.expiresAt) });
      await showSecret({ title: t("linkReady"), label: t("link"), hint }, linkToInvitation(secret));
    },
  });
}
