// Merging a unit into another, after a preview.

import { createProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { NodeSearch } from "../nodes/search.js";
import { h } from "../ui/elements.js";
import { openPreviewDialog } from "./preview-dialog.js";

/** @type {(workspace: import("../workspace.js").Workspace, unit: import("./subject.js").Unit) => void} */
export function mergeUnit(workspace, { id, displayName: name }) {
  /** @type {import("../nodes/search.js").SearchState} */
  const state = { text: "", node: null };
  const search = new NodeSearch(workspace, {
    name: "intoId",
    label: t("mergeInto"),
    state,
    includesNew: true,
    isSelectable: ({ permissions, path }) =>
      permissions.includes("CREATE_CHILD") && !path.includes(id),
    onSelect: () => update(),
  });
  const update = openPreviewDialog(workspace, {
    title: t("mergeTitle", { name }),
    body: [h("p", {}, t("mergeText", { name })), search.element],
    confirm: t("merge"),
    successMessage: t("merged", { name }),
    read() {
      if (!state.node) return [createProblem("chooseSuccessor", "intoId")];
      return {
        changes: [{ merge: { id, intoId: state.node.id } }],
        label: ["mergeWith", { name, successor: state.node.displayName }],
        needsSet: state.node.isNew,
      };
    },
  });
}
