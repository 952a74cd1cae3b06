// A unit's panel on the tree page: who has access to it, and from where.

import { t } from "../i18n.js";
import { fetchChoice } from "../nodes/lookup.js";
import { button, h } from "../ui/elements.js";
import { createGrantList } from "./grant-list.js";
import { openInviteDialog } from "./invite.js";

/**
 * @param {import("../tree/details.js").PanelContext} context
 * @returns {import("../tree/details.js").Panel}
 */
export function createAccessPanel({ workspace, getNodeId }) {
  const list = createGrantList(workspace, { filter: "", cursors: [] }, () => ({
    covering: getNodeId(),
  }));
  async function invite() {
    const node = await fetchChoice(workspace, getNodeId());
    if (node) openInviteDialog(workspace, node);
  }
  const element = h(
    "div",
    { class: "stack" },
    list.element,
    h("div", {}, button(t("invite"), invite)),
  );
  return { element, refresh: list.refresh };
}
