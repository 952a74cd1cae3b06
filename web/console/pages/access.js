// The access page: lists, creates and revokes grants.

import { createProblem } from "../api/error.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { fetchNames } from "../nodes/lookup.js";
import { NodeSearch } from "../nodes/search.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { bind, enumSelect, field, input } from "../ui/fields.js";
import { Form } from "../ui/form.js";
import { createLoader } from "../ui/loader.js";
import { renderWarnings } from "../ui/problems.js";
import { longTable } from "../ui/table.js";
import { showToast } from "../ui/toast.js";

/**
 * @import { GrantFieldsFragment, Role } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 */

/** @type {Role[]} */
const ROLES = ["COORDINATOR", "PEER_MENTOR", "ORG_ADMIN", "INTEGRATION"];

gql(`fragment GrantFields on Grant { id role nodeId historyFrom user { subject name } }`);

const GRANTS = gql(`query Grants($organizationId: ID!) {
  organization(id: $organizationId) { grants { ...GrantFields } }
}`);

const CREATE_GRANT = gql(`mutation CreateGrant($input: GrantCreateInput!) {
  payload: grantCreate(input: $input) { userErrors { ...ProblemFields } warnings { code message } }
}`);

const DELETE_GRANT = gql(`mutation DeleteGrant($id: ID!) {
  payload: grantDelete(id: $id) { userErrors { ...ProblemFields } }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("./index.js").Page}
 */
export function createAccessPage(workspace) {
  const list = h("div", { class: "card", tabindex: "-1" });
  async function load() {
    const grants = (await workspace.read(GRANTS, {}))?.grants ?? [];
    const nodeIds = grants.map(({ nodeId }) => nodeId);
    return { grants, names: await fetchNames(workspace, nodeIds) };
  }
  const refresh = createLoader(list, load, ({ grants, names }) => {
    const headers = [t("user"), t("role"), t("scope"), t("actions")];
    return grants.length > 0
      ? [longTable(t("grants"), headers, grants, (grant) => renderGrant(workspace, grant, names))]
      : [h("p", { class: "muted" }, t("noGrants"))];
  });
  const content = h("div", { class: "two-columns" }, createGrantForm(workspace), list);
  return { element: h("div", { class: "page" }, h("h1", {}, t("access")), content), refresh };
}

/**
 * @param {Workspace} workspace
 * @param {GrantFieldsFragment} grant
 * @param {Record<string, string>} names Of nodes, by id.
 */
function renderGrant(workspace, { id, user, role, nodeId, historyFrom }, names) {
  const label = t("revokeTitle", { role: translateValue(role), name: user.name ?? user.subject });
  return [
    user.name ? `${user.name} (${user.subject})` : user.subject,
    historyFrom > 0
      ? `${translateValue(role)} (${t("historyLimited", { revision: historyFrom })})`
      : translateValue(role),
    nodeId
      ? linkToNode({ id: nodeId, displayName: names[nodeId] ?? nodeId })
      : t("wholeOrganization"),
    button(t("revoke"), () => openRevokeDialog(workspace, id, label), {
      "aria-label": label,
      "data-key": id,
    }),
  ];
}

/** @param {Workspace} workspace */
function createGrantForm(workspace) {
  const draft = workspace.state.access;
  const subject = bind(input("subject"), draft, "subject");
  const role = bind(enumSelect("role", ROLES), draft, "role");
  const isUnscoped = workspace.hasPermissionEverywhere("MANAGE_ACCESS");
  const scope = new NodeSearch(workspace, {
    name: "nodeId",
    label: t("scope"),
    hint: t(isUnscoped ? "scopeHint" : "chooseUnit"),
    state: draft.scope,
    isSelectable: ({ permissions }) => permissions.includes("MANAGE_ACCESS"),
  });
  const form = new Form(async () => {
    // Text typed without selecting a node must not fall back to a grant on the whole organization.
    if (!draft.scope.node && (draft.scope.text.trim() || !isUnscoped))
      return [createProblem("chooseUnit", "nodeId")];
    const grant = {
      organizationId: workspace.organization.id,
      subject: draft.subject.trim(),
      role: /** @type {Role} */ (draft.role),
      nodeId: draft.scope.node?.id,
    };
    const { userErrors, warnings } = getPayload(await request(CREATE_GRANT, { input: grant }));
    if (userErrors.length > 0) return userErrors;
    subject.value = draft.subject = "";
    showToast(t("accessGranted"), ...renderWarnings(warnings));
    workspace.notifyChanged();
  });
  form.element.className = "card stack";
  form.element.append(
    h("h2", {}, t("grantAccess")),
    field(t("subject"), subject, t("subjectHint")),
    field(t("role"), role),
    scope.element,
    form.alert,
    h("div", { class: "buttons" }, h("button", { class: "button primary" }, t("grantAccess"))),
  );
  return form.element;
}

/** @type {(workspace: Workspace, id: string, title: string) => void} */
function openRevokeDialog(workspace, id, title) {
  const dialog = new Dialog({
    title,
    body: [h("p", {}, t("revokeText"))],
    confirm: t("revoke"),
    isDangerous: true,
    async submit() {
      const { userErrors } = getPayload(await request(DELETE_GRANT, { id }));
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      showToast(t("revoked"));
      workspace.notifyChanged();
    },
  });
}
