// The event log, and the cursors that integrations have stored.

import { IDS } from "../seed.js";
import { VALUES } from "./queries.js";

const EVENT = `cursor revision lastInRevision occurredAt actor { id subject name email } reason kind
  nodeId changedFields before { ${VALUES} } after { ${VALUES} }`;
const PAGE =
  "{ edges { cursor node { revision kind nodeId } } pageInfo { hasNextPage endCursor } }";

/** `organization.cursor` is an operator's. */
export async function recordEvents(record, organization) {
  const read = (name, selection) =>
    record(name, { query: `{ organization(slug: "fjell") { ${selection} } }` });
  const subscribe = (name, call, count) =>
    record(name, { subscription: `subscription { ${call} }`, count });
  const within = `organizationId: "${organization.id}"`;

  const { body } = await read("every event", `cursor events { nodes { ${EVENT} } }`);
  await read("history", `orgNode(id: "${IDS.Oslo}") { history ${PAGE} }`);
  await read("events of a subtree", `events(subtree: "${IDS.Oslo}", kinds: [MOVED]) ${PAGE}`);
  await read(
    "events after the operator's cursor",
    `events(after: "${organization.cursor}") ${PAGE}`,
  );
  await subscribe("revisionChanged", `revisionChanged(${within})`, 1);

  const events = body.data.organization?.events?.nodes;
  if (!events) return subscribe("nodeChanged", `nodeChanged(${within}) { kind }`, 1);

  const [first, move] = [events[0], events.find((event) => event.kind === "MOVED")];
  await read(
    "events after a cursor inside a revision",
    `events(after: "${first.cursor}", first: 3) ${PAGE}`,
  );
  await read(
    "history before a cursor",
    `orgNode(id: "${IDS.Øst}") { history(after: "${move.cursor}") ${PAGE} }`,
  );
  await read(
    "the tree at a time",
    `asOf(time: "${move.occurredAt}") { revision orgNodes { nodes { path } } }`,
  );
  const resumed = `nodeChanged(${within}, after: "${first.cursor}") { cursor kind nodeId lastInRevision }`;
  await subscribe("nodeChanged after a cursor", resumed, events.length - 1);
}
