// Choosing the unit that others are affiliated with: in a unit's form, and for many units at once.

import { createProblem } from "../api/error.js";
import { t } from "../i18n.js";
import { NodeSearch } from "../nodes/search.js";
import { openPreviewDialog } from "./preview-dialog.js";
import { nameUnits } from "./subject.js";

/**
 * @import { Choice } from "../nodes/lookup.js"
 * @import { Workspace } from "../workspace.js"
 */

/**
 * @param {Workspace} workspace
 * @param {object} options
 * @param {Choice | null} [options.affiliation] The one that is chosen at first.
 * @param {string} [options.path] Of the unit. Those above and below it cannot be chosen.
 * @param {() => void} [options.onSelect]
 */
export function createAffiliationField(workspace, { affiliation = null, path, onSelect }) {
  const state = { text: affiliation?.displayName ?? "", node: affiliation };
  const { element, input } = new NodeSearch(workspace, {
    name: "affiliationId",
    label: t("affiliationId"),
    hint: t("affiliationHint"),
    state,
    isSelectable: (other) => !path || !(path.startsWith(other.path) || other.path.startsWith(path)),
    onSelect,
  });
  /** Text that is typed with no unit chosen must not clear the affiliation. */
  const read = () =>
    state.node ??
    (state.text.trim() ? [createProblem("chooseAffiliation", "affiliationId")] : null);
  return { element, input, read };
}

/**
 * @param {Workspace} workspace
 * @param {import("./subject.js").Unit[]} units
 * @param {{ onDone?: () => void }} options
 */
export function affiliateUnits(workspace, units, options) {
  const name = nameUnits(units);
  const field = createAffiliationField(workspace, { onSelect: () => update() });
  const update = openPreviewDialog(workspace, {
    ...options,
    title: t("affiliateTitle", { name }),
    body: [field.element],
    confirm: t("save"),
    successMessage: t("saved", { name }),
    read() {
      const other = field.read();
      if (Array.isArray(other)) return other;
      return {
        changes: units.map(({ id }) => ({ update: { id, affiliationId: other?.id ?? null } })),
        label: other
          ? ["affiliateWith", { name, other: other.displayName }]
          : ["clearAffiliation", { name }],
      };
    },
  });
  // The preview is of an empty field, which clears the affiliations, only while the field is empty.
  field.input.addEventListener("input", update);
}
