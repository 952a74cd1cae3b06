// The dialog that creates a webhook.

import { showSecret } from "../access/secret.js";
import { ScopeField } from "../access/terms.js";
import { createProblem } from "../api/error.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { Dialog } from "../ui/dialog.js";
import { checkboxField, choiceGroup, field, input, toChoices } from "../ui/fields.js";

/** @type {import("#graphql").ChangeKind[]} */
const KINDS = ["CREATED", "UPDATED", "MOVED", "PATH_CHANGED", "DELETED"];

const FIRST_CURSOR = gql(`query FirstCursor($organizationId: ID!) {
  organization(id: $organizationId) { asOf(revision: 0) { cursor } }
}`);

const CREATE_WEBHOOK = gql(`mutation CreateWebhook($input: WebhookCreateInput!) {
  payload: webhookCreate(input: $input) { secret userErrors { ...ProblemFields } }
}`);

export function createUrlField(value = "") {
  const control = input("url", value, { inputmode: "url", spellcheck: "false" });
  return {
    element: field(t("address"), control, t("webhookUrlHint")),
    read: () => control.value.trim(),
  };
}

/** @param {string} secret */
export function showSigningSecret(secret) {
  const texts = {
    title: t("signingSecretReady"),
    label: t("signingSecret"),
    hint: t("signingSecretHint"),
  };
  return showSecret(texts, secret);
}

/** @param {import("../workspace.js").Workspace} workspace */
export function openCreateDialog(workspace) {
  const [url, scope] = [createUrlField(), new ScopeField(workspace)];
  const kindGroup = choiceGroup(t("changeKinds"), "checkbox", "kinds", toChoices(KINDS));
  const boxes = [...kindGroup.querySelectorAll("input")];
  for (const box of boxes) box.checked = true;
  const withHistory = input("withHistory", "", { type: "checkbox" });
  const dialog = new Dialog({
    title: t("newWebhook"),
    body: [url.element, scope.element, kindGroup, checkboxField(t("sendHistory"), withHistory)],
    confirm: t("create"),
    async submit() {
      const kinds = KINDS.filter((_, index) => boxes[index]?.checked);
      const problems =
        kinds.length > 0 ? scope.findProblems() : [createProblem("chooseChangeKind")];
      if (problems) return problems;
      const values = {
        organizationId: workspace.organization.id,
        url: url.read(),
        subtree: scope.node?.id,
        kinds: kinds.length < KINDS.length ? kinds : null,
        after: withHistory.checked ? (await workspace.read(FIRST_CURSOR, {}))?.asOf?.cursor : null,
      };
      const { secret, userErrors } = getPayload(await request(CREATE_WEBHOOK, { input: values }));
      if (!secret) return userErrors;
      dialog.close();
      workspace.notifyChanged();
      await showSigningSecret(secret);
    },
  });
}
