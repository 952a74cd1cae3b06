// The button that revokes a grant, an invitation or a key, after a question.

import { t } from "../i18n.js";
import { Dialog, reportDone } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";

/** @import { Problem } from "../api/error.js" */

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {{ id: string, title: string }} subject
 * @param {() => Promise<{ userErrors: Problem[], warnings?: Problem[] }>} revoke
 */
export function createRevokeButton(workspace, { id, title }, revoke) {
  function ask() {
    const dialog = new Dialog({
      title,
      body: [h("p", {}, t("revokeText"))],
      confirm: t("revoke"),
      isDangerous: true,
      async submit() {
        const { userErrors, warnings = [] } = await revoke();
        if (userErrors.length > 0) return userErrors;
        dialog.close();
        reportDone(t("revoked"), warnings);
        workspace.notifyChanged();
      },
    });
  }
  return button(t("revoke"), ask, { "aria-label": title, "data-key": id });
}
