// The view of the invitations that are still open.

import { getPayload, gql, request } from "../api/graphql.js";
import { formatTime, t, translateValue } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { longTable } from "../ui/table.js";
import { openInviteManyDialog } from "./invite-many.js";
import { createRevokeButton } from "./revoke.js";
import { renderScope } from "./terms.js";

gql(
  `fragment InvitationFields on Invitation { id role nodeId withAffiliates note expiresAt orgNode { id displayName } }`,
);

const INVITATIONS = gql(`query Invitations($organizationId: ID!) {
  organization(id: $organizationId) { invitations { ...InvitationFields } }
}`);

const REVOKE_INVITATION = gql(`mutation RevokeInvitation($id: ID!) {
  payload: invitationRevoke(id: $id) { userErrors { ...ProblemFields } }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createInvitationsView(workspace) {
  /** @param {import("#graphql").InvitationFieldsFragment} invitation */
  function renderRow(invitation) {
    const { id, note, orgNode } = invitation;
    const title = t("revokeInvitation", {
      name: note ?? orgNode?.displayName ?? t("wholeOrganization"),
    });
    return [
      renderScope(invitation),
      translateValue(invitation.role),
      note,
      formatTime(invitation.expiresAt),
      createRevokeButton(workspace, { id, title }, async () =>
        getPayload(await request(REVOKE_INVITATION, { id })),
      ),
    ];
  }
  const list = h("div", { class: "card access-table", tabindex: "-1" });
  const headers = [t("scope"), t("role"), t("inviteNote"), t("ends"), t("actions")];
  const { compare } = new Intl.Collator(document.documentElement.lang);
  const refresh = createLoader(
    list,
    async () => (await workspace.read(INVITATIONS, {}))?.invitations ?? [],
    (open) => {
      open.sort((one, other) =>
        compare(one.orgNode?.displayName ?? "", other.orgNode?.displayName ?? ""),
      );
      return open.length > 0
        ? [longTable(t("openInvitations", { count: open.length }), headers, open, renderRow)]
        : [h("p", { role: "status" }, t("noInvitations"))];
    },
  );
  return {
    content: [list],
    actions: [button(t("inviteMany"), () => openInviteManyDialog(workspace))],
    refresh,
  };
}
