// The units that have moved or changed Bufdir id since a period began. Each takes all its activity along.

import { gql } from "../api/graphql.js";
import { addDays } from "../days.js";
import { formatTime, t } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { fetchMentionedNames } from "../nodes/lookup.js";
import { getDisplayName } from "../nodes/values.js";
import { nameParents } from "../revisions/sentences.js";
import { h } from "../ui/elements.js";
import { longTable } from "../ui/table.js";

/** @import { MoveFragment } from "#graphql" */

const MAX_REQUESTS = 50;

gql(`fragment Move on NodeEvent {
  nodeId occurredAt before { parentId bufdirUnitId } after { parentId bufdirUnitId name displayNameOverride }
}`);

const CURSOR = gql(
  `query Cursor($organizationId: ID!) { organization(id: $organizationId) { cursor } }`,
);

const MOVES = gql(`query Moves($organizationId: ID!, $after: String) {
  organization(id: $organizationId) {
    events(after: $after, first: 1000, kinds: [MOVED, UPDATED]) {
      pageInfo { hasNextPage endCursor } nodes { ...Move }
    }
  }
}`);

/**
 * Up to the tree that is reported on, also if that is from after the period.
 * @param {import("../workspace.js").Workspace} workspace
 * @param {import("./params.js").ReportParams} params
 */
export async function fetchMoves(workspace, { from, "as-of": asOf }) {
  /** @type {MoveFragment[]} */
  const events = [];
  let after = (await workspace.read(CURSOR, {}, addDays(from, -1)))?.cursor;
  let hasMore = !asOf || asOf >= from;
  for (let requests = 0; hasMore && requests < MAX_REQUESTS; requests++) {
    const page = (await workspace.read(MOVES, { after }, asOf))?.events;
    events.push(...(page?.nodes ?? []).filter((event) => hasMoved(event) || hasOtherId(event)));
    [after, hasMore] = [page?.pageInfo.endCursor, page?.pageInfo.hasNextPage ?? false];
  }
  return { events, hasMore, parentNames: await fetchMentionedNames(workspace, events, asOf) };
}

/** @param {Awaited<ReturnType<typeof fetchMoves>>} moves */
export function renderMoves({ events, hasMore, parentNames }) {
  /** @param {MoveFragment} event */
  function toRow(event) {
    const { nodeId, occurredAt, before, after } = event;
    const ids = { from: before?.bufdirUnitId ?? t("none"), to: after?.bufdirUnitId ?? t("none") };
    const changes = [
      hasMoved(event) && t("movedFromTo", nameParents(event, parentNames)),
      hasOtherId(event) && t("bufdirIdFromTo", ids),
    ];
    const unit = after && linkToNode({ id: nodeId, displayName: getDisplayName(after) });
    return [unit, changes.filter(Boolean).join(". "), formatTime(occurredAt)];
  }
  const caption = t("moveCount", { count: events.length });
  return [
    events.length > 0
      ? longTable(caption, [t("unit"), t("change"), t("when")], events, toRow)
      : h("p", {}, t("noMoves")),
    hasMore && h("p", { class: "notice" }, t("movesIncomplete")),
  ];
}

/** @param {MoveFragment} event */
const hasMoved = ({ before, after }) => before?.parentId !== after?.parentId;

/** @param {MoveFragment} event */
const hasOtherId = ({ before, after }) => before?.bufdirUnitId !== after?.bufdirUnitId;
