// A dialog for changes that the server works out, an undo or a plan: their dry run, and the button
// that stores them.

import { explainProblems } from "../nodes/problems.js";
import { Dialog } from "../ui/dialog.js";
import { h } from "../ui/elements.js";
import { Preview } from "./preview.js";
import { reportStored } from "./undo.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {object} options
 * @param {string} options.title
 * @param {string} options.text
 * @param {HTMLElement} [options.field]
 * @param {string} options.confirm
 * @param {string} options.successMessage
 * @param {import("./undo.js").Label} [options.undoLabel]
 * @param {() => Promise<import("#graphql").OutcomeFragment>} options.dryRun
 * @param {() => Promise<import("#graphql").StoredFragment>} options.store
 */
export function openDryRunDialog(workspace, options) {
  const { title, text, field, confirm, successMessage, undoLabel, dryRun, store } = options;
  const preview = new Preview(workspace);
  async function showPreview() {
    const problems = await preview.showDryRun(dryRun);
    dialog.confirm.hidden = problems.length > 0;
    return explainProblems(workspace, problems);
  }
  /** @type {Dialog} */
  const dialog = new Dialog({
    title,
    body: [h("p", {}, text), preview.element, field],
    confirm,
    async submit() {
      if (!preview.isShown) return showPreview();
      const stored = await store();
      if (stored.userErrors.length > 0) return explainProblems(workspace, stored.userErrors);
      dialog.close();
      reportStored(workspace, stored, successMessage, undoLabel);
    },
  });
  dialog.run(showPreview);
}
