// An organization with a root, on a server and a database of its own.

import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";

import { OPERATOR, startServer } from "./server.js";

/** Its servers are stopped when the test ends. */
export async function startOrganization(test, databases, settings = {}) {
  const database = await databases.createDatabase();
  const server = await startServer({ ORGTREE_DATABASE_URL: database.url, ...settings });
  test.after(server.stop);
  const token = server.tokenFor(OPERATOR);

  async function mutate(query, variables, on = server) {
    const [payload] = Object.values(await on.graphql(token, query, variables));
    assert.deepEqual(payload.userErrors, []);
    return payload;
  }
  const { organization } = await mutate(`mutation {
    organizationCreate(input: { slug: "test", name: "Test" }) {
      organization { id } userErrors { message } } }`);
  const [id, rootId] = [organization.id, randomUUID()];

  /** Returns the new revision. */
  async function apply(changes, on, reason) {
    const query = `mutation ($id: ID!, $changes: [ChangeInput!]!, $reason: String) {
      changesApply(organizationId: $id, changes: $changes, reason: $reason) {
        organization { revision } userErrors { message } } }`;
    return (await mutate(query, { id, changes, reason }, on)).organization.revision;
  }
  await apply([{ create: { id: rootId, nodeType: "FEDERATION", name: "Root" } }]);

  return {
    id,
    rootId,
    database,
    server,
    token,
    apply,
    /** The change that creates a node, by default under the root. */
    buildCreateChange: (name, extraFields) => ({
      create: { id: randomUUID(), parentId: rootId, nodeType: "GROUP", name, ...extraFields },
    }),
    rename: (name, on) => apply([{ update: { id: rootId, name } }], on),
    async read(fields, { on = server, as = token } = {}) {
      return (await on.graphql(as, `{ organization(id: "${id}") { ${fields} } }`)).organization;
    },
    /** Returns a function that revokes the grant. */
    async grant(subject, role, nodeId, more) {
      const query = `mutation ($input: GrantCreateInput!) {
        grantCreate(input: $input) { grant { id } userErrors { message } } }`;
      const { grant } = await mutate(query, {
        input: { organizationId: id, subject, role, nodeId, ...more },
      });
      return () => mutate(`mutation { grantDelete(id: "${grant.id}") { userErrors { message } } }`);
    },
    /** Returns the plan's id. */
    async savePlan(title, changes, applyAt) {
      const query = `mutation ($input: PlanInput!) {
        planSave(input: $input) { plan { id } userErrors { message } } }`;
      return (await mutate(query, { input: { organizationId: id, title, changes, applyAt } })).plan
        .id;
    },
    async startReplica(settings) {
      const replica = await server.startReplica(settings);
      test.after(replica.stop);
      return replica;
    },
  };
}
