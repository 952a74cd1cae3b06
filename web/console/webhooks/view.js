// The view of the webhooks: how each is doing, and what can be done with it.

import { renderScope } from "../access/terms.js";
import { getActorName } from "../access/users.js";
import { gql } from "../api/graphql.js";
import { formatNumber, formatTime, t, translateValue } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import { button, h, renderProperties } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { createActions } from "./actions.js";
import { openCreateDialog } from "./create.js";
import { describeFailure } from "./failure.js";

/** @import { WebhookFieldsFragment as Webhook } from "#graphql" */

/** A delivery makes no revision, so the subscription does not tell of it. */
const REFRESH_MS = 3000;
/** The server counts no further. */
const MAX_BACKLOG = 10_000;

gql(`fragment WebhookFields on Webhook {
  id url subtree kinds enabled backlog failingSince lastError nextAttemptAt lastDeliveredAt
  createdBy { ...UserName }
}`);

const WEBHOOKS = gql(`query Webhooks($organizationId: ID!) {
  organization(id: $organizationId) { webhooks { ...WebhookFields } }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createWebhooksView(workspace) {
  async function load() {
    const webhooks = (await workspace.read(WEBHOOKS, {}))?.webhooks ?? [];
    return {
      webhooks,
      names: await fetchNames(
        workspace,
        webhooks.map(({ subtree }) => subtree),
      ),
    };
  }
  const list = h("div", { class: "stack", tabindex: "-1" });
  const reload = createLoader(list, load, ({ webhooks, names }) =>
    webhooks.length > 0
      ? webhooks.map((webhook) => renderCard(workspace, webhook, names))
      : [h("p", { class: "card", role: "status" }, t("noWebhooks"))],
  );
  let timer = 0;
  async function refresh() {
    await reload();
    clearTimeout(timer);
    // A tab that is shown again refreshes its page.
    timer = setTimeout(() => list.isConnected && !document.hidden && refresh(), REFRESH_MS);
  }
  return {
    content: [h("p", { class: "lead" }, t("webhooksText")), list],
    actions: [button(t("newWebhook"), () => openCreateDialog(workspace))],
    refresh,
  };
}

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Webhook} webhook
 * @param {Record<string, string>} names Of the nodes, by id.
 */
function renderCard(workspace, webhook, names) {
  const { url, subtree, kinds, lastError, failingSince, nextAttemptAt, lastDeliveredAt } = webhook;
  const [backlog, displayName] = [webhook.backlog ?? 0, subtree && names[subtree]];
  const orgNode = subtree && displayName ? { id: subtree, displayName } : null;
  const properties = renderProperties([
    [t("status"), renderState(webhook)],
    [
      t("backlog"),
      backlog < MAX_BACKLOG ? formatNumber(backlog) : t("atLeast", { count: backlog }),
    ],
    [t("lastDelivery"), lastDeliveredAt ? formatTime(lastDeliveredAt) : t("never")],
    [t("lastError"), lastError && describeFailure(lastError)],
    [t("failingSince"), failingSince && formatTime(failingSince)],
    [t("nextAttempt"), nextAttemptAt && formatTime(nextAttemptAt)],
    [t("scope"), renderScope({ nodeId: subtree, orgNode })],
    [t("changeKinds"), kinds?.map(translateValue).join(", ")],
    [t("madeBy"), getActorName(webhook.createdBy)],
  ]);
  const actions = h("div", { class: "buttons" }, ...createActions(workspace, webhook));
  return h("section", { class: "card stack webhook" }, h("h2", {}, url), properties, actions);
}

/** @param {Webhook} webhook */
function renderState({ enabled, failingSince }) {
  if (!enabled) return h("span", { class: "badge" }, t("webhookOff"));
  return failingSince
    ? h("span", { class: "badge warning" }, t("webhookFailing"))
    : h("span", { class: "badge accent" }, t("webhookOn"));
}
