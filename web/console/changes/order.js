// The order of siblings: moving one up or down, and going back to the order by name.

import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { sortSiblings } from "../nodes/labels.js";
import { showToast } from "../ui/toast.js";
import { applyAtOnce } from "./apply.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {(workspace: Workspace, unit: import("./subject.js").Unit, step: 1 | -1) => Promise<unknown>} Reorder
 */

/** Half of what a server takes in one batch, unless it is set otherwise. */
const MAX_CHANGES_PER_BATCH = 5000;

const CHILDREN = gql(`query ChildOrder($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) {
    revision
    orgNode(id: $id) { children { id displayName sortOrder } }
  }
}`);

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @type {Reorder} Calls are queued, so that rapid presses each move the unit one step. */
export function reorderUnit(workspace, unit, step) {
  const run = () => moveAmongSiblings(workspace, unit, step);
  return (queue = queue.then(run, run));
}

/** @type {Reorder} */
async function moveAmongSiblings(workspace, { id, parentId, displayName: name }, step) {
  const data = parentId ? await workspace.read(CHILDREN, { id: parentId }) : null;
  const siblings = sortSiblings(data?.orgNode?.children ?? [], workspace.organization.locale);
  const ids = siblings.map((sibling) => sibling.id);
  if (!parentId || !ids.includes(id)) return showToast(t("nodeNotFound"));
  const position = Math.max(0, Math.min(ids.indexOf(id) + step, ids.length - 1));
  const successMessage = t("reordered", { name, place: position + 1, count: ids.length });
  if (ids[position] === id) return showToast(successMessage);
  const childIds = ids.filter((other) => other !== id).toSpliced(position, 0, id);
  const options = { successMessage, expectedRevision: data?.revision };
  return applyAtOnce(workspace, [{ reorder: { parentId, childIds } }], options);
}

/**
 * @param {Workspace} workspace
 * @param {{ id: string, displayName: string }} parent
 */
export async function sortChildrenByName(workspace, { id, displayName: name }) {
  const children = (await workspace.read(CHILDREN, { id }))?.orgNode?.children ?? [];
  const changes = children
    .filter(({ sortOrder }) => sortOrder !== 0)
    .map((child) => ({ update: { id: child.id, sortOrder: 0 } }));
  const options = {
    successMessage: t("sortedByName", { name }),
    isOneOfSeveral: changes.length > MAX_CHANGES_PER_BATCH,
  };
  while (changes.length > 0) {
    if (!(await applyAtOnce(workspace, changes.splice(0, MAX_CHANGES_PER_BATCH), options))) return;
  }
}
