// Colours for GraphQL and JSON, which are alike enough to share one pattern.

import { element } from "../shared/dom.js";

/** Each group's name is a class in editor.css. */
const TOKEN = new RegExp(
  [
    /(?<comment>#.*)/,
    /(?<key>"(?:[^"\\\n]|\\.)*"(?=:)|\$\w+)/,
    /(?<string>"(?:[^"\\\n]|\\.)*")/,
    /(?<keyword>\b(?:query|mutation|subscription|fragment|on)\b)/,
    /(?<literal>\b(?:true|false|null|[A-Z][A-Z_]+(?<!\bID))\b|-?\b\d[\d.]*)/,
  ]
    .map((part) => part.source)
    .join("|"),
  "g",
);

/** Past this many characters, an element for every token would make the page sluggish. */
const LONGEST_COLOURED = 200_000;

/** @param {string} text */
export function highlight(text) {
  const coloured = new DocumentFragment();
  let done = 0;
  for (const match of text.length > LONGEST_COLOURED ? [] : text.matchAll(TOKEN)) {
    const [kind = ""] = Object.entries(match.groups ?? {}).find(([, found]) => found) ?? [];
    coloured.append(text.slice(done, match.index), element("span", { class: kind }, match[0]));
    done = match.index + match[0].length;
  }
  coloured.append(text.slice(done));
  return coloured;
}
