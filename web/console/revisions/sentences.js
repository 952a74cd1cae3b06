// An event in words: "Moved Hamar from East to West".

import { gql } from "../api/graphql.js";
import { t, translateToParts } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { formatValueChange, getDisplayName, listValueChanges } from "../nodes/values.js";
import { h } from "../ui/elements.js";

/**
 * @import { EventFieldsFragment as Event } from "#graphql"
 * @import { MessageKey } from "../i18n.js"
 */

/** @type {Record<string, MessageKey>} By the new status. */
const STATUS_SENTENCES = {
  ACTIVE: "didActivate",
  INACTIVE: "didDeactivate",
  ARCHIVED: "didArchive",
};

gql(`fragment EventFields on NodeEvent {
  cursor revision kind nodeId before { ...StateFields } after { ...StateFields }
}`);

/**
 * @param {Event} event
 * @param {Record<string, string>} names Today's, by id.
 */
export function renderEvent(event, names) {
  const { nodeId, before, after } = event;
  const state = after ?? before;
  const displayName = state ? getDisplayName(state) : "";
  const [key, toldField] = chooseSentence(event);
  const sentence = translateToParts(key, {
    name: after ? linkToNode({ id: nodeId, displayName }) : displayName,
    old: before?.name ?? "",
    ...nameParents(event, names),
  });
  const lines = listValueChanges(before, after, names)
    .filter(({ field }) => field !== toldField && field !== "sortOrder")
    .map((change) => h("div", { class: "muted" }, formatValueChange(change)));
  return h("li", {}, h("div", {}, ...sentence), ...lines);
}

/**
 * @param {Event} event
 * @returns {[MessageKey, string?]} With the field whose change it tells in full.
 */
function chooseSentence({ kind, before, after }) {
  if (kind === "CREATED") return [after?.parentId ? "didCreate" : "didCreateRoot"];
  if (kind === "DELETED") return ["didDelete"];
  if (kind === "MOVED" || !before || !after) return ["didMove"];
  if (before.status !== after.status)
    return [STATUS_SENTENCES[after.status] ?? "didChange", "status"];
  // With a display name, the link would not show the new name.
  if (before.name !== after.name && !after.displayNameOverride) return ["didRename", "name"];
  const isReordered = listValueChanges(before, after, {}).every(
    ({ field }) => field === "sortOrder",
  );
  return [isReordered && before.sortOrder !== after.sortOrder ? "didReorder" : "didChange"];
}

/**
 * Where the node was before the event, and after it.
 * @param {Record<"before" | "after", { parentId: string | null } | null>} event
 * @param {Record<string, string>} parentNames
 */
export function nameParents({ before, after }, parentNames) {
  /** @param {typeof before} side */
  const nameParent = (side) =>
    side?.parentId === null
      ? t("topOfTree")
      : (parentNames[side?.parentId ?? ""] ?? t("unknownUnit"));
  return { from: nameParent(before), to: nameParent(after) };
}
