// The measured reads as an SVG bar chart. Each read has its own linear scale, from zero.

import { formatNumber } from "../lib/report.js";
import { READS } from "./reads.js";
import { computeMultiple, findResult, formatMultiple, PEERS, SERVER_NAMES } from "./results.js";

/**
 * @typedef {import("./results.js").Result} Result
 * @typedef {import("./reads.js").Read} Read
 */

const SERVERS = [...PEERS, SERVER_NAMES.off, SERVER_NAMES.on];
const [WIDTH, MARGIN, LABEL_WIDTH, MAX_BAR_WIDTH, LINE_HEIGHT] = [680, 16, 170, 380, 22];
const PANEL_HEIGHT = (SERVERS.length + 1.5) * LINE_HEIGHT;
const TITLE = "Requests a second, and as a multiple of the fastest peer";

/**
 * Draws its own background, because the embedding page may not follow the system's colour scheme.
 */
const STYLE = `
    text { font: 13px system-ui, sans-serif; fill: #1f2328 }
    .heading { font-weight: 600 }
    .background { fill: #ffffff } .peer { fill: #6e7781 } .ours { fill: #0b62c4 }
    @media (prefers-color-scheme: dark) {
      text { fill: #e6edf3 }
      .background { fill: #0d1117 } .peer { fill: #8b949e } .ours { fill: #58a6ff }
    }`;

/** @param {Result[]} results */
export function renderChart(results) {
  const panels = READS.map((read) => ({
    title: `${read.name.replaceAll("`", "")} (${formatNumber(read.nodes)} nodes)`,
    bars: SERVERS.map((server) => toBar(results, read, server)),
  }));
  const description = panels.map(
    ({ title, bars }) => `${title}: ${bars.map((bar) => `${bar.server} ${bar.label}`).join("; ")}.`,
  );
  const height = 2 * LINE_HEIGHT + panels.length * PANEL_HEIGHT;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-labelledby="title description">
  <title id="title">${TITLE}</title>
  <desc id="description">${description.join(" ")}</desc>
  <style>${STYLE}
  </style>
  <rect class="background" width="${WIDTH}" height="${height}" rx="6"/>
  <text x="${MARGIN}" y="${LINE_HEIGHT + 4}">${TITLE}. Each read has its own scale.</text>
  ${panels.flatMap(drawPanel).join("\n  ")}
</svg>
`;
}

/**
 * @param {Result[]} results
 * @param {Read} read
 * @param {string} server
 */
function toBar(results, read, server) {
  const { rate } = findResult(results, read, server);
  const [isOurs, multiple] = [
    !PEERS.includes(server),
    computeMultiple(results, read, server, PEERS),
  ];
  return {
    server,
    rate,
    isOurs,
    label: formatNumber(rate) + (isOurs ? ` (${formatMultiple(multiple)})` : ""),
  };
}

/** @type {(panel: { title: string, bars: ReturnType<typeof toBar>[] }, index: number) => string[]} */
function drawPanel({ title, bars }, index) {
  const top = 2.5 * LINE_HEIGHT + index * PANEL_HEIGHT;
  const highest = Math.max(...bars.map((bar) => bar.rate));
  const rows = bars.flatMap(({ server, rate, isOurs, label }, row) => {
    const [y, width] = [
      top + (row + 1) * LINE_HEIGHT,
      Math.max(1, Math.round((rate / highest) * MAX_BAR_WIDTH)),
    ];
    return [
      `<text x="${LABEL_WIDTH - 8}" y="${y}" text-anchor="end">${server}</text>`,
      `<rect class="${isOurs ? "ours" : "peer"}" x="${LABEL_WIDTH}" y="${y - 12}" width="${width}" height="15"/>`,
      `<text x="${LABEL_WIDTH + width + 6}" y="${y}">${label}</text>`,
    ];
  });
  return [`<text class="heading" x="${MARGIN}" y="${top}">${title}</text>`, ...rows];
}
