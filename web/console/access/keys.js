// The view of the API keys: list, make and revoke them.

import { getPayload, gql, request } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { field, input } from "../ui/fields.js";
import { createLoader } from "../ui/loader.js";
import { longTable } from "../ui/table.js";
import { createRevokeButton } from "./revoke.js";
import { showSecret } from "./secret.js";
import {
  createExpiryField,
  createRoleField,
  formatTimeOrNever,
  renderScope,
  ScopeField,
} from "./terms.js";
import { getActorName } from "./users.js";

/** @import { Workspace } from "../workspace.js" */

gql(`fragment KeyFields on ApiKey {
  id name role nodeId expiresAt lastUsedAt orgNode { id displayName } createdBy { ...UserName }
}`);

const KEYS = gql(`query Keys($organizationId: ID!) {
  organization(id: $organizationId) { apiKeys { ...KeyFields } }
}`);

const CREATE_KEY = gql(`mutation CreateKey($input: ApiKeyCreateInput!) {
  payload: apiKeyCreate(input: $input) { secret userErrors { ...ProblemFields } }
}`);

const REVOKE_KEY = gql(`mutation RevokeKey($id: ID!) {
  payload: apiKeyRevoke(id: $id) { userErrors { ...ProblemFields } }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createKeysView(workspace) {
  /** @param {import("#graphql").KeyFieldsFragment} key */
  function renderRow(key) {
    const { id, name } = key;
    return [
      name,
      translateValue(key.role),
      renderScope(key),
      formatTimeOrNever(key.expiresAt),
      formatTimeOrNever(key.lastUsedAt),
      getActorName(key.createdBy),
      createRevokeButton(workspace, { id, title: t("revokeKey", { name }) }, async () =>
        getPayload(await request(REVOKE_KEY, { id })),
      ),
    ];
  }
  const list = h("div", { class: "card access-table", tabindex: "-1" });
  const headers = [
    t("name"),
    t("role"),
    t("scope"),
    t("ends"),
    t("lastUsed"),
    t("madeBy"),
    t("actions"),
  ];
  const refresh = createLoader(
    list,
    async () => (await workspace.read(KEYS, {}))?.apiKeys ?? [],
    (keys) => [
      keys.length > 0
        ? longTable(t("apiKeys"), headers, keys, renderRow)
        : h("p", { role: "status" }, t("noKeys")),
    ],
  );
  return {
    content: [list],
    actions: [button(t("newApiKey"), () => openKeyDialog(workspace))],
    refresh,
  };
}

/** @param {Workspace} workspace */
function openKeyDialog(workspace) {
  const name = input("name");
  const [role, scope, expiry] = [
    createRoleField("INTEGRATION"),
    new ScopeField(workspace),
    createExpiryField(),
  ];
  const dialog = new Dialog({
    title: t("newApiKey"),
    body: [field(t("name"), name, t("keyNameHint")), role.element, scope.element, expiry.element],
    confirm: t("create"),
    async submit() {
      const problems = scope.findProblems();
      if (problems) return problems;
      const values = {
        organizationId: workspace.organization.id,
        name: name.value,
        role: role.read(),
        nodeId: scope.node?.id,
        expiresAt: expiry.read(),
      };
      const { secret, userErrors } = getPayload(await request(CREATE_KEY, { input: values }));
      if (!secret) return userErrors;
      dialog.close();
      workspace.notifyChanged();
      await showSecret({ title: t("keyReady"), label: t("apiKey"), hint: t("keyHint") }, secret);
    },
  });
}
