// The selected node's place, name, buttons and values.

import { gql } from "../api/graphql.js";
import { createUnit } from "../changes/create.js";
import { editUnit } from "../changes/edit.js";
import { mergeUnit } from "../changes/merge.js";
import { moveUnits } from "../changes/move.js";
import { reorderUnit, sortChildrenByName } from "../changes/order.js";
import { archiveUnits, deleteUnit, restoreUnit } from "../changes/status.js";
import { formatNumber, formatTime, t, translateValue } from "../i18n.js";
import { linkToNode, renderBadges } from "../nodes/labels.js";
import { isObject } from "../nodes/metadata.js";
import { formatValue, labelMetadataKey } from "../nodes/values.js";
import { getRoute, linkTo } from "../route.js";
import { copyText } from "../ui/clipboard.js";
import { button, h, renderProperties } from "../ui/elements.js";
import { showToast } from "../ui/toast.js";

/**
 * @import { NodeDetailsFragment as Details } from "#graphql"
 * @import { Child } from "../ui/elements.js"
 */

const MAX_DEPTH = 4;

gql(`fragment NodeDetails on OrgNode {
  ...EditedNode
  parentId effectiveStatus updatedAt descendantCount inScope permissions nextSortOrder
  parent { id displayName nextSortOrder }
  ancestors { id displayName }
  affiliates { id }
  reportingUnit { id displayName bufdirUnitId }
}`);

/**
 * @param {Details} node
 * @param {import("./details.js").PanelContext} context
 */
export function renderSummary(node, { workspace, day }) {
  const breadcrumbs = node.ancestors.map((ancestor) => h("li", {}, linkToNode(ancestor, day)));
  return [
    breadcrumbs.length > 0 &&
      h(
        "nav",
        { "aria-label": t("breadcrumbs") },
        h("ol", { class: "breadcrumbs" }, ...breadcrumbs),
      ),
    h(
      "div",
      { class: "title" },
      h("h2", { id: "node-name" }, node.displayName),
      ...renderBadges(node),
    ),
    !node.inScope && h("p", { class: "muted" }, t("outOfScope")),
    h(
      "div",
      { class: "buttons", role: "group", "aria-label": t("actions") },
      ...(day ? [] : renderActions(node, workspace)),
      button(t("copyLink"), () => copyLink(node.id)),
    ),
    renderProperties(listProperties(node, day)),
  ];
}

/** @type {(node: Details, day: string) => [string, Child][]} */
function listProperties(node, day) {
  const { reportingUnit: unit, metadata } = node;
  /** @type {(label: string, value: unknown) => [string, Child]} */
  const toProperty = (label, value) => [
    label,
    value !== null &&
      (value instanceof Object ? h("code", {}, formatValue(value)) : formatValue(value)),
  ];
  const ofMetadata = isObject(metadata)
    ? Object.keys(metadata).map((key, _, keys) =>
        toProperty(labelMetadataKey(key, keys), metadata[key]),
      )
    : [toProperty(t("metadata"), metadata)];
  return [
    [t("nodeType"), translateValue(node.nodeType)],
    [t("name"), node.displayNameOverride && node.name],
    [t("externalId"), node.externalId],
    [t("reportingUnit"), unit && h("span", {}, linkToNode(unit, day), ` (${unit.bufdirUnitId})`)],
    [t("affiliationId"), node.affiliation && linkToNode(node.affiliation, day)],
    [t("descendants"), formatNumber(node.descendantCount)],
    [t("updatedAt"), formatTime(node.updatedAt)],
    ...ofMetadata,
  ];
}

/** @param {string} node */
async function copyLink(node) {
  const url = new URL(linkTo({ node }), location.href).href;
  showToast((await copyText(url)) ? t("copied") : url);
}

/**
 * Moving, merging and deleting require the right to change the parent.
 * @param {Details} node
 * @param {import("../workspace.js").Workspace} workspace
 */
function renderActions(node, workspace) {
  const { permissions, parent } = node;
  if (!permissions.includes("UPDATE")) return [];
  const canMove = permissions.includes("MOVE") && parent !== null;
  // These buttons stay for a moment after another unit has been chosen, and must not act then.
  const isSelected = () => [node.id, ""].includes(getRoute().node);
  /** @type {(label: import("../i18n.js").MessageKey, run: () => unknown, key?: string) => HTMLElement} */
  const action = (label, run, key = label) =>
    button(t(label), () => isSelected() && run(), { "data-key": key });
  const edit = action("edit", () => editUnit(workspace, node));
  edit.classList.add("primary");
  return [
    edit,
    permissions.includes("CREATE_CHILD") &&
      node.ancestors.length < MAX_DEPTH &&
      action("addChild", () => createUnit(workspace, node)),
    canMove && action("move", () => moveUnits(workspace, [node])),
    canMove && action("moveUp", () => reorderUnit(workspace, node, -1)),
    canMove && action("moveDown", () => reorderUnit(workspace, node, 1)),
    canMove &&
      parent.nextSortOrder !== null &&
      action("sortByName", () => sortChildrenByName(workspace, parent)),
    node.nextSortOrder !== null &&
      action("sortBelowByName", () => sortChildrenByName(workspace, node)),
    canMove && action("merge", () => mergeUnit(workspace, node)),
    node.status === "ARCHIVED"
      ? action("restore", () => restoreUnit(workspace, node), "archive")
      : action("archive", () => archiveUnits(workspace, [node])),
    permissions.includes("DELETE") && action("delete", () => deleteUnit(workspace, node)),
  ];
}
