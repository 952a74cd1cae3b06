// The access page. Its parameter `view` names the part that is shown.

import { t } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { createTabs } from "../ui/tabs.js";
import { createWebhooksView } from "../webhooks/view.js";
import { createErasureView } from "./erasure.js";
import { createGrantsView } from "./grants.js";
import { createInvitationsView } from "./invitations.js";
import { openInviteDialog } from "./invite.js";
import { createKeysView } from "./keys.js";
import { createLogView } from "./log.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createAccessPage(workspace) {
  const isUnscoped = workspace.hasPermissionEverywhere("MANAGE_ACCESS");
  const { nav, actions, content, refresh, getSubject } = createTabs(workspace, "access", [
    { name: "", label: "people", create: createGrantsView },
    { name: "invitations", label: "invitations", create: createInvitationsView },
    { name: "keys", label: "apiKeys", create: createKeysView },
    isUnscoped && { name: "webhooks", label: "webhooks", create: createWebhooksView },
    { name: "log", label: "log", create: createLogView },
    isUnscoped && { name: "erasure", label: "erasure", create: createErasureView },
  ]);
  const invite = button(t("invite"), () => openInviteDialog(workspace), {
    class: "button primary",
  });
  const buttons = h("div", { class: "buttons" }, actions, invite);
  const header = h("div", { class: "page-header" }, h("h1", {}, t("access")), buttons);
  return { element: h("div", { class: "page" }, header, nav, content), refresh, getSubject };
}
