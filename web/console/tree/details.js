// The selected node: its properties, its actions, and the chart, activity and history panels.

import { createNode, editNode } from "../changes/edit.js";
import { moveNode, reorderNode } from "../changes/move.js";
import { archiveNode, deleteNode, restoreNode } from "../changes/remove.js";
import { formatNumber, formatTime, t, translateValue } from "../i18n.js";
import { linkTo } from "../route.js";
import { button, createLoader, h, showToast } from "../ui/elements.js";
import { createActivityPanel } from "./activity.js";
import { createChartPanel } from "./chart.js";
import { createHistoryPanel } from "./history.js";
import { renderBadges } from "./view.js";

/**
 * @import { Workspace } from "../workspace.js"
 *
 * @typedef {object} OrgNode
 * @property {string} id
 * @property {string | null} parentId
 * @property {string} path
 * @property {number} version
 * @property {string} name
 * @property {string} displayName
 * @property {string | null} displayNameOverride
 * @property {string} nodeType
 * @property {string} status
 * @property {string} effectiveStatus
 * @property {string | null} externalId
 * @property {string | null} bufdirUnitId
 * @property {unknown} metadata
 * @property {string} updatedAt
 * @property {number} descendantCount
 * @property {boolean} inScope
 * @property {import("../workspace.js").Permission[]} permissions
 * @property {{ id: string, displayName: string }[]} ancestors
 * @property {{ id: string, displayName: string, bufdirUnitId: string } | null} reportingUnit
 *
 * @typedef {{ workspace: Workspace, day: string, getNodeId: () => string }} PanelContext
 * @typedef {{ element: HTMLElement, refresh: () => Promise<void> }} Panel
 */

export const NODE_FIELDS = `id parentId path version name displayName displayNameOverride nodeType status
  effectiveStatus externalId bufdirUnitId metadata updatedAt descendantCount inScope
  permissions ancestors { id displayName } reportingUnit { id displayName bufdirUnitId }`;

/**
 * @param {Workspace} workspace
 * @param {string} day
 */
export function createNodeDetails(workspace, day) {
  let id = "";
  /** @type {OrgNode | null} */
  let node = null;
  const context = { workspace, day, getNodeId: () => id };
  const summary = h("div", { class: "stack" });
  const load = async () =>
    (node =
      (await workspace.read(`orgNode(id: "${id}") { ${NODE_FIELDS} }`, day))?.orgNode ?? null);
  const refreshSummary = createLoader(summary, load, (found) =>
    found ? renderSummary(found, context) : [h("p", {}, t("nodeNotFound"))],
  );

  const sections = [
    createSection(t("chart"), createChartPanel(context), () => true),
    createSection(t("activity"), createActivityPanel(context), ({ permissions }) =>
      permissions.includes("READ_ACTIVITY"),
    ),
    createSection(t("history"), createHistoryPanel(context), ({ permissions }) =>
      permissions.includes("READ_HISTORY"),
    ),
  ];
  sections[0]?.element.toggleAttribute("open");
  const element = h("section", {
    class: "card node-details",
    "aria-labelledby": "node-name",
    tabindex: "-1",
  });
  element.append(summary, ...sections.map((section) => section.element));

  /** @param {string} selectedId */
  async function show(selectedId) {
    id = selectedId;
    element.hidden = !id;
    if (!id) return;
    await refreshSummary();
    await Promise.all(sections.map((section) => section.show(node)));
  }
  return { element, show };
}

/**
 * A panel that is loaded only while it is open.
 * @param {string} title
 * @param {Panel} panel
 * @param {(node: OrgNode) => boolean} isAllowed
 */
function createSection(title, panel, isAllowed) {
  const element = h("details", { hidden: "" }, h("summary", {}, h("h3", {}, title)), panel.element);
  const refresh = () => (element.open && !element.hidden ? panel.refresh() : undefined);
  element.addEventListener("toggle", refresh);
  /** @param {OrgNode | null} node */
  function show(node) {
    element.hidden = !node || !isAllowed(node);
    return refresh();
  }
  return { element, show };
}

/**
 * @param {OrgNode} node
 * @param {PanelContext} context
 */
function renderSummary(node, { workspace, day }) {
  const breadcrumbs = node.ancestors.map((ancestor) => h("li", {}, linkToNode(ancestor)));
  const unit = node.reportingUnit;
  /** @type {[import("../i18n.js").MessageKey, import("../ui/elements.js").Child][]} */
  const properties = [
    ["nodeType", translateValue(node.nodeType)],
    ["name", node.displayNameOverride && node.name],
    ["externalId", node.externalId],
    ["reportingUnit", unit && h("span", {}, linkToNode(unit), ` (${unit.bufdirUnitId})`)],
    ["descendants", formatNumber(node.descendantCount)],
    ["updatedAt", formatTime(node.updatedAt)],
    ["metadata", node.metadata !== null && h("code", {}, JSON.stringify(node.metadata))],
  ];
  const shown = properties.filter(([, value]) => value);
  const copyLink = async () => {
    const url = new URL(linkTo({ node: node.id }), location.href).href;
    const isCopied = await navigator.clipboard?.writeText(url).then(
      () => true,
      () => false,
    );
    showToast(isCopied ? t("copied") : url);
  };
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
      button(t("copyLink"), copyLink),
    ),
    h(
      "dl",
      { class: "properties" },
      ...shown.map(([key, value]) => h("div", {}, h("dt", {}, t(key)), h("dd", {}, value))),
    ),
  ];
}

/** @param {{ id: string, displayName: string }} node */
function linkToNode({ id, displayName }) {
  return h("a", { href: linkTo({ node: id }) }, displayName);
}

/**
 * Moving and deleting require the right to change the parent.
 * @param {OrgNode} node
 * @param {Workspace} workspace
 */
function renderActions(node, workspace) {
  const { permissions } = node;
  if (!permissions.includes("UPDATE")) return [];
  const canMove = permissions.includes("MOVE") && node.parentId !== null;
  /** @type {(label: import("../i18n.js").MessageKey, action: (workspace: Workspace, node: OrgNode) => unknown, key?: string) => HTMLElement} */
  const action = (label, run, key = label) =>
    button(t(label), () => run(workspace, node), { "data-key": key });
  const edit = action("edit", editNode);
  edit.classList.add("primary");
  return [
    edit,
    permissions.includes("CREATE_CHILD") &&
      node.ancestors.length < 4 &&
      action("addChild", createNode),
    canMove && action("move", moveNode),
    canMove && action("moveUp", () => reorderNode(workspace, node, -1)),
    canMove && action("moveDown", () => reorderNode(workspace, node, 1)),
    node.status === "ARCHIVED"
      ? action("restore", restoreNode, "archive")
      : action("archive", archiveNode),
    permissions.includes("DELETE") && action("delete", deleteNode),
  ];
}
