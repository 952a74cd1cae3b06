// A node's history, newest first.

import { formatTime, t, translateValue } from "../i18n.js";
import { button, createLoader, h, table } from "../ui/elements.js";

export const NODE_VALUE_FIELDS = [
  "name",
  "displayNameOverride",
  "nodeType",
  "status",
  "externalId",
  "bufdirUnitId",
  "sortOrder",
  "metadata",
];
const STATE_SELECTION = `{ parentId ${NODE_VALUE_FIELDS.join(" ")} }`;
const INITIAL_PAGE_SIZE = 20;

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createHistoryPanel({ workspace, day, getNodeId }) {
  const element = h("div", { class: "stack" });
  let size = INITIAL_PAGE_SIZE;

  async function load() {
    const fields = `history(first: ${size}) { pageInfo { hasNextPage } nodes {
      occurredAt kind reason changedFields actor { name subject }
      before ${STATE_SELECTION} after ${STATE_SELECTION} } }`;
    const history = (await workspace.read(`orgNode(id: "${getNodeId()}") { ${fields} }`, day))
      ?.orgNode?.history;
    /** @type {any[]} */
    const events = history?.nodes ?? [];
    const moves = events.filter((event) => event.kind === "MOVED");
    const ids = new Set(
      moves.flatMap(({ before, after }) => [before?.parentId, after?.parentId]).filter(Boolean),
    );
    const lookups = [...ids].map(
      (id, index) => `p${index}: orgNode(id: "${id}") { id displayName }`,
    );
    const parents = ids.size
      ? Object.values((await workspace.read(lookups.join(" "), day)) ?? {})
      : [];
    const names = Object.fromEntries(
      parents.filter(Boolean).map(({ id, displayName }) => [id, displayName]),
    );
    return { events, names, hasMore: Boolean(history?.pageInfo.hasNextPage) };
  }

  /** @type {() => Promise<void>} */
  const refresh = createLoader(element, load, ({ events, names, hasMore }) => {
    const rows = events.map((event) => [
      formatTime(event.occurredAt),
      renderEvent(event, names),
      event.actor?.name ?? event.actor?.subject ?? t("systemActor"),
    ]);
    const loadOlder = () => {
      size = Math.min(size * 3, 10_000);
      return refresh();
    };
    return [
      table(t("history"), [t("when"), t("change"), t("who")], rows),
      hasMore && h("div", {}, button(t("showOlder"), loadOlder)),
    ];
  });
  return { element, refresh };
}

/**
 * @param {any} event
 * @param {Record<string, string>} names Parent names, by id.
 */
function renderEvent({ kind, reason, changedFields, before, after }, names) {
  /** @type {(state: any, field: string) => string} */
  const text = (state, field) =>
    field === "parentId" ? (names[state.parentId] ?? "…") : formatFieldValue(field, state[field]);
  const fields =
    before && after
      ? ["parentId", ...NODE_VALUE_FIELDS].filter((field) => changedFields.includes(field))
      : [];
  const lines = fields.map((field) =>
    h("div", {}, `${translateValue(field)}: ${text(before, field)} → ${text(after, field)}`),
  );
  return h(
    "div",
    {},
    h("strong", {}, translateValue(kind)),
    ...lines,
    reason && h("div", { class: "muted" }, reason),
  );
}

/**
 * A field's value as a person reads it.
 * @param {string} field
 * @param {unknown} value
 */
export function formatFieldValue(field, value) {
  if (value === null) return t("none");
  if (field === "metadata") return JSON.stringify(value);
  return ["nodeType", "status"].includes(field) ? translateValue(String(value)) : String(value);
}
