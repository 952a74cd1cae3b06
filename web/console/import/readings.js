// The tree that a file gives, and the other trees that it could be read as.

import { formatNumber, t } from "../i18n.js";
import { button, h } from "../ui/elements.js";

/** @import { Reading } from "./summary.js" */

/**
 * @param {Reading | undefined} used
 * @param {Reading[]} others
 * @param {(reading: Reading) => void} onChoose
 */
export function renderReadings(used, others, onChoose) {
  const cards = others.map((reading, index) => {
    const label = `${t("useReading")} (${index + 1})`;
    const choose = button(t("useReading"), () => onChoose(reading), { "aria-label": label });
    return h("div", { class: "reading stack" }, ...renderTree(reading), h("div", {}, choose));
  });
  return [
    used && h("h3", {}, t("treeInFile")),
    used && h("div", { class: "reading stack used" }, ...renderTree(used)),
    cards.length > 0 && h("h3", {}, t("otherReadings")),
    cards.length > 0 && h("div", { class: "field-pair" }, ...cards),
  ];
}

/** @param {Reading} reading */
function renderTree({ byDepth, firstNodes }) {
  const top = h("ul");
  /** By depth, the list that the next node goes into. */
  const lists = [top];
  for (const { name, depth } of firstNodes) {
    const children = h("ul");
    lists[depth]?.append(h("li", {}, name, children));
    lists[depth + 1] = children;
  }
  top.querySelectorAll("ul:empty").forEach((list) => list.remove());
  const rest = byDepth.reduce((sum, count) => sum + count, 0) - firstNodes.length;
  const counts = t("unitsByLevel", { counts: byDepth.map(formatNumber).join(" · ") || "0" });
  return [
    top,
    rest > 0 && h("p", { class: "muted" }, t("andMore", { count: rest })),
    h("p", {}, counts),
  ];
}
