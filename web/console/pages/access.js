// The access page: lists, creates and revokes grants.

import { queryGraphql, USER_ERROR_FIELDS } from "../api.js";
import { t, translateValue } from "../i18n.js";
import { linkTo } from "../route.js";
import { button, createLoader, h, renderWarnings, showToast, table } from "../ui/elements.js";
import { Dialog, field, Form, input, select } from "../ui/form.js";
import { createNodeSearch } from "../ui/search.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ id: string, role: string, nodeId: string | null, historyFrom: number, user: { subject: string, name: string | null } }} Grant
 */

const ROLES = ["COORDINATOR", "PEER_MENTOR", "ORG_ADMIN", "INTEGRATION"];
const MAX_LOOKUPS_PER_QUERY = 500;

/**
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function createAccessPage(workspace) {
  const list = h("div", { class: "card", tabindex: "-1" });

  async function load() {
    /** @type {Grant[]} */
    const grants =
      (await workspace.read("grants { id role nodeId historyFrom user { subject name } }"))
        ?.grants ?? [];
    const ids = [...new Set(grants.flatMap(({ nodeId }) => nodeId ?? []))];
    /** @type {Record<string, string>} */
    const names = {};
    while (ids.length > 0) {
      const lookups = ids
        .splice(0, MAX_LOOKUPS_PER_QUERY)
        .map((id, index) => `n${index}: orgNode(id: "${id}") { id displayName }`);
      for (const node of Object.values(await workspace.read(lookups.join(" "))))
        if (node) names[node.id] = node.displayName;
    }
    return { grants, names };
  }

  const refresh = createLoader(list, load, ({ grants, names }) => {
    const rows = grants.map((grant) => {
      const { user, role, nodeId, historyFrom } = grant;
      const label = t("revokeTitle", {
        role: translateValue(role),
        name: user.name ?? user.subject,
      });
      return [
        user.name ? `${user.name} (${user.subject})` : user.subject,
        historyFrom > 0
          ? `${translateValue(role)} (${t("historyLimited", { revision: historyFrom })})`
          : translateValue(role),
        nodeId
          ? h("a", { href: linkTo({ page: "tree", node: nodeId }) }, names[nodeId] ?? nodeId)
          : t("wholeOrganization"),
        button(t("revoke"), () => openRevokeDialog(workspace, grant, label), {
          "aria-label": label,
          "data-key": grant.id,
        }),
      ];
    });
    const headers = [t("user"), t("role"), t("scope"), t("actions")];
    return [
      rows.length ? table(t("grants"), headers, rows) : h("p", { class: "muted" }, t("noGrants")),
    ];
  });
  const content = h("div", { class: "two-columns" }, createGrantForm(workspace), list);
  return { element: h("div", { class: "page" }, h("h1", {}, t("access")), content), refresh };
}

/** @param {Workspace} workspace */
function createGrantForm(workspace) {
  const [subject, role] = [
    input("subject"),
    select(
      "role",
      ROLES.map((name) => [name, translateValue(name)]),
    ),
  ];
  const isUnscoped = workspace.hasPermissionEverywhere("MANAGE_ACCESS");
  /** @type {string | null} */
  let nodeId = null;
  const scope = createNodeSearch(workspace, {
    name: "nodeId",
    label: t("scope"),
    hint: t(isUnscoped ? "scopeHint" : "chooseUnit"),
    isSelectable: ({ permissions }) => permissions.includes("MANAGE_ACCESS"),
    onSelect: (node) => (nodeId = node?.id ?? null),
  });
  const form = new Form(async () => {
    // Text typed without selecting a node must not fall back to a grant on the whole organization.
    if (!nodeId && (scope.input.value.trim() || !isUnscoped))
      return [{ code: "chooseUnit", message: "", field: "nodeId" }];
    const grant = {
      organizationId: workspace.organization.id,
      subject: subject.value.trim(),
      role: role.value,
      nodeId,
    };
    const query = `mutation ($grant: GrantCreateInput!) {
      payload: grantCreate(input: $grant) { ${USER_ERROR_FIELDS} warnings { code message } }
    }`;
    const { payload } = await queryGraphql(query, { grant });
    if (payload.userErrors.length > 0) return payload.userErrors;
    subject.value = "";
    showToast(t("accessGranted"), ...renderWarnings(payload.warnings));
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

/** @type {(workspace: Workspace, grant: Grant, title: string) => void} */
function openRevokeDialog(workspace, { id }, title) {
  const dialog = new Dialog({
    title,
    body: [h("p", {}, t("revokeText"))],
    confirm: t("revoke"),
    async submit() {
      const { payload } = await queryGraphql(
        `mutation ($id: ID!) { payload: grantDelete(id: $id) { ${USER_ERROR_FIELDS} } }`,
        { id },
      );
      if (payload.userErrors.length > 0) return payload.userErrors;
      dialog.close();
      showToast(t("revoked"));
      workspace.notifyChanged();
    },
  });
  dialog.confirm.classList.add("danger");
}
