// The fields of a unit, for creating one and for editing one.

import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { NODE_TYPES, STATUSES } from "../nodes/labels.js";
import { h } from "../ui/elements.js";
import { enumSelect, field, input } from "../ui/fields.js";
import { createAffiliationField } from "./affiliation.js";
import { createReasonField } from "./apply.js";
import { MetadataFields } from "./metadata-fields.js";

/**
 * @import { EditedNodeFragment, NodeStatus, NodeType, StateFieldsFragment } from "#graphql"
 * @typedef {Omit<StateFieldsFragment, "parentId" | "sortOrder">} Values
 * @typedef {Awaited<ReturnType<typeof createNodeForm>>} NodeForm
 */

const METADATA_KEYS = gql(`query MetadataKeys($organizationId: ID!) {
  organization(id: $organizationId) { metadataKeys }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Partial<EditedNodeFragment>} initial
 */
export async function createNodeForm(workspace, initial) {
  // The form works without suggestions, and saving it will say what is wrong.
  const usual = await workspace.read(METADATA_KEYS, {}).catch(() => null);
  const metadata = new MetadataFields(initial.metadata ?? null, usual?.metadataKeys ?? []);
  const name = input("name", initial.name, { "aria-required": "true" });
  const displayName = input("displayNameOverride", initial.displayNameOverride ?? "");
  const externalId = input("externalId", initial.externalId ?? "");
  const bufdirUnitId = input("bufdirUnitId", initial.bufdirUnitId ?? "");
  // A control named "nodeType" would shadow the DOM property `form.nodeType`.
  const nodeType = enumSelect("type", NODE_TYPES, initial.nodeType);
  const status = enumSelect("status", STATUSES, initial.status);
  const affiliation = createAffiliationField(workspace, initial);
  const reason = createReasonField();

  /** @returns {Values | import("../api/error.js").Problem[]} */
  function read() {
    const [other, edited] = [affiliation.read(), metadata.read()];
    if (Array.isArray(other)) return other;
    if (Array.isArray(edited)) return edited;
    return {
      name: name.value,
      displayNameOverride: displayName.value.trim() || null,
      nodeType: /** @type {NodeType} */ (nodeType.value),
      status: /** @type {NodeStatus} */ (status.value),
      externalId: externalId.value.trim() || null,
      bufdirUnitId: bufdirUnitId.value.trim() || null,
      affiliationId: other?.id ?? null,
      metadata: edited.value,
    };
  }
  const body = [
    field(t("name"), name),
    field(t("displayNameOverride"), displayName, t("displayNameHint")),
    h("div", { class: "field-pair" }, field(t("nodeType"), nodeType), field(t("status"), status)),
    h(
      "div",
      { class: "field-pair" },
      field(t("externalId"), externalId),
      field(t("bufdirUnitId"), bufdirUnitId, t("bufdirHint")),
    ),
    affiliation.element,
    metadata.element,
    reason.element,
  ];
  return { body, name, read, readReason: reason.read };
}
