// Who has which role where; giving and revoking.

import { ask, PROBLEMS } from "../api.js";
import { t, word } from "../i18n.js";
import { linkTo } from "../route.js";
import { announce, button, h, loader, table } from "../ui/elements.js";
import { Dialog, field, Form, input, select } from "../ui/form.js";
import { nodeSearch } from "../ui/search.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ id: string, role: string, nodeId: string | null, user: { subject: string, name: string | null } }} Grant
 */

const ROLES = ["COORDINATOR", "PEER_MENTOR", "ORG_ADMIN", "INTEGRATION"];
const LOOKUPS_IN_A_QUERY = 500;

/**
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function accessPage(workspace) {
  const list = h("div", { class: "card", tabindex: "-1" });

  async function load() {
    /** @type {Grant[]} */
    const grants =
      (await workspace.read("grants { id role nodeId user { subject name } }"))?.grants ?? [];
    const ids = [...new Set(grants.flatMap(({ nodeId }) => nodeId ?? []))];
    /** @type {Record<string, string>} */
    const names = {};
    while (ids.length > 0) {
      const lookups = ids
        .splice(0, LOOKUPS_IN_A_QUERY)
        .map((id, at) => `n${at}: orgNode(id: "${id}") { id displayName }`);
      for (const node of Object.values(await workspace.read(lookups.join(" "))))
        if (node) names[node.id] = node.displayName;
    }
    return { grants, names };
  }

  const refresh = loader(list, load, ({ grants, names }) => {
    const rows = grants.map((grant) => {
      const { user, role, nodeId } = grant;
      const label = t("revokeTitle", { role: word(role), name: user.name ?? user.subject });
      return [
        user.name ? `${user.name} (${user.subject})` : user.subject,
        word(role),
        nodeId
          ? h("a", { href: linkTo({ page: "tree", node: nodeId }) }, names[nodeId] ?? nodeId)
          : t("wholeOrganization"),
        button(t("revoke"), () => revoke(workspace, grant, label), {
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
  const content = h("div", { class: "halves" }, grantForm(workspace), list);
  return { element: h("div", { class: "page" }, h("h1", {}, t("access")), content), refresh };
}

/** @param {Workspace} workspace */
function grantForm(workspace) {
  const [subject, role] = [
    input("subject"),
    select(
      "role",
      ROLES.map((name) => [name, word(name)]),
    ),
  ];
  const isUnscoped = workspace.may("change", "/");
  /** @type {string | null} */
  let nodeId = null;
  const scope = nodeSearch(workspace, {
    name: "nodeId",
    label: t("scope"),
    hint: t(isUnscoped ? "scopeHint" : "chooseUnit"),
    allows: ({ path }) => workspace.may("change", path),
    onChoice: (node) => (nodeId = node?.id ?? null),
  });
  const form = new Form(async () => {
    // A name that was typed but not chosen must never widen to the whole organization.
    if (!nodeId && (scope.box.value.trim() || !isUnscoped))
      return [{ code: "chooseUnit", message: "", field: "nodeId" }];
    const grant = {
      organizationId: workspace.organization.id,
      subject: subject.value.trim(),
      role: role.value,
      nodeId,
    };
    const query = `mutation ($grant: GrantCreateInput!) { payload: grantCreate(input: $grant) { ${PROBLEMS} } }`;
    const { payload } = await ask(query, { grant });
    if (payload.userErrors.length > 0) return payload.userErrors;
    subject.value = "";
    announce(t("given"));
    workspace.announceChange();
  });
  form.element.className = "card stack";
  form.element.append(
    h("h2", {}, t("give")),
    field(t("subject"), subject, t("subjectHint")),
    field(t("role"), role),
    scope.element,
    form.alert,
    h("div", { class: "buttons" }, h("button", { class: "button primary" }, t("give"))),
  );
  return form.element;
}

/** @type {(workspace: Workspace, grant: Grant, title: string) => void} */
function revoke(workspace, { id }, title) {
  const dialog = new Dialog({
    title,
    body: [h("p", {}, t("revokeText"))],
    confirm: t("revoke"),
    async submit() {
      const { payload } = await ask(
        `mutation ($id: ID!) { payload: grantDelete(id: $id) { ${PROBLEMS} } }`,
        { id },
      );
      if (payload.userErrors.length > 0) return payload.userErrors;
      dialog.close();
      announce(t("revoked"));
      workspace.announceChange();
    },
  });
  dialog.confirm.classList.add("danger");
}
