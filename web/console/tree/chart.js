// An organization chart of a branch, from left to right, that can be saved as SVG.
//
// Its colours are attributes, so that the saved file needs no style sheet. On the page, ours
// overrides them for the theme.

import { saveFile } from "../api.js";
import { t, word } from "../i18n.js";
import { button, h, loader, table } from "../ui/elements.js";

/**
 * @typedef {{ id: string, parentId: string | null, displayName: string, nodeType: string, status: string, bufdirUnitId: string | null, childCount: number, descendantCount: number }} Charted
 * @typedef {{ node: Charted | null, title: string, note: string, level: number, y: number, children: Box[] }} Box
 */

const FIELDS = "id parentId displayName nodeType status bufdirUnitId childCount descendantCount";
/** Grandchildren are drawn only if the whole then stays within this many boxes. */
const MOST_BOXES = 80;
const BOX = { width: 290, height: 44, across: 44, down: 8, margin: 8 };
const MOST_LETTERS = 36;

/**
 * @param {import("./details.js").Subject} subject
 * @returns {import("./details.js").Panel}
 */
export function chartPanel({ workspace, day, nodeId }) {
  const element = h("div", { class: "stack" });
  async function load() {
    /** @param {number} levels */
    const page = (levels) =>
      `subtree(levels: ${levels}, first: ${MOST_BOXES}) { nodes { ${FIELDS} } pageInfo { hasNextPage } }`;
    const node = (
      await workspace.read(`orgNode(id: "${nodeId()}") { near: ${page(1)} far: ${page(2)} }`, day)
    )?.orgNode;
    return /** @type {Charted[]} */ (
      node ? node[node.far.pageInfo.hasNextPage ? "near" : "far"].nodes : []
    );
  }
  return { element, refresh: loader(element, load, render) };
}

/** @param {Charted[]} nodes Depth first. */
function render(nodes) {
  const [top] = nodes;
  if (!top) return [];
  const title = t("chartOf", { name: top.displayName });
  const picture = draw(layOut(top, nodes), title);
  const save = () => {
    const text = new XMLSerializer().serializeToString(picture);
    saveFile(new Blob([text], { type: "image/svg+xml" }), `${top.displayName}.svg`);
  };
  /** @param {Charted} node */
  const parentOf = (node) => nodes.find(({ id }) => id === node.parentId)?.displayName;
  const rows = nodes.map((node) => [
    node.displayName,
    parentOf(node),
    word(node.nodeType),
    node.descendantCount,
  ]);
  const headers = [t("unit"), t("parentId"), t("nodeType"), t("descendants")];
  return [
    h(
      "div",
      { class: "scrolls chart", role: "group", "aria-label": t("chart"), tabindex: "0" },
      picture,
    ),
    h("div", { class: "buttons" }, button(t("saveSvg"), save)),
    h("details", { class: "plain" }, h("summary", {}, t("asTable")), table(title, headers, rows)),
  ];
}

/**
 * Each box stands level with its first child, so that the top is in view however long the chart is.
 * @param {Charted} top
 * @param {Charted[]} nodes
 */
function layOut(top, nodes) {
  /** @type {Box[]} */
  const boxes = [];
  let rows = 0;
  /** @type {(node: Charted | null, title: string, note: string, level: number) => Box} */
  function place(node, title, note, level) {
    /** @type {Box} */
    const box = { node, title, note, level, y: rows * (BOX.height + BOX.down), children: [] };
    boxes.push(box);
    const children = node && level < 2 ? nodes.filter(({ parentId }) => parentId === node.id) : [];
    box.children = children.map((child) =>
      place(child, child.displayName, noteOn(child), level + 1),
    );
    const rest = (node?.childCount ?? 0) - children.length;
    if (children.length > 0 && rest > 0)
      box.children.push(place(null, t("andMore", { count: rest }), "", level + 1));
    if (children.length === 0) rows++;
    return box;
  }
  place(top, top.displayName, noteOn(top), 0);
  return boxes;
}

/** @param {Charted} node */
function noteOn({ nodeType, status, bufdirUnitId, childCount }) {
  const parts = [
    word(nodeType),
    status !== "ACTIVE" && word(status),
    bufdirUnitId && `Bufdir ${bufdirUnitId}`,
    childCount > 0 && t("childCount", { count: childCount }),
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * @param {Box[]} boxes
 * @param {string} title
 */
function draw(boxes, title) {
  /** @param {Box} box */
  const left = (box) => box.level * (BOX.width + BOX.across);
  const width = Math.max(...boxes.map(left)) + BOX.width + 2 * BOX.margin;
  const height = Math.max(...boxes.map((box) => box.y)) + BOX.height + 2 * BOX.margin;
  const links = boxes.flatMap((box) =>
    box.children.map((child) => {
      const start = `M${left(box) + BOX.width} ${box.y + BOX.height / 2}`;
      return `${start}h${BOX.across / 2}V${child.y + BOX.height / 2}H${left(child)}`;
    }),
  );
  const shapes = boxes.map((box) =>
    svg(
      "g",
      {
        transform: `translate(${left(box)} ${box.y})`,
        class: box.node?.bufdirUnitId ? "reports" : "",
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
        shortened(box.title, MOST_LETTERS),
      ),
      svg(
        "text",
        { x: 12, y: 35, fill: "#55626e", "font-size": 11, class: "note" },
        shortened(box.note, 50),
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
    svg("rect", { ...frame, fill: "#fff", class: "paper" }),
    svg("path", { d: links.join(""), fill: "none", stroke: "#7b8792" }),
    ...shapes,
  );
}

/** @type {(text: string, most: number) => string} */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}
