// A tenant's life as a series of steps, which together run each of the server's statements.

import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

import { OPERATOR } from "../lib/server.js";

/**
 * @typedef {Awaited<ReturnType<typeof import("../lib/server.js").startServer>>} Server
 *
 * @typedef {object} Step
 * @property {string} name
 * @property {boolean} grows Whether its work should grow with the tree. Otherwise it should not.
 * @property {() => Promise<unknown>} run
 */

/** What the servers need for the steps. */
export const STEP_SETTINGS = { ORGTREE_WEBHOOK_ALLOW: "127.0.0.1" };

const CHAPTERS_PER_REGION = 100;
const MAX_BATCH = 10_000;
const ALL_NODES = "orgNodes { totalCount } registryBootstrap { orgNodes { id name } }";
const YEAR = 'from: "2026-01-01", to: "2026-12-31"';

/**
 * The steps for a new tenant with this many chapters. Run them once each, in order.
 * @param {Server} server
 * @param {Server} replica Another server on the same database.
 * @param {(sql: string) => Promise<unknown>} runSql
 * @param {number} size An even number.
 * @returns {Step[]}
 */
export function listSteps(server, replica, runSql, size) {
  const [token, slug, root] = [server.tokenFor(OPERATOR), `t-${randomUUID()}`, randomUUID()];
  const regions = Array.from({ length: Math.ceil(size / CHAPTERS_PER_REGION) }, () => randomUUID());
  const chapters = Array.from({ length: size }, () => randomUUID());
  const [recorded, deleted] = [chapters.slice(0, size / 2), chapters.slice(size / 2)];
  const [chapter, region] = [`orgNode(id: "${chapters[0]}")`, regions[0]];
  let id = "";

  /** @type {(fields: string, on?: Server) => Promise<any>} */
  const read = async (fields, on = server) =>
    (await on.graphql(token, `{ organization(slug: "${slug}") { ${fields} } }`)).organization;

  /** @type {(call: string, type: string, items: unknown[]) => Promise<void>} */
  async function mutate(call, type, items) {
    const query = `mutation ($items: [${type}!]!) {
      payload: ${call.replace("(", `(organizationId: "${id}", `)} { userErrors { message } } }`;
    for (let start = 0; start < items.length; start += MAX_BATCH) {
      const variables = { items: items.slice(start, start + MAX_BATCH) };
      const { userErrors } = (await server.graphql(token, query, variables)).payload;
      if (userErrors.length > 0) throw new Error(userErrors[0].message);
    }
  }
  /** @param {object[]} changes */
  const apply = (changes) => mutate("changesApply(changes: $items)", "ChangeInput", changes);
  /** @param {string[]} nodes */
  function record(nodes, count = 1) {
    const entry = { count, kind: "tur", occurredOn: "2026-06-01" };
    const entries = nodes.map((nodeId) => ({ externalId: nodeId, nodeId, ...entry }));
    return mutate('activitiesRecord(source: "s", activities: $items)', "ActivityInput", entries);
  }

  /** @type {(name: string, shift?: number) => Promise<void>} */
  async function importTree(name, shift = 0) {
    const parentOf = (/** @type {number} */ index) =>
      regions[(Math.floor(index / CHAPTERS_PER_REGION) + shift) % regions.length];
    const rows = [
      ["id", "parent_node_id", "name"],
      [root, "", name],
      ...regions.map((region, index) => [region, root, `${name} ${index}`]),
      ...chapters.map((chapter, index) => [chapter, parentOf(index), `${name} ${index}`]),
    ];
    await upload("import?create", rows);
  }

  /**
   * Its ids are numbers, so the server also looks for stored ones that they may be damaged forms of.
   * @param {string[]} nodes
   */
  function replaceActivities(nodes) {
    const rows = nodes.map((node, index) => [String(index), node, "tur", "2026-06-01"]);
    const period = "replace-from=2026-01-01&replace-to=2026-12-31";
    return upload(`activities?source=file&${period}`, [["id", "node", "kind", "date"], ...rows]);
  }

  /** @type {(route: string, rows: string[][]) => Promise<void>} */
  async function upload(route, rows) {
    const response = await fetch(`${server.url}/organizations/${slug}/${route}`, {
      method: "POST",
      headers: { Authorization: `Bearer ${token}` },
      body: rows.join("\n"),
    });
    const summary = await response.text();
    if (!response.ok) throw new Error(summary.slice(0, 1000));
  }

  async function grantAndRevoke() {
    const input = `organizationId: "${id}", subject: "kari", role: ORG_ADMIN, nodeId: "${region}"`;
    const give = `mutation { payload: grantCreate(input: { ${input} }) { grant { id } } }`;
    const { grant } = (await server.graphql(token, give)).payload;
    await server.graphql(token, `mutation { grantDelete(id: "${grant.id}") { __typename } }`);
  }

  const coordinator = server.tokenFor("ola");
  async function recordAsCoordinator() {
    const input = `organizationId: "${id}", subject: "ola", role: COORDINATOR, nodeId: "${region}"`;
    await server.graphql(token, `mutation { grantCreate(input: { ${input} }) { __typename } }`);
    const entry = `externalId: "${chapters[0]}", nodeId: "${region}", kind: "tur", occurredOn: "2026-06-01"`;
    const call = `activitiesRecord(organizationId: "${id}", source: "s", activities: [{ ${entry} }])`;
    const { payload } = await server.graphql(
      coordinator,
      `mutation { payload: ${call} { affected } }`,
    );
    if (payload.affected !== 1) throw new Error("The coordinator could not record.");
  }

  /** @type {(call: string, fields: string, as?: string) => Promise<any>} */
  async function send(call, fields, as = token) {
    const { payload } = await server.graphql(
      as,
      `mutation { payload: ${call} { ${fields} userErrors { message } } }`,
    );
    if (payload.userErrors.length > 0) throw new Error(payload.userErrors[0].message);
    return payload;
  }
  const ofRegion = () => `organizationId: "${id}", role: COORDINATOR, nodeId: "${region}"`;
  const invite = () =>
    send(`invitationCreate(input: { ${ofRegion()} })`, "secret invitation { id }");

  const volunteer = server.tokenFor(`volunteer-${slug}`);
  let volunteerId = "";
  async function inviteAndAccept() {
    await send(`invitationRevoke(id: "${(await invite()).invitation.id}")`, "");
    const { secret } = await invite();
    await server.graphql(
      volunteer,
      `{ invitation(secret: "${secret}") { role } viewer { grants { id } } }`,
    );
    volunteerId = (
      await send(`invitationAccept(secret: "${secret}")`, "grant { user { id } }", volunteer)
    ).grant.user.id;
  }

  async function useKey() {
    const { secret, apiKey } = await send(
      `apiKeyCreate(input: { ${ofRegion()}, name: "App" })`,
      "secret apiKey { id }",
    );
    await replica.graphql(secret, `{ organization(id: "${id}") { revision } }`);
    await send(`apiKeyRevoke(id: "${apiKey.id}")`, "");
  }

  async function inviteToHalf() {
    const query = `mutation ($input: InvitationsCreateInput!) { invitationsCreate(input: $input) { __typename } }`;
    const nodeIds = deleted.slice(0, MAX_BATCH);
    await server.graphql(token, query, {
      input: { organizationId: id, role: "PEER_MENTOR", nodeIds },
    });
    if ((await read("invitations { id }")).invitations.length !== nodeIds.length)
      throw new Error("The invitations were not made.");
  }

  /** @param {string} user */
  const eraseUser = (user) => send(`userErase(organizationId: "${id}", userId: "${user}")`, "");
  async function eraseCreator() {
    const { viewer } = await server.graphql(token, "{ viewer { user { id } } }");
    await eraseUser(viewer.user.id);
  }
  async function eraseMetadata() {
    await apply(recorded.map((id) => ({ update: { id, metadata: { phone: "1" } } })));
    for (const node of [`nodeId: "${chapters[0]}"`, ""])
      await send(`metadataErase(organizationId: "${id}", keys: ["phone"], ${node})`, "");
  }

  let period = "";
  async function close() {
    period = (await send(`periodClose(organizationId: "${id}", ${YEAR})`, "period { id }")).period
      .id;
  }
  const reopen = () => send(`periodReopen(id: "${period}", reason: "A correction")`, "");

  const revertLatest = async () =>
    send(
      `revisionRevert(organizationId: "${id}", revision: ${(await read("revision")).revision})`,
      "",
    );
  const affiliateHalf = () =>
    apply(deleted.map((id) => ({ update: { id, affiliationId: chapters[1] } })));
  async function usePlan() {
    const rename = `{ update: { id: "${chapters[0]}", name: "Planned" } }`;
    const terms = `organizationId: "${id}", title: "A plan", changes: [${rename}]`;
    const { plan } = await send(`planSave(input: { ${terms} })`, "plan { id }");
    await read("plans { savedBy { name } } drafts: plans(status: [DRAFT]) { id }");
    await send(`planApply(id: "${plan.id}")`, "");
    await send(`planDelete(id: "${plan.id}")`, "");
  }
  let largePlan = "";
  async function planForHalf() {
    const query = "mutation ($input: PlanInput!) { planSave(input: $input) { plan { id } } }";
    const changes = deleted.slice(0, MAX_BATCH).map((id) => ({ update: { id, name: "Planned" } }));
    const input = { organizationId: id, title: "A large plan", changes };
    largePlan = (await server.graphql(token, query, { input })).planSave.plan.id;
  }

  async function useWebhook() {
    const receiver = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    await once(receiver, "listening");
    try {
      const { port } = /** @type {import("node:net").AddressInfo} */ (receiver.address());
      const input = `organizationId: "${id}", url: "http://127.0.0.1:${port}"`;
      const { webhook } = await send(`webhookCreate(input: { ${input} })`, "webhook { id }");
      const change = { update: { id: chapters[0], name: "Posted" } };
      await Promise.all([once(receiver, "request"), apply([change])]);
      const fields = "webhooks { backlog createdBy { name } }";
      do await sleep(100);
      while ((await read(fields)).webhooks[0].backlog > 0);
      await send(`webhookRotateSecret(id: "${webhook.id}")`, "");
      await send(`webhookDelete(id: "${webhook.id}")`, "");
    } finally {
      receiver.close().closeAllConnections();
    }
  }

  const changes = "{ nodes { actor { name } before { recordedBy { name } } } }";
  const log = "auditLog { nodes { actor { name } user { name } } }";
  const events = "{ nodes { kind actor { name } } }";
  const revisions = `{ nodes { changeCount events(first: 5, kinds: [CREATED, MOVED]) ${events} } }`;
  const ofTenant = `organization_id = (SELECT id FROM organizations WHERE slug = '${slug}')`;
  const bySql = `UPDATE organization_hierarchy_nodes SET sort_order = 1 WHERE ${ofTenant};`;
  const nodes = `FROM organization_hierarchy_nodes WHERE ${ofTenant};`;
  const grantsBySql = `INSERT INTO users (id, subject) SELECT id, path ${nodes}
    INSERT INTO grants (id, organization_id, user_id, role, node_id)
    SELECT id, organization_id, id, 'coordinator', id ${nodes}`;
  /** @type {[string, boolean, Step["run"]][]} */
  const steps = [
    [
      "Create every node",
      true,
      () => importTree("A").then(async () => ({ id } = await read("id"))),
    ],
    ["Load the tree on a replica", true, () => read("revision", replica)],
    ["Rename every node", true, () => importTree("B")],
    ["Catch up on a replica", true, () => read("revision", replica)],
    ["Read the first revision", true, () => read("asOf(revision: 1) { revision }")],
    ["Move every chapter", true, () => importTree("B", 1)],
    ["Record on half the chapters", true, () => record(recorded)],
    ["Record the same again", true, () => record(recorded)],
    ["Correct them all", true, () => record(recorded, 2)],
    ["Read a page of corrections", false, () => read(`activityChanges ${changes}`)],
    [
      "Search a region's corrections",
      true,
      () => read(`activityChanges(subtree: "${region}") ${changes}`),
    ],
    ["Rename one node", false, () => apply([{ update: { id: chapters[0], name: "One" } }])],
    ["Move one node", false, () => apply([{ move: { id: chapters[0], parentId: region } }])],
    [
      "Move one node, and revert that",
      false,
      () => apply([{ move: { id: chapters[1], parentId: root } }]).then(revertLatest),
    ],
    ["Read a page of events", false, () => read(`events ${events}`)],
    ["Read a node's history", false, () => read(`${chapter} { history ${events} }`)],
    ["List the latest revision", false, () => read(`revisions(first: 1) ${revisions}`)],
    ["List every revision", true, () => read(`revisions ${revisions}`)],
    ["List a region's revisions", true, () => read(`revisions(subtree: "${region}") ${revisions}`)],
    ["Correct one activity", false, () => record(chapters.slice(0, 1))],
    ["Replace a year on half the chapters", true, () => replaceActivities(recorded)],
    ["Replace a year on one chapter", false, () => replaceActivities(chapters.slice(0, 1))],
    [
      "List a node's activities",
      false,
      () => read(`${chapter} { activities { nodes { recordedBy { name } } } }`),
    ],
    [
      "Sum a node's activity",
      false,
      () => read(`${chapter} { activity(${YEAR}) { own { count } } }`),
    ],
    ["Give and revoke a grant", false, grantAndRevoke],
    ["Notice a grant on every node", true, () => runSql(grantsBySql).then(() => read("revision"))],
    ["Load the grants on a replica", true, () => read("revision", replica)],
    [
      "Give and revoke one of many, and tell a replica",
      false,
      () => grantAndRevoke().then(() => read("revision", replica)),
    ],
    ["Record one activity as a coordinator", false, recordAsCoordinator],
    ["Invite and accept", false, inviteAndAccept],
    ["Make, use and revoke a key", false, useKey],
    ["Read a page of the audit log", false, () => read(log)],
    ["Read a page of grants", false, () => read("grantList { nodes { user { name } } }")],
    [
      "Search the grants and the people",
      true,
      () => read('grantList(text: "ola") { totalCount } people(text: "ola") { id }'),
    ],
    ["Invite to half the chapters", true, inviteToHalf],
    ["Search and count the nodes", true, () => read(`search(text: "b 1") { id } ${ALL_NODES}`)],
    [
      "Sort the nodes",
      true,
      () => read("orgNodes(orderBy: DISPLAY_NAME, first: 1) { totalCount }"),
    ],
    ["Sum the root's activity", true, () => read(`root { activity(${YEAR}) { own { count } } }`)],
    ["List the grants", true, () => read("grants { user { name } }")],
    ["Make the report", true, () => read(`bufdirReport(${YEAR}) { total { count } }`)],
    ["Sum the months", true, () => read(`root { activity(${YEAR}) { byMonth { month } } }`)],
    ["List the silent nodes", true, () => read(`nodesWithoutActivity(${YEAR}) { totalCount }`)],
    ["Close the year", true, close],
    ["Read the closed report", true, () => read("periods { report { total { count } } }")],
    ["Reopen the year", false, reopen],
    ["Save, apply and delete a plan", false, usePlan],
    ["Make a webhook, post one change, and delete it", false, useWebhook],
    ["Save a plan for half the chapters", true, planForHalf],
    ["Affiliate half the chapters", true, affiliateHalf],
    ["Apply the plan", true, () => send(`planApply(id: "${largePlan}")`, "")],
    ["Revert the plan", true, revertLatest],
    [
      "Sum with the affiliates",
      true,
      () =>
        read(`orgNode(id: "${chapters[1]}") { activity(${YEAR}) { withAffiliates { count } } }`),
    ],
    [
      "Merge the node that they are affiliated with",
      true,
      () => apply([{ merge: { id: chapters[1], intoId: chapters[0] } }]),
    ],
    ["Notice SQL on every node", true, () => runSql(bySql).then(() => read("revision"))],
    ["Check integrity", true, () => read("integrity { code }")],
    ["Erase a volunteer", true, () => eraseUser(volunteerId)],
    ["Erase the creator of every node", true, eraseCreator],
    ["Add and erase metadata on half the chapters", true, eraseMetadata],
    ["Delete half the chapters", true, () => apply(deleted.map((id) => ({ delete: { id } })))],
    [
      "Delete the activities",
      true,
      () => mutate('activitiesDelete(source: "s", externalIds: $items)', "String", recorded),
    ],
  ];
  return steps.map(([name, grows, run]) => ({ name, grows, run }));
}
