// Editing a unit. Only what the user has changed is sent, so that others' edits survive.

import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { createMetadataUpdate, hasKeys, listChangedKeys } from "../nodes/metadata.js";
import { listValueChanges } from "../nodes/values.js";
import { Dialog, isDialogOpen } from "../ui/dialog.js";
import { h } from "../ui/elements.js";
import { applyChanges, createAddToSetButton } from "./apply.js";
import { createNodeForm } from "./node-form.js";
import { openPreviewDialog } from "./preview-dialog.js";

/**
 * @import { EditedNodeFragment, NodeUpdateInput } from "#graphql"
 * @import { Problem } from "../api/error.js"
 * @import { Workspace } from "../workspace.js"
 * @import { NodeForm, Values } from "./node-form.js"
 */

gql(`fragment EditedNode on OrgNode {
  id version path displayName
  name displayNameOverride nodeType status externalId bufdirUnitId metadata
  affiliationId affiliation { ...NodeChoice }
}`);

const LATEST = gql(`query Latest($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) { orgNode(id: $id) { ...EditedNode } }
}`);

/** @type {(workspace: Workspace, node: EditedNodeFragment) => Promise<unknown>} */
export async function editUnit(workspace, node) {
  const form = await createNodeForm(workspace, node);
  // The button may have been pressed twice while the form was loading.
  return isDialogOpen() || new EditDialog(workspace, node, form);
}

class EditDialog {
  #conflictNotice = h("div", { role: "alert" });
  #workspace;
  #form;
  /** The form's values before the user typed. */
  #initial;
  /** The node as the user has last been shown it. */
  #known;
  #dialog;

  /**
   * @param {Workspace} workspace
   * @param {EditedNodeFragment} node
   * @param {NodeForm} form
   */
  constructor(workspace, node, form) {
    this.#workspace = workspace;
    this.#known = node;
    this.#form = form;
    this.#initial = /** @type {Values} */ (form.read());
    const addToSet = createAddToSetButton(
      workspace,
      () => this.#dialog,
      () => this.#readEntry(),
    );
    /** @type {Dialog} */
    this.#dialog = new Dialog({
      title: t("editTitle", { name: node.displayName }),
      body: [...form.body, this.#conflictNotice],
      confirm: t("save"),
      extraButtons: [addToSet],
      submit: () => this.#save(),
    });
    form.name.select();
  }

  /**
   * @param {Values} values
   * @returns {NodeUpdateInput}
   */
  #createUpdate({ metadata, ...values }) {
    const initial = new Map(Object.entries(this.#initial));
    const changed = Object.entries(values).filter(([field, value]) => initial.get(field) !== value);
    const ofMetadata = createMetadataUpdate(this.#initial.metadata, metadata, this.#known.metadata);
    return { ...Object.fromEntries(changed), ...ofMetadata, id: this.#known.id };
  }

  /**
   * A preview shows what the update would replace, so only one that replaces all of the metadata
   * needs the version.
   * @returns {import("./change-set.js").Entry | Problem[]}
   */
  #readEntry() {
    const values = this.#form.read();
    if (Array.isArray(values)) return values;
    const update = this.#createUpdate(values);
    if ("metadata" in update) update.expectedVersion = this.#known.version;
    const name = this.#known.displayName;
    return {
      changes: [{ update }],
      label: ["editTitle", { name }],
      reason: this.#form.readReason(),
    };
  }

  /** @returns {Promise<Problem[] | void>} */
  async #save() {
    const values = this.#form.read();
    if (Array.isArray(values)) return values;
    const update = { ...this.#createUpdate(values), expectedVersion: this.#known.version };
    const successMessage = t("saved", { name: values.name });
    const question = this.#findQuestion(update);
    if (question) return this.#askFirst(question, successMessage);

    const options = { dialog: this.#dialog, successMessage, reason: this.#form.readReason() };
    const problems = await applyChanges(this.#workspace, [{ update }], options);
    if (!problems.some(({ code }) => code === "STALE")) return problems;
    const latest = (await this.#workspace.read(LATEST, { id: update.id }))?.orgNode;
    if (!latest) return problems;
    const conflicts = this.#listConflicts(latest, values);
    this.#known = latest;
    return conflicts.length > 0 ? this.#showConflicts(conflicts) : this.#save();
  }

  /**
   * The title of the dialog that asks, if the update may hide units or change what Bufdir is told.
   * @param {NodeUpdateInput} update
   */
  #findQuestion({ status, bufdirUnitId }) {
    const { displayName: name, bufdirUnitId: id } = this.#known;
    if (id && bufdirUnitId !== undefined)
      return t(bufdirUnitId ? "changeBufdirIdTitle" : "clearBufdirIdTitle", { name, id });
    return status && status !== "ACTIVE" ? t("hideTitle", { name }) : null;
  }

  /** @type {(title: string, successMessage: string) => void} */
  #askFirst(title, successMessage) {
    openPreviewDialog(this.#workspace, {
      title,
      body: [],
      confirm: t("save"),
      isDangerous: true,
      successMessage,
      reason: this.#form.readReason(),
      read: () => this.#readEntry(),
      onDone: () => this.#dialog.close(),
    });
  }

  /**
   * What others have changed, in words. Keys of the metadata that the user has left alone, and the
   * order among siblings, are not worth stopping for.
   * @type {(latest: EditedNodeFragment, values: Values) => string[]}
   */
  #listConflicts(latest, values) {
    const known = this.#known;
    const ownKeys = listChangedKeys(this.#initial.metadata, values.metadata);
    const areApart =
      [known, latest, values].every(({ metadata }) => hasKeys(metadata)) &&
      !listChangedKeys(known.metadata, latest.metadata).some((key) => ownKeys.includes(key));
    const { affiliation } = latest;
    const names = affiliation ? { [affiliation.id]: affiliation.displayName } : {};
    const lines = listValueChanges(known, latest, names)
      .filter(({ field }) => field !== "metadata" || !areApart)
      .map(({ label, after }) => t("fieldNowHasValue", { field: label, value: after }));
    return latest.path === known.path ? lines : [...lines, t("wasMoved")];
  }

  /** @param {string[]} lines */
  #showConflicts(lines) {
    const list = h("ul", {}, ...lines.map((line) => h("li", {}, line)));
    const notice = h("div", { class: "notice" }, h("p", {}, t("editConflict")), list);
    this.#conflictNotice.replaceChildren(notice);
    this.#dialog.confirm.scrollIntoView({ block: "nearest" });
  }
}
