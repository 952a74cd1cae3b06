// Giving many units one type.

import { createProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { NODE_TYPES } from "../nodes/labels.js";
import { field, select, toChoices } from "../ui/fields.js";
import { openPreviewDialog } from "./preview-dialog.js";
import { nameUnits } from "./subject.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {import("./subject.js").Unit[]} units
 * @param {{ onDone?: () => void }} options
 */
export function retypeUnits(workspace, units, options) {
  const name = nameUnits(units);
  const type = select("type", [["", t("choose")], ...toChoices(NODE_TYPES)]);
  const update = openPreviewDialog(workspace, {
    ...options,
    title: t("retypeTitle", { name }),
    body: [field(t("newType"), type)],
    confirm: t("retype"),
    successMessage: t("saved", { name }),
    read() {
      const nodeType = NODE_TYPES.find((value) => value === type.value);
      if (!nodeType) return [createProblem("chooseType", "type")];
      return {
        changes: units.map(({ id }) => ({ update: { id, nodeType } })),
        label: ["retypeAs", { name, type: t(nodeType) }],
      };
    },
  });
  type.addEventListener("change", update);
}
