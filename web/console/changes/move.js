// Moving a node: under another parent, after a preview; or up and down among its siblings.

import { t } from "../i18n.js";
import { renderProblem, showToast } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { createNodeSearch } from "../ui/search.js";
import { applyChanges, createAddToSetButton } from "./apply.js";
import { Preview } from "./preview.js";

/**
 * @import { OrgNode } from "../tree/details.js"
 * @import { Workspace } from "../workspace.js"
 */

/**
 * @param {Workspace} workspace
 * @param {OrgNode} node
 */
export function moveNode(workspace, node) {
  const [preview, reason] = [new Preview(workspace), input("reason")];
  /** @type {import("../workspace.js").PendingChange | null} */
  let pendingChange = null;
  const noParentProblems = [{ code: "chooseParent", message: "", field: "parentId" }];
  const search = createNodeSearch(workspace, {
    name: "parentId",
    label: t("newParent"),
    isSelectable: ({ path, permissions }) =>
      !path.includes(node.id) && permissions.includes("CREATE_CHILD"),
    onSelect(parent) {
      pendingChange = parent && {
        change: { move: { id: node.id, parentId: parent.id } },
        label: t("moveUnder", { name: node.displayName, parent: parent.displayName }),
      };
      preview.clear();
      const change = pendingChange?.change;
      dialog.runOrQueue(() => (change ? preview.show([change]) : []));
    },
  });
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t("moveTitle", { name: node.displayName }),
    body: [search.element, preview.element, field(t("reason"), reason, t("reasonHint"))],
    confirm: t("move"),
    extraButtons: [
      createAddToSetButton(
        workspace,
        () => dialog,
        () => pendingChange ?? noParentProblems,
      ),
    ],
    async submit() {
      if (!pendingChange) return noParentProblems;
      const options = {
        dialog,
        reason: reason.value,
        successMessage: t("moved", { name: node.displayName }),
      };
      return (await preview.confirm([pendingChange.change], options)).problems;
    },
  });
}

let reorderQueue = Promise.resolve();

/** @typedef {(workspace: Workspace, node: OrgNode, step: 1 | -1) => Promise<void>} Reorder */

/** @type {Reorder} Calls are queued, so that rapid presses each move the node one step. */
export function reorderNode(workspace, node, step) {
  const run = () => moveAmongSiblings(workspace, node, step);
  return (reorderQueue = reorderQueue.then(run, run));
}

/** @type {Reorder} */
async function moveAmongSiblings(workspace, node, step) {
  const { revision, orgNode } = await workspace.read(
    `revision orgNode(id: "${node.id}") { parent { id children { id } } }`,
  );
  /** @type {string[]} */
  const ids =
    orgNode?.parent?.children.map((/** @type {{ id: string }} */ child) => child.id) ?? [];
  if (!ids.includes(node.id)) return showToast(t("nodeNotFound"));
  const position = Math.max(0, Math.min(ids.indexOf(node.id) + step, ids.length - 1));
  const successMessage = t("reordered", {
    name: node.displayName,
    place: position + 1,
    count: ids.length,
  });
  if (ids[position] === node.id) return showToast(successMessage);
  const childIds = ids.filter((id) => id !== node.id).toSpliced(position, 0, node.id);
  const change = { reorder: { parentId: orgNode.parent.id, childIds } };
  const [problem] = await applyChanges(workspace, [change], {
    successMessage,
    expectedRevision: revision,
  });
  if (problem) showToast(renderProblem(problem));
}
