// The measured reads as an SVG bar chart. Each read has its own linear scale, from zero.

import { figure } from "../lib/report.js";
import { READS } from "./reads.js";
import { NAMES, resultOf, times, titleOf } from "./results.js";

/** @typedef {import("./results.js").Result} Result */

const SERVERS = [NAMES.postgraphile, NAMES.seaography, NAMES.off, NAMES.on];
const [WIDTH, MARGIN, LABEL, BAR, LINE] = [680, 16, 150, 380, 22];
const PANEL = (SERVERS.length + 1.5) * LINE;
const TITLE = "Requests a second, and as a multiple of the faster peer";

/** It has its own ground, because the page around an image need not follow the system's scheme. */
const STYLE = `
    text { font: 13px system-ui, sans-serif; fill: #1f2328 }
    .heading { font-weight: 600 }
    .ground { fill: #ffffff } .peer { fill: #6e7781 } .ours { fill: #0b62c4 }
    @media (prefers-color-scheme: dark) {
      text { fill: #e6edf3 }
      .ground { fill: #0d1117 } .peer { fill: #8b949e } .ours { fill: #58a6ff }
    }`;

/** @param {Result[]} results */
export function chartOf(results) {
  const panels = READS.map((read) => ({
    title: titleOf(read),
    bars: SERVERS.map((server) => barOf(resultOf(results, read, server))),
  }));
  const description = panels.map(
    ({ title, bars }) => `${title}: ${bars.map((bar) => `${bar.server} ${bar.label}`).join("; ")}.`,
  );
  const height = 2 * LINE + panels.length * PANEL;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-labelledby="title description">
  <title id="title">${TITLE}</title>
  <desc id="description">${description.join(" ")}</desc>
  <style>${STYLE}
  </style>
  <rect class="ground" width="${WIDTH}" height="${height}" rx="6"/>
  <text x="${MARGIN}" y="${LINE + 4}">${TITLE}. Each read has its own scale.</text>
  ${panels.flatMap(drawPanel).join("\n  ")}
</svg>
`;
}

/** @param {Result & { multiple: number }} result */
function barOf({ server, rate, multiple }) {
  const isOurs = server === NAMES.off || server === NAMES.on;
  return { server, rate, isOurs, label: figure(rate) + (isOurs ? ` (${times(multiple)})` : "") };
}

/** @type {(panel: { title: string, bars: ReturnType<typeof barOf>[] }, at: number) => string[]} */
function drawPanel({ title, bars }, at) {
  const top = 2.5 * LINE + at * PANEL;
  const highest = Math.max(...bars.map((bar) => bar.rate));
  const rows = bars.flatMap(({ server, rate, isOurs, label }, row) => {
    const [y, width] = [top + (row + 1) * LINE, Math.max(1, Math.round((rate / highest) * BAR))];
    return [
      `<text x="${LABEL - 8}" y="${y}" text-anchor="end">${server}</text>`,
      `<rect class="${isOurs ? "ours" : "peer"}" x="${LABEL}" y="${y - 12}" width="${width}" height="15"/>`,
      `<text x="${LABEL + width + 6}" y="${y}">${label}</text>`,
    ];
  });
  return [`<text class="heading" x="${MARGIN}" y="${top}">${title}</text>`, ...rows];
}
