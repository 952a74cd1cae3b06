// Moving units under another parent, after a preview.

import { createProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { NodeSearch } from "../nodes/search.js";
import { openPreviewDialog } from "./preview-dialog.js";
import { nameUnits } from "./subject.js";

/**
 * @import { Choice } from "../nodes/lookup.js"
 * @import { Unit } from "./subject.js"
 */

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Unit[]} units
 * @param {{ parent?: Choice, onDone?: () => void }} [options] `parent` is chosen already.
 */
export function moveUnits(workspace, units, { parent, onDone } = {}) {
  const name = nameUnits(units);
  const state = { text: parent?.displayName ?? "", node: parent ?? null };
  const search = new NodeSearch(workspace, {
    name: "parentId",
    label: t("newParent"),
    state,
    includesNew: true,
    isSelectable: (node) => canBeNewParent(node, units),
    onSelect: () => update(),
  });
  const update = openPreviewDialog(workspace, {
    title: t("moveTitle", { name }),
    body: [search.element],
    confirm: t("move"),
    successMessage: t("moved", { name }),
    onDone,
    read() {
      if (!state.node) return [createProblem("chooseParent", "parentId")];
      const { id: parentId, displayName, nextSortOrder, isNew } = state.node;
      // A unit's place among its old siblings means nothing among the new.
      const sortOrder = nextSortOrder ?? 0;
      const moved = units.filter((unit) => unit.parentId !== parentId);
      return {
        changes: moved.map(({ id }) => ({ move: { id, parentId, sortOrder } })),
        label: ["moveUnder", { name, parent: displayName }],
        needsSet: isNew,
      };
    },
  });
}

/** @type {(node: Choice, units: Unit[]) => boolean} */
export function canBeNewParent(node, units) {
  return node.permissions.includes("CREATE_CHILD") && isNewPlace(node, units);
}

/**
 * False if the node is at or under one of the units, or is the parent of them all already.
 * @type {(node: { id: string, path: string }, units: Unit[]) => boolean}
 */
export function isNewPlace({ id, path }, units) {
  const isUnderOne = units.some((unit) => path.includes(unit.id));
  const hasAll = units.length > 0 && units.every((unit) => unit.parentId === id);
  return !isUnderOne && !hasAll;
}
