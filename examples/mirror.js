import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "graphql-ws";
import WebSocket from "ws";

const FIELDS = "parentId name externalId path status";
const TREE = `query ($id: ID!, $revision: Int!, $after: String) { organization(id: $id) {
  asOf(revision: $revision) { orgNodes(first: 1000, after: $after) {
    nodes { id ${FIELDS} } pageInfo { hasNextPage endCursor } } } } }`;
const HEAD = `query ($id: ID!) { organization(id: $id) { revision cursor } }`;
const EVENTS = `subscription ($id: ID!, $cursor: String!) { nodeChanged(organizationId: $id,
  after: $cursor) { cursor revision lastInRevision nodeId after { ${FIELDS} } } }`;

/** Yields `{ revision, nodes }` once the tree is read, and after each revision that changes it. */
export async function* mirror({ url, id, getToken, signal }) {
  const connectionParams = async () => ({ Authorization: `Bearer ${await getToken()}` });
  // The client's own retry would subscribe again with the cursor that it began with.
  const options = { url, connectionParams, retryAttempts: 0, keepAlive: 15_000 };
  const client = createClient({ ...options, webSocketImpl: WebSocket });
  async function read(query, variables) {
    for await (const { data, errors } of client.iterate({ query, variables })) {
      if (errors || !data.organization) throw errors ?? new Error(`No grant in ${id}`);
      return data.organization;
    }
  }
  for (let nodes, cursor; ; await sleep(1000, null, { signal })) {
    try {
      if (!cursor) {
        const { revision, cursor: start } = await read(HEAD, { id });
        nodes = new Map();
        for (let page; !page || page.pageInfo.hasNextPage; ) {
          page = (await read(TREE, { id, revision, after: page?.pageInfo.endCursor })).asOf.orgNodes;
          for (const { id, ...node } of page.nodes) nodes.set(id, node);
        }
        cursor = start;
        yield { revision, nodes };
      }
      for await (const result of client.iterate({ query: EVENTS, variables: { id, cursor } })) {
        if (result.errors) throw result.errors;
        const event = result.data.nodeChanged;
        if (event.after) nodes.set(event.nodeId, event.after);
        else nodes.delete(event.nodeId);
        cursor = event.cursor;
        if (event.lastInRevision) yield { revision: event.revision, nodes };
      }
    } catch (error) {
      // GraphQL errors come as an array, and a lost connection as the socket's event.
      const code = Array.isArray(error) ? error[0].extensions?.code : "UNAVAILABLE";
      if (error instanceof Error) throw error;
      if (code === "RESYNC_REQUIRED") cursor = null;
      else if (code !== "UNAVAILABLE" && code !== "UNAUTHENTICATED") throw error;
    }
  }
}
