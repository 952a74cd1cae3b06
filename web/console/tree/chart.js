// An organization chart of a branch, from left to right, that can be saved as SVG.
//
// Colours are set as attributes, so that the saved file needs no style sheet. On the page, tree.css
// overrides them for the theme.

import { saveFile } from "../api/files.js";
import { gql } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { sortSiblings } from "../nodes/labels.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { table } from "../ui/table.js";

/**
 * @typedef {import("#graphql").ChartNodeFragment} ChartNode
 * @typedef {{ node: ChartNode | null, title: string, note: string, level: number, y: number, children: Box[] }} Box
 */

/** Grandchildren are drawn only if the chart then has at most this many boxes. */
const MAX_BOXES = 80;
const BOX = { width: 290, height: 44, gapX: 44, gapY: 8, margin: 8 };
const MAX_TITLE_LENGTH = 36;

gql(`fragment ChartNode on OrgNode {
  id parentId displayName sortOrder nodeType status bufdirUnitId childCount descendantCount
}`);

const CHART = gql(`query Chart($organizationId: ID!, $id: ID!, $first: Int!) {
  organization(id: $organizationId) {
    orgNode(id: $id) {
      oneLevel: subtree(levels: 1, first: $first) { nodes { ...ChartNode } }
      twoLevels: subtree(levels: 2, first: $first) { nodes { ...ChartNode } pageInfo { hasNextPage } }
    }
  }
}`);

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createChartPanel({ workspace, day, getNodeId }) {
  const element = h("div", { class: "stack" });
  async function load() {
    const node = (await workspace.read(CHART, { id: getNodeId(), first: MAX_BOXES }, day))?.orgNode;
    const page = node?.twoLevels.pageInfo.hasNextPage ? node.oneLevel : node?.twoLevels;
    const [root, ...others] = page?.nodes ?? [];
    return root ? [root, ...sortSiblings(others, workspace.organization.locale)] : [];
  }
  return { element, refresh: createLoader(element, load, render, getNodeId) };
}

/** @param {ChartNode[]} nodes The root first, and siblings in their order. */
function render(nodes) {
  const [root] = nodes;
  if (!root) return [];
  const [title, boxes] = [t("chartTitle", { name: root.displayName }), layOut(root, nodes)];
  const image = drawChart(boxes, title);
  const save = () => {
    const text = new XMLSerializer().serializeToString(image);
    saveFile(new Blob([text], { type: "image/svg+xml" }), `${root.displayName}.svg`);
  };
  /** @param {ChartNode} node */
  const findParentName = (node) => nodes.find(({ id }) => id === node.parentId)?.displayName;
  const rows = boxes
    .flatMap((box) => box.node ?? [])
    .map((node) => [
      node.displayName,
      findParentName(node),
      translateValue(node.nodeType),
      node.descendantCount,
    ]);
  const headers = [t("unit"), t("parentId"), t("nodeType"), t("descendants")];
  return [
    h(
      "div",
      { class: "scrollable chart", role: "group", "aria-label": t("chart"), tabindex: "0" },
      image,
    ),
    h("div", { class: "buttons" }, button(t("saveSvg"), save)),
    h(
      "details",
      { class: "inline-disclosure" },
      h("summary", {}, t("chartAsTable")),
      table(title, headers, rows),
    ),
  ];
}

/**
 * Aligns each box with its first child, so that the root is visible however tall the chart is.
 * @param {ChartNode} root
 * @param {ChartNode[]} nodes
 */
function layOut(root, nodes) {
  /** @type {Box[]} */
  const boxes = [];
  let rows = 0;
  /** @type {(node: ChartNode | null, title: string, note: string, level: number) => Box} */
  function placeBox(node, title, note, level) {
    /** @type {Box} */
    const box = { node, title, note, level, y: rows * (BOX.height + BOX.gapY), children: [] };
    boxes.push(box);
    const children = node && level < 2 ? nodes.filter(({ parentId }) => parentId === node.id) : [];
    box.children = children.map((child) =>
      placeBox(child, child.displayName, describeNode(child), level + 1),
    );
    const rest = (node?.childCount ?? 0) - children.length;
    if (children.length > 0 && rest > 0)
      box.children.push(placeBox(null, t("andMore", { count: rest }), "", level + 1));
    if (children.length === 0) rows++;
    return box;
  }
  placeBox(root, root.displayName, describeNode(root), 0);
  return boxes;
}

/** @param {ChartNode} node */
function describeNode({ nodeType, status, bufdirUnitId, childCount }) {
  const parts = [
    translateValue(nodeType),
    status !== "ACTIVE" && translateValue(status),
    bufdirUnitId && `Bufdir ${bufdirUnitId}`,
    childCount > 0 && t("childCount", { count: childCount }),
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * @param {Box[]} boxes
 * @param {string} title
 */
function drawChart(boxes, title) {
  /** @param {Box} box */
  const left = (box) => box.level * (BOX.width + BOX.gapX);
  const width = Math.max(...boxes.map(left)) + BOX.width + 2 * BOX.margin;
  const height = Math.max(...boxes.map((box) => box.y)) + BOX.height + 2 * BOX.margin;
  const links = boxes.flatMap((box) =>
    box.children.map((child) => {
      const start = `M${left(box) + BOX.width} ${box.y + BOX.height / 2}`;
      return `${start}h${BOX.gapX / 2}V${child.y + BOX.height / 2}H${left(child)}`;
    }),
  );
  const shapes = boxes.map((box) =>
    svg(
      "g",
      {
        transform: `translate(${left(box)} ${box.y})`,
        class: box.node?.bufdirUnitId ? "reporting-unit" : "",
      },
      svg("title", {}, box.title),
      svg("rect", {
        width: BOX.width,
        height: BOX.height,
        rx: 7,
        fill: "#f3f5f6",
        stroke: box.node?.bufdirUnitId ? "#0b6e5f" : "#7b8792",
      }),
      svg(
        "text",
        { x: 12, y: box.note ? 19 : 27, fill: "#1c2630", "font-size": 13, "font-weight": 600 },
        truncate(box.title, MAX_TITLE_LENGTH),
      ),
      svg(
        "text",
        { x: 12, y: 35, fill: "#55626e", "font-size": 11, class: "note" },
        truncate(box.note, 50),
      ),
    ),
  );
  const frame = { x: -BOX.margin, y: -BOX.margin, width, height };
  return svg(
    "svg",
    {
      viewBox: Object.values(frame).join(" "),
      width,
      height,
      role: "img",
      "aria-label": title,
      "font-family": "system-ui, sans-serif",
    },
    svg("rect", { ...frame, fill: "#fff", class: "background" }),
    svg("path", { d: links.join(""), fill: "none", stroke: "#7b8792" }),
    ...shapes,
  );
}

/** @type {(text: string, maxLength: number) => string} */
function truncate(text, maxLength) {
  const letters = [...text];
  return letters.length > maxLength ? `${letters.slice(0, maxLength - 1).join("")}…` : text;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}
