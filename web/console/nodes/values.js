// A node's values, and the changes to them, in words.

import { gql } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { findLabel, getKey, hasKeys, isSameJson, listChangedKeys } from "./metadata.js";

/**
 * @import { StateFieldsFragment } from "#graphql"
 * @typedef {Exclude<keyof StateFieldsFragment, "parentId">} ValueField
 * @typedef {{ field: ValueField, label: string, before: string, after: string }} ValueChange
 */

gql(`fragment StateFields on NodeState {
  parentId name displayNameOverride nodeType status externalId bufdirUnitId sortOrder metadata
  affiliationId
}`);

/** @type {ValueField[]} */
const VALUE_FIELDS = [
  "name",
  "displayNameOverride",
  "nodeType",
  "status",
  "externalId",
  "bufdirUnitId",
  "sortOrder",
  "metadata",
  "affiliationId",
];

/** @param {Pick<StateFieldsFragment, "name" | "displayNameOverride">} state */
export const getDisplayName = (state) => state.displayNameOverride ?? state.name;

/**
 * @param {string} key
 * @param {string[]} keys Those that are shown with it.
 */
export function labelMetadataKey(key, keys) {
  const label = findLabel(key, keys);
  return label ? t(label) : key || '""';
}

/** @param {unknown} value */
export function formatValue(value) {
  if (value === null || value === undefined) return t("none");
  return typeof value === "string" ? value : JSON.stringify(value);
}

/**
 * One for each value that differs, and for each key of the metadata. The parent is left out.
 * @param {Partial<StateFieldsFragment> | null} before
 * @param {Partial<StateFieldsFragment> | null} after
 * @param {Record<string, string>} names By id, of the units that they are affiliated with.
 * @returns {ValueChange[]}
 */
export function listValueChanges(before, after, names) {
  if (!before || !after) return [];
  const changed = VALUE_FIELDS.filter((field) => !isSameJson(before[field], after[field]));
  return changed.flatMap((field) => {
    const [old, current] = [before[field], after[field]];
    /** @param {unknown} value */
    function format(value) {
      if (field === "nodeType" || field === "status") return translateValue(String(value));
      if (field === "affiliationId" && value) return names[String(value)] ?? t("unknownUnit");
      return formatValue(value);
    }
    /** @type {(label: string, before: unknown, after: unknown) => ValueChange} */
    const toChange = (label, from, to) => ({
      field,
      label,
      before: format(from),
      after: format(to),
    });
    if (field !== "metadata" || !hasKeys(old) || !hasKeys(current))
      return [toChange(t(field), old, current)];
    return listChangedKeys(old, current).map((key, _, keys) =>
      toChange(labelMetadataKey(key, keys), getKey(old, key), getKey(current, key)),
    );
  });
}

/**
 * The ids that `listValueChanges` needs names for.
 * @param {Record<"before" | "after", { affiliationId?: string | null } | null>} change
 */
export function listChangedAffiliations({ before, after }) {
  const [old, current] = [before?.affiliationId, after?.affiliationId];
  return before && after && old !== current ? [old, current] : [];
}

/** @param {Omit<ValueChange, "field">} change */
export function formatValueChange({ label, before, after }) {
  return `${label}: ${before} → ${after}`;
}
