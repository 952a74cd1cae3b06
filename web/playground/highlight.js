// Syntax highlighting for GraphQL and JSON, which are alike enough to share one pattern.

import { createElement } from "../shared/dom.js";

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
const MAX_HIGHLIGHTED_LENGTH = 200_000;

/** @param {string} text */
export function highlight(text) {
  const fragment = new DocumentFragment();
  let position = 0;
  for (const match of text.length > MAX_HIGHLIGHTED_LENGTH ? [] : text.matchAll(TOKEN)) {
    const [kind = ""] = Object.entries(match.groups ?? {}).find(([, found]) => found) ?? [];
    fragment.append(
      text.slice(position, match.index),
      createElement("span", { class: kind }, match[0]),
    );
    position = match.index + match[0].length;
  }
  fragment.append(text.slice(position));
  return fragment;
}
