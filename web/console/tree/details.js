// The chosen node: its facts, what may be done to it, and its chart, activity and history.

import { createNode, editNode } from "../changes/edit.js";
import { moveNode, reorderNode } from "../changes/move.js";
import { archiveNode, deleteNode, restoreNode } from "../changes/remove.js";
import { number, t, time, word } from "../i18n.js";
import { linkTo } from "../route.js";
import { announce, button, h, loader } from "../ui/elements.js";
import { activityPanel } from "./activity.js";
import { chartPanel } from "./chart.js";
import { historyPanel } from "./history.js";
import { badgesOf } from "./view.js";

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
 * @property {{ id: string, displayName: string }[]} ancestors
 * @property {{ id: string, displayName: string, bufdirUnitId: string } | null} reportingUnit
 *
 * @typedef {{ workspace: Workspace, day: string, nodeId: () => string }} Subject
 * @typedef {{ element: HTMLElement, refresh: () => Promise<void> }} Panel
 */

export const NODE = `id parentId path version name displayName displayNameOverride nodeType status
  effectiveStatus externalId bufdirUnitId metadata updatedAt descendantCount inScope
  ancestors { id displayName } reportingUnit { id displayName bufdirUnitId }`;

/**
 * @param {Workspace} workspace
 * @param {string} day
 */
export function nodeDetails(workspace, day) {
  let id = "";
  /** @type {OrgNode | null} */
  let node = null;
  const subject = { workspace, day, nodeId: () => id };
  const summary = h("div", { class: "stack" });
  const load = async () =>
    (node = (await workspace.read(`orgNode(id: "${id}") { ${NODE} }`, day))?.orgNode ?? null);
  const refreshSummary = loader(summary, load, (found) =>
    found ? summaryOf(found, subject) : [h("p", {}, t("gone"))],
  );

  const sections = [
    section(t("chart"), chartPanel(subject), () => true),
    section(t("activity"), activityPanel(subject), ({ path }) => workspace.may("activity", path)),
    section(t("history"), historyPanel(subject), ({ path }) => workspace.may("audit", path)),
  ];
  sections[0]?.element.toggleAttribute("open");
  const element = h("section", {
    class: "card details",
    "aria-labelledby": "node-name",
    tabindex: "-1",
  });
  element.append(summary, ...sections.map((one) => one.element));

  /** @param {string} nodeId */
  async function show(nodeId) {
    id = nodeId;
    element.hidden = !id;
    if (!id) return;
    await refreshSummary();
    await Promise.all(sections.map((one) => one.show(node)));
  }
  return { element, show };
}

/**
 * A panel that is loaded only while it is open.
 * @param {string} title
 * @param {Panel} panel
 * @param {(node: OrgNode) => boolean} isAllowed
 */
function section(title, panel, isAllowed) {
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
 * @param {Subject} subject
 */
function summaryOf(node, { workspace, day }) {
  const crumbs = node.ancestors.map((above) => h("li", {}, linkToNode(above)));
  const unit = node.reportingUnit;
  /** @type {[import("../i18n.js").Key, import("../ui/elements.js").Child][]} */
  const facts = [
    ["nodeType", word(node.nodeType)],
    ["name", node.displayNameOverride && node.name],
    ["externalId", node.externalId],
    ["reportingUnit", unit && h("span", {}, linkToNode(unit), ` (${unit.bufdirUnitId})`)],
    ["descendants", number(node.descendantCount)],
    ["updatedAt", time(node.updatedAt)],
    ["metadata", node.metadata !== null && h("code", {}, JSON.stringify(node.metadata))],
  ];
  const shown = facts.filter(([, value]) => value);
  const copyLink = async () => {
    const address = new URL(linkTo({ node: node.id }), location.href).href;
    const isCopied = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    announce(isCopied ? t("copied") : address);
  };
  return [
    crumbs.length > 0 &&
      h("nav", { "aria-label": t("breadcrumbs") }, h("ol", { class: "crumbs" }, ...crumbs)),
    h("div", { class: "title" }, h("h2", { id: "node-name" }, node.displayName), ...badgesOf(node)),
    !node.inScope && h("p", { class: "muted" }, t("outOfScope")),
    h(
      "div",
      { class: "buttons", role: "group", "aria-label": t("actions") },
      ...(day ? [] : actionsOn(node, workspace)),
      button(t("copyLink"), copyLink),
    ),
    h(
      "dl",
      { class: "facts" },
      ...shown.map(([key, value]) => h("div", {}, h("dt", {}, t(key)), h("dd", {}, value))),
    ),
  ];
}

/** @param {{ id: string, displayName: string }} node */
function linkToNode({ id, displayName }) {
  return h("a", { href: linkTo({ node: id }) }, displayName);
}

/**
 * Moving and deleting take the right to change the parent.
 * @param {OrgNode} node
 * @param {Workspace} workspace
 */
function actionsOn(node, workspace) {
  if (!workspace.may("change", node.path)) return [];
  const holdsParent = workspace.may("change", node.path.replace(`${node.id}/`, ""));
  const mayMove = holdsParent && node.parentId !== null;
  /** @type {(label: import("../i18n.js").Key, action: (workspace: Workspace, node: OrgNode) => unknown, key?: string) => HTMLElement} */
  const action = (label, run, key = label) =>
    button(t(label), () => run(workspace, node), { "data-key": key });
  const edit = action("edit", editNode);
  edit.classList.add("primary");
  return [
    edit,
    node.ancestors.length < 4 && action("addChild", createNode),
    mayMove && action("move", moveNode),
    mayMove && action("moveUp", () => reorderNode(workspace, node, -1)),
    mayMove && action("moveDown", () => reorderNode(workspace, node, 1)),
    node.status === "ARCHIVED"
      ? action("restore", restoreNode, "archive")
      : action("archive", archiveNode),
    holdsParent && action("delete", deleteNode),
  ];
}
