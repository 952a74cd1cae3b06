// The parts of a page, of which one is shown at a time. The parameter `view` names it.

import { t } from "../i18n.js";
import { getRoute, linkTo } from "../route.js";
import { h, replaceContent } from "./elements.js";

/**
 * @import { MessageKey } from "../i18n.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ content: HTMLElement[], actions?: HTMLElement[], refresh: () => unknown }} View
 *
 * @typedef {object} ViewType
 * @property {string} name In the address. The first has "".
 * @property {MessageKey} label
 * @property {(workspace: Workspace) => View} create
 */

/**
 * @param {Workspace} workspace
 * @param {MessageKey} label
 * @param {(ViewType | false)[]} views
 * @param {string[]} [sharedParams] They are kept from one view to the next.
 */
export function createTabs(workspace, label, views, sharedParams = []) {
  const tabs = views.flatMap((type) => (type ? [{ type, link: h("a", {}, t(type.label)) }] : []));
  const nav = h("nav", { class: "tabs", "aria-label": t(label) }, ...tabs.map(({ link }) => link));
  const [actions, content] = [h("div", { class: "buttons" }), h("div", { class: "stack" })];
  /** @type {{ type: ViewType, view: View } | undefined} */
  let shown;

  function refresh() {
    const { params } = getRoute();
    const current = tabs.find(({ type }) => type.name === params.view) ?? tabs[0];
    const shared = Object.fromEntries(sharedParams.map((name) => [name, params[name] ?? ""]));
    for (const { type, link } of tabs) {
      link.href = linkTo({ params: { ...shared, view: type.name } });
      link.ariaCurrent = link === current?.link ? "page" : null;
    }
    if (current && shown?.type !== current.type) {
      shown = { type: current.type, view: current.type.create(workspace) };
      replaceContent(actions, ...(shown.view.actions ?? []));
      replaceContent(content, ...shown.view.content);
    }
    return shown?.view.refresh();
  }
  const getSubject = () => (shown?.type.name ? t(shown.type.label) : undefined);
  return { nav, actions, content, refresh, getSubject };
}
