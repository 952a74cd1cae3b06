// The selected node: its summary, and the chart, affiliates, activity, history and access panels.

import { createAccessPanel } from "../access/panel.js";
import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { createActivityPanel } from "./activity.js";
import { createAffiliatesPanel } from "./affiliates.js";
import { createChartPanel } from "./chart.js";
import { createHistoryPanel } from "./history.js";
import { renderSummary } from "./summary.js";

/**
 * @import { NodeDetailsFragment, Permission } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ workspace: Workspace, day: string, getNodeId: () => string }} PanelContext
 * @typedef {{ element: HTMLElement, refresh: () => Promise<void> }} Panel
 *
 * @typedef {object} PanelType
 * @property {import("../i18n.js").MessageKey} name
 * @property {(context: PanelContext) => Panel} create
 * @property {(node: NodeDetailsFragment) => boolean} isShown
 */

/** @type {(permission: Permission) => PanelType["isShown"]} */
const allows = (permission) => (node) => node.permissions.includes(permission);

/** @type {PanelType[]} */
const PANELS = [
  { name: "chart", create: createChartPanel, isShown: () => true },
  {
    name: "affiliates",
    create: createAffiliatesPanel,
    isShown: (node) => node.affiliates.length > 0,
  },
  { name: "activity", create: createActivityPanel, isShown: allows("READ_ACTIVITY") },
  { name: "history", create: createHistoryPanel, isShown: allows("READ_HISTORY") },
  { name: "grants", create: createAccessPanel, isShown: allows("MANAGE_ACCESS") },
];

const DETAILS = gql(`query Details($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) { orgNode(id: $id) { ...NodeDetails } }
}`);

export class NodeDetails {
  element = h("section", {
    class: "card node-details",
    "aria-labelledby": "node-name",
    tabindex: "-1",
  });
  /** @type {NodeDetailsFragment | null} The one that is shown. */
  node = null;
  #id = "";
  #refreshSummary;
  #sections;

  /**
   * @param {Workspace} workspace
   * @param {string} day
   */
  constructor(workspace, day) {
    const context = { workspace, day, getNodeId: () => this.#id };
    const summary = h("div", { class: "stack" });
    this.#refreshSummary = createLoader(
      summary,
      async () => (await workspace.read(DETAILS, { id: this.#id }, day))?.orgNode ?? null,
      (node) => {
        this.node = node;
        return node ? renderSummary(node, context) : [h("p", {}, t("nodeNotFound"))];
      },
      context.getNodeId,
    );
    this.#sections = PANELS.map((type) => createSection(type, context));
    this.element.append(summary, ...this.#sections.map((section) => section.element));
  }

  /** @param {string} id */
  async show(id) {
    this.#id = id;
    this.element.hidden = !id;
    if (!id) return;
    await this.#refreshSummary();
    await Promise.all(this.#sections.map((section) => section.show(this.node)));
  }
}

/**
 * A panel that is loaded only while it is open.
 * @param {PanelType} type
 * @param {PanelContext} context
 */
function createSection({ name, create, isShown }, context) {
  const [panel, { openPanels }] = [create(context), context.workspace.state.tree];
  const element = h(
    "details",
    { hidden: "" },
    h("summary", {}, h("h3", {}, t(name))),
    panel.element,
  );
  const refresh = () => (element.open && !element.hidden ? panel.refresh() : undefined);
  element.open = openPanels.has(name);
  element.addEventListener("toggle", () => {
    if (element.open) openPanels.add(name);
    else openPanels.delete(name);
    refresh();
  });
  /** @param {NodeDetailsFragment | null} node */
  function show(node) {
    element.hidden = !node || !isShown(node);
    return refresh();
  }
  return { element, show };
}
