// A webhook's receiver, which keeps a copy of the tree in tree.json. docs/webhooks.md explains it.

import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook, WebhookVerificationError } from "standardwebhooks";

/** @typedef {{ parentId: string | null, name: string, status: string }} Node */
/** @typedef {{ cursor?: string, revision: number, nodes: Record<string, Node> }} Copy */
/** @typedef {{ revision: number, nodeId: string, after: Node | null }} Event */
/** @typedef {{ organizationId: string, after: string, cursor: string, events: Event[] }} Batch */

const { WEBHOOK_SECRET = "", ORGTREE_KEY, ORGTREE_URL = "http://127.0.0.1:8000" } = process.env;
const [webhook, port] = [new Webhook(WEBHOOK_SECRET), Number(process.env.PORT ?? 9000)];
const TREE = `query ($id: ID!, $revision: Int!, $after: String) { organization(id: $id) {
  asOf(revision: $revision) { orgNodes(after: $after) {
    nodes { id parentId name status } pageInfo { hasNextPage endCursor } } } } }`;

/** @type {(query: string, variables: object) => Promise<any>} */
async function readOrganization(query, variables) {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${ORGTREE_KEY}` };
  const body = JSON.stringify({ query, variables });
  const response = await fetch(`${ORGTREE_URL}/graphql`, { method: "POST", headers, body });
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data.organization;
}

/** @type {(id: string) => Promise<Copy>} */
async function readTree(id) {
  const { revision } = await readOrganization(
    "query ($id: ID!) { organization(id: $id) { revision } }",
    { id },
  );
  const copy = /** @type {Copy} */ ({ revision, nodes: {} });
  for (let after = null; ;) {
    /** @type {any} */
    const { asOf } = await readOrganization(TREE, { id, revision, after });
    const { nodes, pageInfo } = asOf.orgNodes;
    for (const { id, ...node } of nodes) copy.nodes[id] = node;
    if (!pageInfo.hasNextPage) return copy;
    after = pageInfo.endCursor;
  }
}

/** @param {Batch} batch */
async function apply({ organizationId, after, cursor, events }) {
  /** @type {Copy | undefined} */
  let copy = existsSync("tree.json") ? JSON.parse(readFileSync("tree.json", "utf8")) : undefined;
  // A retry of the POST that was stored last.
  if (copy?.cursor === cursor) return;
  // The first POST, or a backup has been restored at either end.
  if (copy?.cursor !== after) copy = await readTree(organizationId);
  for (const { revision, nodeId, after: node } of events) {
    if (revision <= copy.revision) continue;
    if (!node) delete copy.nodes[nodeId];
    else copy.nodes[nodeId] = { parentId: node.parentId, name: node.name, status: node.status };
  }
  // The nodes and the cursor are stored together, and before the answer.
  writeFileSync("tree.json.new", JSON.stringify({ ...copy, cursor }), { flush: true });
  renameSync("tree.json.new", "tree.json");
}

/** A retry may arrive while a POST that has timed out is still being applied. */
let queue = Promise.resolve();

createServer(async (request, response) => {
  try {
    const headers = /** @type {Record<string, string>} */ (request.headers);
    const { type, data } = /** @type {any} */ (webhook.verify(await text(request), headers));
    if (type === "node.changed") await (queue = queue.catch(() => {}).then(() => apply(data)));
    response.writeHead(204).end();
  } catch (error) {
    console.error(String(error));
    response.writeHead(error instanceof WebhookVerificationError ? 401 : 500).end();
  }
}).listen(port, "127.0.0.1", () => console.log(`Listening on http://127.0.0.1:${port}`));
