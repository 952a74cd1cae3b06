// Moving a node: under another parent, after a preview; or up and down among its siblings.

import { t } from "../i18n.js";
import { announce, explain } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { nodeSearch } from "../ui/search.js";
import { addToSetButton, store } from "./apply.js";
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
  /** @type {import("../workspace.js").Planned | null} */
  let planned = null;
  const unchosen = [{ code: "chooseParent", message: "", field: "parentId" }];
  const search = nodeSearch(workspace, {
    name: "parentId",
    label: t("newParent"),
    allows: ({ path }) => !path.includes(node.id) && workspace.may("change", path),
    onChoice(parent) {
      planned = parent && {
        change: { move: { id: node.id, parentId: parent.id } },
        label: t("moveUnder", { name: node.displayName, parent: parent.displayName }),
      };
      preview.clear();
      const change = planned?.change;
      dialog.runSoon(() => (change ? preview.show([change]) : []));
    },
  });
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t("moveTitle", { name: node.displayName }),
    body: [search.element, preview.element, field(t("reason"), reason)],
    confirm: t("move"),
    others: [
      addToSetButton(
        workspace,
        () => dialog,
        () => planned ?? unchosen,
      ),
    ],
    async submit() {
      if (!planned) return unchosen;
      const options = {
        dialog,
        reason: reason.value,
        done: t("moved", { name: node.displayName }),
      };
      return (await preview.confirm([planned.change], options)).problems;
    },
  });
}

let lastStep = Promise.resolve();

/** @typedef {(workspace: Workspace, node: OrgNode, step: 1 | -1) => Promise<void>} Reorder */

/** @type {Reorder} Steps take turns, so that each of several quick presses counts. */
export function reorderNode(workspace, node, step) {
  const take = () => takeStep(workspace, node, step);
  return (lastStep = lastStep.then(take, take));
}

/** @type {Reorder} */
async function takeStep(workspace, node, step) {
  const { revision, orgNode } = await workspace.read(
    `revision orgNode(id: "${node.id}") { parent { id children { id } } }`,
  );
  /** @type {string[]} */
  const ids =
    orgNode?.parent?.children.map((/** @type {{ id: string }} */ child) => child.id) ?? [];
  if (!ids.includes(node.id)) return announce(t("gone"));
  const place = Math.max(0, Math.min(ids.indexOf(node.id) + step, ids.length - 1));
  const done = t("reordered", { name: node.displayName, place: place + 1, count: ids.length });
  if (ids[place] === node.id) return announce(done);
  const childIds = ids.filter((id) => id !== node.id).toSpliced(place, 0, node.id);
  const change = { reorder: { parentId: orgNode.parent.id, childIds } };
  const [problem] = await store(workspace, [change], { done, expectedRevision: revision });
  if (problem) announce(explain(problem));
}
