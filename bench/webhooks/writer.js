// A client that renames a node ten times a second, and times each write.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

import { OPERATOR } from "../lib/server.js";
import { now } from "./receivers.js";

const INTERVAL_MS = 100;
const CATCH_UP_MS = 120_000;
const RENAME =
  "mutation ($id: ID!, $name: String!) { nodeUpdate(input: { id: $id, name: $name }) { applied } }";

/**
 * @param {Awaited<ReturnType<typeof import("../lib/server.js").startServer>>} server
 * @param {number} count The organizations to make. Webhooks and changes go to each in turn.
 * @param {AbortSignal} signal
 */
export async function createWriter(server, count, signal) {
  const token = server.tokenFor(OPERATOR);
  /** @type {(call: string, fields: string) => Promise<any>} */
  const mutate = async (call, fields) =>
    (await server.graphql(token, `mutation { payload: ${call} { ${fields} } }`)).payload;
  /** @type {{ id: string, root: string }[]} */
  const organizations = [];
  for (let index = 0; index < count; index++) {
    const made = await mutate(
      `organizationCreate(input: { slug: "o${index}", name: "O" })`,
      "organization { id }",
    );
    const [{ id }, root] = [made.organization, randomUUID()];
    await mutate(
      `nodeCreate(organizationId: "${id}", input: { id: "${root}", nodeType: FEDERATION, name: "Root" })`,
      "applied",
    );
    organizations.push({ id, root });
  }
  // Warms up.
  for (let index = 0; index < 300; index++)
    await server.graphql(token, RENAME, {
      id: organizations[index % count].root,
      name: `Warm ${index}`,
    });

  /** @type {{ organization: number, name: string, time: number, ms: number }[]} */
  const changes = [];
  let webhooks = 0;
  return {
    changes,
    /** @param {string} url */
    async addWebhook(url) {
      const input = `organizationId: "${organizations[webhooks++ % count].id}", url: "${url}"`;
      assert.ok((await mutate(`webhookCreate(input: { ${input} })`, "secret")).secret);
    },
    /**
     * Each comes at a random moment of its interval. At a steady pace, the deliveries of one change
     * would always be over before the next.
     * @param {number} total
     */
    async write(total) {
      for (let index = 0, start = now(); index < total; index++) {
        await sleep(Math.max(0, start + (index + Math.random()) * INTERVAL_MS - now()), null, {
          signal,
        });
        const [organization, name, time] = [
          changes.length % count,
          `Name ${changes.length}`,
          now(),
        ];
        const { nodeUpdate } = await server.graphql(token, RENAME, {
          id: organizations[organization].root,
          name,
        });
        changes.push({ organization, name, time, ms: now() - time });
        assert.ok(nodeUpdate.applied);
      }
    },
    /** Until none has a backlog, or it is plain that one will not catch up. */
    async waitForWebhooks() {
      const deadline = now() + CATCH_UP_MS;
      for (const { id } of organizations) {
        const query = `{ organization(id: "${id}") { webhooks { id backlog nextAttemptAt } } }`;
        for (
          let isBehind = true;
          isBehind && now() < deadline;
          await sleep(isBehind ? 200 : 0, null, { signal })
        ) {
          /** @type {{ id: string, backlog: number, nextAttemptAt: string | null }[]} */
          const all = (await server.graphql(token, query)).organization.webhooks;
          for (const { id } of all.filter(({ nextAttemptAt }) => nextAttemptAt))
            await mutate(`webhookUpdate(input: { id: "${id}", enabled: true })`, "__typename");
          isBehind = all.some(({ backlog }) => backlog > 0);
        }
      }
    },
  };
}
