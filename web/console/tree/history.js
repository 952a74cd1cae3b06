// What has happened to a node, newest first.

import { t, time, word } from "../i18n.js";
import { button, h, loader, table } from "../ui/elements.js";

export const VALUES = [
  "name",
  "displayNameOverride",
  "nodeType",
  "status",
  "externalId",
  "bufdirUnitId",
  "sortOrder",
  "metadata",
];
const STATE = `{ parentId ${VALUES.join(" ")} }`;
const PAGE = 20;

/**
 * @param {import("./details.js").Subject} subject
 * @returns {import("./details.js").Panel}
 */
export function historyPanel({ workspace, day, nodeId }) {
  const element = h("div", { class: "stack" });
  let size = PAGE;

  async function load() {
    const fields = `history(first: ${size}) { pageInfo { hasNextPage } nodes {
      occurredAt kind reason changedFields actor { name subject } before ${STATE} after ${STATE} } }`;
    const history = (await workspace.read(`orgNode(id: "${nodeId()}") { ${fields} }`, day))?.orgNode
      ?.history;
    /** @type {any[]} */
    const events = history?.nodes ?? [];
    const moves = events.filter((event) => event.kind === "MOVED");
    const ids = new Set(
      moves.flatMap(({ before, after }) => [before?.parentId, after?.parentId]).filter(Boolean),
    );
    const lookups = [...ids].map((id, at) => `p${at}: orgNode(id: "${id}") { id displayName }`);
    const parents = ids.size
      ? Object.values((await workspace.read(lookups.join(" "), day)) ?? {})
      : [];
    const names = Object.fromEntries(
      parents.filter(Boolean).map(({ id, displayName }) => [id, displayName]),
    );
    return { events, names, hasMore: Boolean(history?.pageInfo.hasNextPage) };
  }

  /** @type {() => Promise<void>} */
  const refresh = loader(element, load, ({ events, names, hasMore }) => {
    const rows = events.map((event) => [
      time(event.occurredAt),
      describe(event, names),
      event.actor?.name ?? event.actor?.subject ?? t("system"),
    ]);
    const older = () => {
      size = Math.min(size * 3, 10_000);
      return refresh();
    };
    return [
      table(t("history"), [t("when"), t("change"), t("who")], rows),
      hasMore && h("div", {}, button(t("older"), older)),
    ];
  });
  return { element, refresh };
}

/**
 * @param {any} event
 * @param {Record<string, string>} names Of parents, by id.
 */
function describe({ kind, reason, changedFields, before, after }, names) {
  /** @type {(state: any, field: string) => string} */
  const text = (state, field) =>
    field === "parentId" ? (names[state.parentId] ?? "…") : shownValue(field, state[field]);
  const fields =
    before && after ? ["parentId", ...VALUES].filter((field) => changedFields.includes(field)) : [];
  const lines = fields.map((field) =>
    h("div", {}, `${word(field)}: ${text(before, field)} → ${text(after, field)}`),
  );
  return h(
    "div",
    {},
    h("strong", {}, word(kind)),
    ...lines,
    reason && h("div", { class: "muted" }, reason),
  );
}

/**
 * A field's value as a person reads it.
 * @param {string} field
 * @param {unknown} value
 */
export function shownValue(field, value) {
  if (value === null) return t("none");
  if (field === "metadata") return JSON.stringify(value);
  return ["nodeType", "status"].includes(field) ? word(String(value)) : String(value);
}
