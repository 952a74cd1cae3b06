// Creating a unit.

import { t } from "../i18n.js";
import { navigate } from "../route.js";
import { Dialog, isDialogOpen } from "../ui/dialog.js";
import { randomId } from "../ui/random-id.js";
import { addToSet, applyChanges, createAddToSetButton } from "./apply.js";
import { createNodeForm } from "./node-form.js";

/**
 * @import { NodeType } from "#graphql"
 * @typedef {{ id: string, displayName: string, nodeType: NodeType, nextSortOrder: number | null, isNew?: boolean }} Parent
 *   A new one is not stored yet, so a unit under it can only go into the set of changes.
 */

/** @type {Partial<Record<NodeType, NodeType>>} Under any other type it is a local chapter. */
const USUAL_CHILD_TYPES = { FEDERATION: "REGION", LOCAL_CHAPTER: "GROUP" };

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Parent | null} parent
 * @param {() => void} [onAddedToSet]
 */
export async function createUnit(workspace, parent, onAddedToSet) {
  const nodeType = parent ? (USUAL_CHILD_TYPES[parent.nodeType] ?? "LOCAL_CHAPTER") : "FEDERATION";
  const form = await createNodeForm(workspace, { nodeType, status: "ACTIVE" });
  // The button may have been pressed twice while the form was loading.
  if (isDialogOpen()) return;
  // The client picks the id, so that a retry after a lost response creates no duplicate.
  const place = { id: randomId(), parentId: parent?.id, sortOrder: parent?.nextSortOrder ?? 0 };

  /** @returns {import("./change-set.js").Entry | import("../api/error.js").Problem[]} */
  function readEntry() {
    const values = form.read();
    if (Array.isArray(values)) return values;
    const names = { name: values.name, parent: parent?.displayName ?? workspace.organization.name };
    const changes = [{ create: { ...values, ...place } }];
    return { changes, label: ["createUnder", names], reason: form.readReason() };
  }
  const addButton = createAddToSetButton(workspace, () => dialog, readEntry, onAddedToSet);
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: parent ? t("createTitle", { name: parent.displayName }) : t("createRoot"),
    body: form.body,
    confirm: t(parent?.isNew ? "addToSet" : "create"),
    extraButtons: parent?.isNew ? [] : [addButton],
    async submit() {
      const entry = readEntry();
      if (Array.isArray(entry)) return entry;
      if (parent?.isNew) return addToSet(workspace, dialog, entry, onAddedToSet);
      const successMessage = t("saved", { name: form.name.value });
      const options = { dialog, successMessage, reason: entry.reason };
      const problems = await applyChanges(workspace, entry.changes, options);
      if (problems.length === 0) navigate({ node: place.id });
      return problems;
    },
  });
}
