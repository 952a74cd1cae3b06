// A dialog that shows what some changes would do, and then applies them or adds them to the set.

import { createProblem } from "../api/error.js";
import { Dialog } from "../ui/dialog.js";
import { input } from "../ui/fields.js";
import { createAddToSetButton, createReasonField } from "./apply.js";
import { Preview } from "./preview.js";

/**
 * @import { Problem } from "../api/error.js"
 * @import { Entry } from "./change-set.js"
 * @typedef {Omit<Entry, "reason"> & { needsSet?: boolean }} Proposal With `needsSet` it names a node
 *   that only the set of changes creates.
 */

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {object} options
 * @param {string} options.title
 * @param {import("../ui/elements.js").Child[]} options.body
 * @param {string} options.confirm
 * @param {string} options.successMessage
 * @param {() => Proposal | Problem[]} options.read The changes, or what the user has yet to choose.
 * @param {string} [options.reason] What the field starts with.
 * @param {boolean} [options.isDangerous]
 * @param {() => void} [options.onDone] The changes are stored, or are in the set.
 * @returns {() => void} Call it when `read` would give something else.
 */
export function openPreviewDialog(workspace, { read, successMessage, onDone, ...options }) {
  const preview = new Preview(workspace);
  const reason = createReasonField(input("reason", options.reason));
  function readEntry() {
    const proposal = read();
    if (Array.isArray(proposal)) return proposal;
    return { changes: proposal.changes, label: proposal.label, reason: reason.read() };
  }
  const addToSet = createAddToSetButton(workspace, () => dialog, readEntry, onDone);
  /** @type {Dialog} */
  const dialog = new Dialog({
    ...options,
    body: [...options.body, preview.element, reason.element],
    extraButtons: [addToSet],
    async submit() {
      const proposal = read();
      if (Array.isArray(proposal)) return proposal;
      if (proposal.needsSet) return [createProblem("parentOnlyInSet")];
      const applyOptions = { dialog, successMessage, reason: reason.read() };
      const { isApplied, problems } = await preview.confirm(proposal.changes, applyOptions);
      if (isApplied) onDone?.();
      return problems;
    },
  });
  function update() {
    const proposal = read();
    const needsSet = !Array.isArray(proposal) && Boolean(proposal.needsSet);
    dialog.confirm.hidden = needsSet;
    addToSet.classList.toggle("primary", needsSet);
    preview.clear();
    if (Array.isArray(proposal)) return dialog.runOrQueue(() => []);
    const changes = [...(needsSet ? workspace.changeSet.changes : []), ...proposal.changes];
    dialog.runOrQueue(() => preview.show(changes));
  }
  update();
  return update;
}
