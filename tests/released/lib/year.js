// A third fictional tenant, with what a year of use stores: access, plans, closings and a webhook.

import assert from "node:assert/strict";

import { OPERATOR } from "../../../bench/lib/server.js";

/** Nothing that is recorded may end before the recording does. */
const FAR_AHEAD = "9000-01-01T00:00:00+00:00";
export const YEAR = 'from: "2025-01-01", to: "2025-12-31"';

export const NODES = Object.fromEntries(
  ["Elvelaget", "Nord", "Sør", "Alta", "Karasjok", "Mandal"].map((name, index) => [
    name,
    `00000000-0000-4000-a000-${String(index + 1).padStart(12, "0")}`,
  ]),
);

/** Gives the organization's id, and the secrets that must go on working. */
export async function seedYear(installation) {
  async function send(as, query) {
    const claims = { name: `Test ${as}`, email: `${as}@example.org` };
    const { body } = await installation.send({ as, claims, query });
    assert.deepEqual(body.errors ?? body.data.payload.userErrors ?? [], []);
    return body.data.payload;
  }
  const mutate = (call, fields = "", as = "leader") =>
    send(as, `mutation { payload: ${call} { ${fields} userErrors { message } } }`);

  const created =
    'organizationCreate(input: { slug: "elv", name: "Elvelaget", timeZone: "Europe/Oslo" })';
  const { id } = (await mutate(created, "organization { id }", OPERATOR)).organization;
  const within = `organizationId: "${id}"`;
  const grant = (subject, terms) =>
    mutate(
      `grantCreate(input: { ${within}, subject: "${subject}", ${terms} })`,
      "grant { user { id } }",
      OPERATOR,
    );
  await grant("leader", "role: ORG_ADMIN");
  const former = (await grant("former", "role: ORG_ADMIN")).grant.user;

  // Disabled before there is anything to send, so it has the whole history ahead of it.
  const hook = `webhookCreate(input: { ${within}, url: "https://register.example/in", kinds: [CREATED, MOVED] })`;
  const { webhook } = await mutate(hook, "webhook { id }");
  await mutate(`webhookUpdate(input: { id: "${webhook.id}", enabled: false })`);
  await mutate(`webhookRotateSecret(id: "${webhook.id}")`);

  const create = (name, parent, values) =>
    `{ create: { id: "${NODES[name]}", parentId: ${JSON.stringify(NODES[parent] ?? null)}, name: "${name}", ${values} } }`;
  const tree = [
    create("Elvelaget", null, "nodeType: FEDERATION"),
    create("Nord", "Elvelaget", 'nodeType: REGION, bufdirUnitId: "N"'),
    create("Sør", "Elvelaget", 'nodeType: REGION, bufdirUnitId: "S"'),
    create("Alta", "Nord", 'nodeType: LOCAL_CHAPTER, metadata: { phone: "555 0100", room: 2 }'),
    create("Karasjok", "Nord", "nodeType: LOCAL_CHAPTER"),
    create("Mandal", "Sør", `nodeType: LOCAL_CHAPTER, affiliationId: "${NODES.Nord}"`),
  ];
  await mutate(`changesApply(${within}, changes: [${tree}])`, "", "former");
  await mutate(`userErase(${within}, userId: "${former.id}")`);
  await mutate(`metadataErase(${within}, keys: ["phone"])`);
  await grant(
    "regional",
    `role: COORDINATOR, nodeId: "${NODES.Nord}", withAffiliates: true, expiresAt: "${FAR_AHEAD}"`,
  );

  const record = (name, count) =>
    mutate(
      `activitiesRecord(${within}, source: "app", activities: [
      { externalId: "${name}", nodeId: "${NODES[name]}", kind: "tur", occurredOn: "2025-06-01", count: ${count} }])`,
      "",
      "regional",
    );
  const close = () => mutate(`periodClose(${within}, ${YEAR})`, "period { id }");
  await record("Alta", 1);
  await record("Mandal", 2);
  await mutate(`periodReopen(id: "${(await close()).period.id}", reason: "A correction")`);
  await record("Alta", 4);
  await close();

  const save = (title, change, terms = "") =>
    mutate(
      `planSave(input: { ${within}, title: "${title}", changes: [${change}], ${terms} })`,
      "plan { id }",
    );
  const { plan } = await save(
    "Applied",
    `{ merge: { id: "${NODES.Karasjok}", intoId: "${NODES.Alta}" } }`,
  );
  await mutate(`planApply(id: "${plan.id}")`);
  await save(
    "Scheduled",
    `{ update: { id: "${NODES.Sør}", name: "Sørlandet" } }`,
    `applyAt: "${FAR_AHEAD}"`,
  );

  const key = await mutate(
    `apiKeyCreate(input: { ${within}, name: "Register", nodeId: "${NODES.Nord}" })`,
    "secret",
  );
  const invitation = await mutate(
    `invitationCreate(input: { ${within}, role: PEER_MENTOR, nodeId: "${NODES.Mandal}", note: "A note" })`,
    "secret",
  );
  await installation.database.run(`UPDATE orgtree_invitations SET expires_at = '${FAR_AHEAD}';`);
  return { id, key: key.secret, invitation: invitation.secret };
}
