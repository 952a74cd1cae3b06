// Writers and subscribers that run through a series of faults, and the check that nothing was lost.

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

import { assertCheckPasses, waitUntil } from "./faults.js";
import { nodeChanged, TRANSPORTS } from "./streams.js";

const WRITERS = 4;
const APPLY = `mutation ($id: ID!, $changes: [ChangeInput!]!) {
  changesApply(organizationId: $id, changes: $changes) {
    organization { revision } userErrors { message } } }`;

/** The revision of an acknowledged write. Undefined if an injected fault explains its failure. */
async function tryWrite(org, proxy, changes) {
  const response = await fetch(`${proxy.url}/graphql`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Authorization: `Bearer ${org.token}` },
    body: JSON.stringify({ query: APPLY, variables: { id: org.id, changes } }),
  });
  // A replica may die between the headers and the body.
  const body = await response.text().catch(() => undefined);
  if (response.status === 502 || body === undefined) return undefined;
  const { data, errors } = JSON.parse(body);
  if (errors) return assert.equal(errors[0].extensions.code, "UNAVAILABLE", body);
  assert.deepEqual(data.changesApply.userErrors, []);
  return data.changesApply.organization.revision;
}

/** Follows the log as the manual says, resuming from the last cursor, up to the node named Last. */
async function collectEvents(connect, org, cursor, signal) {
  const seen = [];
  for (;;) {
    const client = connect();
    const stream = client.run(nodeChanged(org.id, seen.at(-1)?.cursor ?? cursor));
    let outcome;
    while ((outcome = await stream.nextOutcome()).value) {
      seen.push(outcome.value);
      if (outcome.value.after.name === "Last") return seen;
    }
    assert.ok(outcome.lost || outcome.code === "UNAVAILABLE", JSON.stringify(outcome));
    client.drop();
    await sleep(50, null, { signal });
  }
}

async function readLog(org, on, after) {
  const { events } = await org.read(
    `events(after: "${after}", first: 1000) {
      nodes { cursor revision nodeId after { name } } pageInfo { hasNextPage endCursor } }`,
    { on },
  );
  const { hasNextPage, endCursor } = events.pageInfo;
  return [...events.nodes, ...(hasNextPage ? await readLog(org, on, endCursor) : [])];
}

/** Runs each of `faults` in turn, with writes before and after it. `replicas` is read at the end. */
export async function assertNothingIsLost(t, { org, replicas, proxy }, faults) {
  const branches = [org.buildCreateChange("East"), org.buildCreateChange("West")];
  const movers = Array.from({ length: WRITERS }, (_, writer) =>
    org.buildCreateChange(`Mover ${writer}`),
  );
  await org.apply([...branches, ...movers], proxy);
  const start = await org.read("revision cursor", { on: proxy });

  const [sent, acknowledged] = [[], []];
  let isWriting = true;
  async function write({ create: mover }) {
    for (let round = 0; isWriting && !t.signal.aborted; round++) {
      const pair = ["a", "b"].map((half) => org.buildCreateChange(`${mover.name}.${round}${half}`));
      const move = { move: { id: mover.id, parentId: branches[round % 2].create.id } };
      const ids = pair.map(({ create }) => create.id);
      sent.push(ids);
      const revision = await tryWrite(org, proxy, [...pair, move]);
      if (revision) acknowledged.push({ revision, ids });
      else await sleep(50);
    }
  }

  async function waitForMoreWrites() {
    const goal = acknowledged.length + 20;
    await waitUntil(() => acknowledged.length >= goal || t.signal.aborted);
  }
  async function injectFaults() {
    for (const fault of faults) {
      await waitForMoreWrites();
      t.signal.throwIfAborted();
      await fault();
    }
    await waitForMoreWrites();
    isWriting = false;
  }
  async function writeAll() {
    await Promise.all([injectFaults(), ...movers.map(write)]);
    await waitUntil(() => tryWrite(org, proxy, [{ update: { id: org.rootId, name: "Last" } }]));
  }
  const followers = [...TRANSPORTS, ...TRANSPORTS].map(([, connect]) =>
    collectEvents(() => connect(t, proxy, org.token), org, start.cursor, t.signal),
  );
  const [, ...streams] = await Promise.all([writeAll(), ...followers]);

  await assertCheckPasses(org.database.url);
  const log = await readLog(org, proxy, start.cursor);
  for (const seen of streams) assert.deepEqual(seen, log);
  const revisionByNode = new Map(log.map(({ nodeId, revision }) => [nodeId, revision]));
  for (const { revision, ids } of acknowledged) {
    assert.deepEqual(
      ids.map((id) => revisionByNode.get(id)),
      [revision, revision],
    );
  }
  for (const on of replicas) {
    const { revision, root } = await org.read("revision root { children { id } }", { on });
    assert.equal(new Set(log.map((event) => event.revision)).size, revision - start.revision);
    // An unacknowledged write is stored completely, with its events, or not at all.
    const stored = new Set(root.children.map(({ id }) => id));
    for (const [a, b] of sent) {
      assert.equal(revisionByNode.get(a), revisionByNode.get(b));
      assert.deepEqual(
        [stored.has(a), stored.has(b)],
        [revisionByNode.has(a), revisionByNode.has(a)],
      );
    }
  }
  t.diagnostic(`${acknowledged.length} of ${sent.length} writes were acknowledged`);
}
