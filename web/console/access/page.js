// The access page. Its parameter `view` names the part that is shown.

import { t } from "../i18n.js";
import { getRoute, linkTo } from "../route.js";
import { button, h, replaceContent } from "../ui/elements.js";
import { createErasureView } from "./erasure.js";
import { createGrantsView } from "./grants.js";
import { createInvitationsView } from "./invitations.js";
import { openInviteDialog } from "./invite.js";
import { createKeysView } from "./keys.js";
import { createLogView } from "./log.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ content: HTMLElement[], actions: HTMLElement[], refresh: () => unknown }} View
 *
 * @typedef {object} ViewType
 * @property {string} name In the address.
 * @property {import("../i18n.js").MessageKey} label
 * @property {(workspace: Workspace) => View} create
 * @property {boolean} [isForWholeOrganization]
 */

/** @type {ViewType} */
const GRANTS = { name: "", label: "people", create: createGrantsView };

/** @type {ViewType[]} */
const VIEWS = [
  GRANTS,
  { name: "invitations", label: "invitations", create: createInvitationsView },
  { name: "keys", label: "apiKeys", create: createKeysView },
  { name: "log", label: "log", create: createLogView },
  { name: "erasure", label: "erasure", create: createErasureView, isForWholeOrganization: true },
];

/**
 * @param {Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createAccessPage(workspace) {
  const types = VIEWS.filter(
    (type) => !type.isForWholeOrganization || workspace.hasPermissionEverywhere("MANAGE_ACCESS"),
  );
  const links = types.map(({ name, label }) =>
    h("a", { href: linkTo({ params: { view: name } }) }, t(label)),
  );
  const invite = button(t("invite"), () => openInviteDialog(workspace), {
    class: "button primary",
  });
  const [actions, content] = [h("div", { class: "buttons" }), h("div", { class: "stack" })];
  /** @type {{ type: ViewType, view: View } | undefined} */
  let shown;

  function refresh() {
    const type = types.find(({ name }) => name === getRoute().params.view) ?? GRANTS;
    if (shown?.type !== type) {
      shown = { type, view: type.create(workspace) };
      links.forEach((link, index) => (link.ariaCurrent = types[index] === type ? "page" : null));
      replaceContent(actions, ...shown.view.actions, invite);
      replaceContent(content, ...shown.view.content);
    }
    return shown.view.refresh();
  }
  const element = h(
    "div",
    { class: "page" },
    h("div", { class: "page-header" }, h("h1", {}, t("access")), actions),
    h("nav", { class: "tabs", "aria-label": t("access") }, ...links),
    content,
  );
  return {
    element,
    refresh,
    getSubject: () => (shown?.type.name ? t(shown.type.label) : undefined),
  };
}
