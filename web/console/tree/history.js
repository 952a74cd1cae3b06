// A node's history, newest first.

import { getActorName } from "../access/users.js";
import { gql } from "../api/graphql.js";
import { formatTime, t, translateValue } from "../i18n.js";
import { fetchMentionedNames } from "../nodes/lookup.js";
import { formatValueChange, listValueChanges } from "../nodes/values.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { table } from "../ui/table.js";

const INITIAL_PAGE_SIZE = 20;

gql(`fragment HistoryEvent on NodeEvent {
  occurredAt kind reason actor { ...UserName } before { ...StateFields } after { ...StateFields }
}`);

const HISTORY = gql(`query History($organizationId: ID!, $id: ID!, $first: Int!) {
  organization(id: $organizationId) {
    orgNode(id: $id) { history(first: $first) { pageInfo { hasNextPage } nodes { ...HistoryEvent } } }
  }
}`);

/**
 * @param {import("./details.js").PanelContext} context
 * @returns {import("./details.js").Panel}
 */
export function createHistoryPanel({ workspace, day, getNodeId }) {
  const element = h("div", { class: "stack" });
  let size = INITIAL_PAGE_SIZE;

  async function load() {
    const data = await workspace.read(HISTORY, { id: getNodeId(), first: size }, day);
    const history = data?.orgNode?.history;
    const events = history?.nodes ?? [];
    const names = await fetchMentionedNames(workspace, events, day);
    return { events, names, hasMore: Boolean(history?.pageInfo.hasNextPage) };
  }

  /** @param {Awaited<ReturnType<typeof load>>} history */
  function render({ events, names, hasMore }) {
    const rows = events.map((event) => [
      formatTime(event.occurredAt),
      renderEvent(event, names),
      getActorName(event.actor),
    ]);
    const loadOlder = () => {
      size = Math.min(size * 3, 10_000);
      return refresh();
    };
    return [
      table(t("history"), [t("when"), t("change"), t("who")], rows),
      hasMore && h("div", {}, button(t("showOlder"), loadOlder)),
    ];
  }
  /** @type {() => Promise<void>} */
  const refresh = createLoader(element, load, render, getNodeId);
  return { element, refresh };
}

/**
 * @param {import("#graphql").HistoryEventFragment} event
 * @param {Record<string, string>} names By id.
 */
function renderEvent({ kind, reason, before, after }, names) {
  const lines = listValueChanges(before, after, names).map(formatValueChange);
  if (kind === "MOVED") {
    const [from = "", to = ""] = [before, after].map(
      (state) => names[state?.parentId ?? ""] ?? t("unknownUnit"),
    );
    lines.unshift(formatValueChange({ label: t("parentId"), before: from, after: to }));
  }
  return h(
    "div",
    {},
    h("strong", {}, translateValue(kind)),
    ...lines.map((line) => h("div", {}, line)),
    reason && h("div", { class: "muted reason" }, reason),
  );
}
