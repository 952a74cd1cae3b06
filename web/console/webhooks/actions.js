// The buttons of one webhook.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { Dialog, showResult } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { renderProblems } from "../ui/problems.js";
import { showToast } from "../ui/toast.js";
import { createUrlField, showSigningSecret } from "./create.js";
import { describeFailure } from "./failure.js";

/**
 * @import { WebhookFieldsFragment as Webhook, WebhookUpdateInput } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 */

const TEST_WEBHOOK = gql(`mutation TestWebhook($id: ID!) {
  payload: webhookTest(id: $id) { delivered error userErrors { ...ProblemFields } }
}`);

const UPDATE_WEBHOOK = gql(`mutation UpdateWebhook($input: WebhookUpdateInput!) {
  payload: webhookUpdate(input: $input) { userErrors { ...ProblemFields } }
}`);

const ROTATE_SECRET = gql(`mutation RotateSecret($id: ID!) {
  payload: webhookRotateSecret(id: $id) { secret userErrors { ...ProblemFields } }
}`);

const DELETE_WEBHOOK = gql(`mutation DeleteWebhook($id: ID!) {
  payload: webhookDelete(id: $id) { userErrors { ...ProblemFields } }
}`);

/** @type {(workspace: Workspace, webhook: Webhook) => (HTMLElement | false)[]} */
export function createActions(workspace, webhook) {
  const { id, enabled, failingSince } = webhook;
  /** @type {(label: import("../i18n.js").MessageKey, action: () => unknown, key?: string) => HTMLElement} */
  const create = (label, action, key = label) =>
    button(t(label), action, { "data-key": `${key} ${id}` });
  /** @param {boolean} enabled */
  async function setEnabled(enabled) {
    const problems = await update(workspace, { id, enabled });
    if (problems) showToast(...renderProblems(problems));
    else showToast(t(enabled ? "webhookResumed" : "webhookPaused"));
  }
  return [
    create("sendTest", () => sendTest(id)),
    enabled && failingSince !== null && create("retryNow", () => setEnabled(true)),
    create(enabled ? "turnOff" : "turnOn", () => setEnabled(!enabled), "toggle"),
    create("changeAddress", () => openAddressDialog(workspace, webhook)),
    create("newSigningSecret", () => openRotateDialog(webhook)),
    create("delete", () => openDeleteDialog(workspace, webhook)),
  ];
}

/** @param {string} id */
async function sendTest(id) {
  showToast(t("sendingTest"));
  const { delivered, error, userErrors } = getPayload(await request(TEST_WEBHOOK, { id }));
  if (delivered) return showToast(t("testDelivered"));
  showToast(t("testFailed"));
  showResult(
    t("testFailed"),
    error && h("p", {}, describeFailure(error)),
    ...renderProblems(userErrors),
  );
}

/**
 * Gives the problems, if it is refused.
 * @param {Workspace} workspace
 * @param {WebhookUpdateInput} input
 */
async function update(workspace, input) {
  const { userErrors } = getPayload(await request(UPDATE_WEBHOOK, { input }));
  workspace.notifyChanged();
  return userErrors.length > 0 ? userErrors : undefined;
}

/** @type {(workspace: Workspace, webhook: Webhook) => void} */
function openAddressDialog(workspace, webhook) {
  const url = createUrlField(webhook.url);
  const dialog = new Dialog({
    title: t("changeAddress"),
    body: [url.element],
    confirm: t("save"),
    submit: async () =>
      (await update(workspace, { id: webhook.id, url: url.read() })) ?? dialog.close(),
  });
}

/** @param {Webhook} webhook */
function openRotateDialog({ id, url }) {
  const dialog = new Dialog({
    title: t("newSigningSecret"),
    body: [h("p", { class: "webhook-url" }, url), h("p", {}, t("newSigningSecretText"))],
    confirm: t("create"),
    async submit() {
      const { secret, userErrors } = getPayload(await request(ROTATE_SECRET, { id }));
      if (!secret) return userErrors;
      dialog.close();
      await showSigningSecret(secret);
    },
  });
}

/** @type {(workspace: Workspace, webhook: Webhook) => void} */
function openDeleteDialog(workspace, { id, url }) {
  const dialog = new Dialog({
    title: t("deleteWebhook"),
    body: [h("p", { class: "webhook-url" }, url), h("p", {}, t("deleteWebhookText"))],
    confirm: t("delete"),
    isDangerous: true,
    async submit() {
      const { userErrors } = getPayload(await request(DELETE_WEBHOOK, { id }));
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      showToast(t("webhookDeleted"));
      workspace.notifyChanged();
    },
  });
}
