// The page that an invitation's link opens: what it is for, and the button that accepts it.

import { TabValue, takeFromFragment } from "../../shared/storage.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { formatTime, t, translateValue } from "../i18n.js";
import { linkTo } from "../route.js";
import { button, h, renderProperties } from "../ui/elements.js";
import { Form } from "../ui/form.js";
import { fetchViewer } from "../workspace.js";
import { addAffiliates } from "./terms.js";

/** It waits here while the user signs in at the provider. */
const pending = new TabValue("orgtree.invitation");

const INVITATION = gql(`query Invitation($secret: String!) {
  invitation(secret: $secret) {
    organizationId organizationName role nodeId nodeName withAffiliates invitedBy grantExpiresAt
    isOwn isAccepted
  }
}`);

const ACCEPT = gql(`mutation AcceptInvitation($secret: String!) {
  payload: invitationAccept(secret: $secret) { userErrors { ...ProblemFields } }
}`);

export const hasPendingInvitation = () => pending.get() !== null;

/** A mail program may have taken the end of the sentence into the link. */
export function takeInvitationFromUrl() {
  const found = takeFromFragment("invitation");
  if (found) pending.set(/\w+/.exec(found)?.[0] ?? found);
}

/**
 * @param {import("../workspace.js").Viewer} viewer
 * @param {() => unknown} onDone Called once the invitation is accepted or put aside.
 */
export async function createInvitationPage({ user }, onDone) {
  const secret = pending.get() ?? "";
  const { invitation } = await request(INVITATION, { secret });
  function leave() {
    pending.set(null);
    onDone();
  }
  if (!invitation) {
    const problem = h("p", { class: "problem", role: "alert" }, t("invitationInvalid"));
    return h(
      "div",
      { class: "card narrow stack" },
      h("h1", {}, t("invitation")),
      problem,
      button(t("goOn"), leave),
    );
  }

  const { organizationId, organizationName, nodeId, nodeName, grantExpiresAt, isAccepted } =
    invitation;
  const form = new Form(async () => {
    const { userErrors } = getPayload(await request(ACCEPT, { secret }));
    if (userErrors.length > 0) return userErrors;
    const slug = (await fetchViewer()).organizations.find(({ id }) => id === organizationId)?.slug;
    history.replaceState(
      null,
      "",
      linkTo({ slug, page: "tree", node: (nodeName && nodeId) || "" }),
    );
    leave();
  });
  const scope = addAffiliates(nodeName ?? t("inactiveUnit"), invitation.withAffiliates);
  const facts = renderProperties([
    [t("role"), translateValue(invitation.role)],
    [t("scope"), nodeId ? scope : t("wholeOrganization")],
    [t("invitedBy"), invitation.invitedBy],
    [t("ends"), grantExpiresAt && formatTime(grantExpiresAt)],
    [t("signedInAs"), user.name ?? user.subject],
  ]);
  const accept = h(
    "button",
    { class: "button primary" },
    t(isAccepted ? "goOn" : "acceptInvitation"),
  );
  form.actionButtons = [accept];
  form.element.className = "card narrow stack";
  form.element.append(
    h("h1", {}, t("invitationTo", { name: organizationName })),
    facts,
    h(
      "p",
      { class: invitation.isOwn ? "notice" : "hint" },
      t(isAccepted ? "alreadyAccepted" : invitation.isOwn ? "ownInvitation" : "acceptText"),
    ),
    form.alert,
    h("div", { class: "buttons" }, accept, !isAccepted && button(t("notNow"), leave)),
  );
  return form.element;
}
