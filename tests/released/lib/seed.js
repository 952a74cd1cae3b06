// The fictional data of a recording, stored through the API and with SQL.

import assert from "node:assert/strict";
import { join } from "node:path";

import { OPERATOR } from "../../../bench/lib/server.js";

const NAMES = [
  ...["Fjellforbundet", "Øst", "Vest", "Oslo", "Sagene", "Ås", "Moss", "Bergen", "Voss", "Nedlagt"],
  ...["Hamar", "Ny", "Kystlaget", "Bodø", "Narvik"],
];

/** Node ids, by name. */
export const IDS = Object.fromEntries(
  NAMES.map((name, index) => [
    name,
    `00000000-0000-4000-8000-${String(index + 1).padStart(12, "0")}`,
  ]),
);

/** Subject, role and the top of the scope. */
export const GRANTS = [
  ["admin", "ORG_ADMIN"],
  ["east-admin", "ORG_ADMIN", "Øst"],
  ["integration", "INTEGRATION"],
  ["west-integration", "INTEGRATION", "Vest"],
  ["coordinator", "COORDINATOR", "Øst"],
  ["peer-mentor", "PEER_MENTOR", "Oslo"],
];

const TREE = [
  ["Fjellforbundet", null, "FEDERATION", { metadata: { email: "post@example.org" } }],
  ["Øst", "Fjellforbundet", "REGION", { externalId: "R1", bufdirUnitId: "B-1" }],
  ["Vest", "Fjellforbundet", "NATIONAL_ASSOCIATION", { externalId: "R2", bufdirUnitId: "B-2" }],
  ["Oslo", "Vest", "DISTRICT", { externalId: "0301", displayNameOverride: "Oslo by" }],
  ["Sagene", "Oslo", "GROUP", { externalId: "G1", metadata: { dager: ["mandag", 2.5, null] } }],
  ["Ås", "Øst", "LOCAL_CHAPTER", { externalId: "3218", bufdirUnitId: "B-3" }],
  ["Moss", "Øst", "LOCAL_CHAPTER", { externalId: "3103", status: "INACTIVE" }],
  ["Bergen", "Vest", "LOCAL_CHAPTER", { externalId: "4601", displayNameOverride: '=Bergen; "by"' }],
  ["Voss", "Vest", "LOCAL_CHAPTER", {}],
  ["Nedlagt", "Øst", "LOCAL_CHAPTER", {}],
];

/** Node, kind, day, count, participants and minutes. */
const ACTIVITIES = [
  ["Fjellforbundet", "kurs", "2025-02-01", 1, 30, 360],
  ["Sagene", "hjemmebesøk", "2025-01-01", 2, 4, 90],
  ["Sagene", "kurs", "2025-12-31", 1, 12, 180],
  ["Ås", "hjemmebesøk", "2025-06-15", 3, 6, 120],
  ["Moss", "tur", "2025-08-09", 1, 9, 240],
  ["Bergen", "tur", "2025-05-17", 5, 50, 600],
  ["Bergen", "tur", "2024-12-31", 7, 70, 700],
];

function create([name, parent, nodeType, values]) {
  return { create: { id: IDS[name], parentId: IDS[parent] ?? null, name, nodeType, ...values } };
}

/** SQL that adds a node under `ancestors`, which are given from the root down. */
export function insertNodeSql(database, slug, name, ancestors, { depth = ancestors.length } = {}) {
  const path = `/${[...ancestors, name].map((one) => IDS[one]).join("/")}/`;
  const [id, parent] = [name, ancestors.at(-1)].map((one) => database.idLiteral(IDS[one]));
  return `INSERT INTO organization_hierarchy_nodes
      (id, organization_id, parent_node_id, node_type, name, path, depth, created_at, updated_at)
    VALUES (${id}, (SELECT id FROM organizations WHERE slug = '${slug}'), ${parent}, 'local_chapter',
      '${name}', '${path}', ${depth}, '2025-03-04 05:06:07+00:00', '2025-03-04 05:06:07+00:00');`;
}

export async function seed(installation) {
  const { database, folder } = installation;

  async function mutate(as, declarations, call, variables, fields = "") {
    const query = `mutation (${declarations}) { payload: ${call} { userErrors { message } ${fields} } }`;
    const claims = { name: `Test ${as}`, email: `${as}@example.org` };
    const { body } = await installation.send({ as, claims, query, variables });
    assert.deepEqual(body.errors ?? body.data.payload.userErrors, []);
    return body.data.payload;
  }
  const mutateWithInput = (as, field, type, input, fields) =>
    mutate(as, `$input: ${type}!`, `${field}(input: $input)`, { input }, fields);
  async function createOrganization(slug, name) {
    const args = [
      "organizationCreate",
      "OrganizationCreateInput",
      { slug, name },
      "organization { id }",
    ];
    return (await mutateWithInput(OPERATOR, ...args)).organization.id;
  }
  const apply = (as, id, changes, reason) =>
    mutate(
      as,
      "$id: ID!, $changes: [ChangeInput!]!, $reason: String",
      "changesApply(organizationId: $id, changes: $changes, reason: $reason)",
      { id, changes, reason },
    );

  const id = await createOrganization("fjell", "Fjell");
  await apply(OPERATOR, id, TREE.map(create), "The first tree");
  for (const [subject, role, top] of GRANTS) {
    const input = { organizationId: id, subject, role, nodeId: IDS[top] };
    await mutateWithInput(OPERATOR, "grantCreate", "GrantCreateInput", input);
  }
  await apply("admin", id, [{ move: { id: IDS.Oslo, parentId: IDS.Øst } }], "Årsmøtets vedtak");
  await apply("east-admin", id, [{ move: { id: IDS.Moss, parentId: IDS.Oslo, sortOrder: 2 } }]);
  await apply("east-admin", id, [{ delete: { id: IDS.Nedlagt } }]);
  await apply("admin", id, [
    { archive: { id: IDS.Voss } },
    { update: { id: IDS.Ås, name: "Ås og omegn" } },
    { reorder: { parentId: IDS.Fjellforbundet, childIds: [IDS.Øst, IDS.Vest] } },
  ]);
  await database.run(insertNodeSql(database, "fjell", "Hamar", ["Fjellforbundet", "Øst"]));
  await mutateWithInput("admin", "organizationUpdate", "OrganizationUpdateInput", {
    id,
    name: NAMES[0],
  });

  const activities = ACTIVITIES.map(
    ([name, kind, occurredOn, count, participants, minutes], index) => {
      return {
        externalId: `a${index}`,
        nodeId: IDS[name],
        kind,
        occurredOn,
        count,
        participants,
        minutes,
      };
    },
  );
  await mutate(
    "integration",
    "$id: ID!, $activities: [ActivityInput!]!",
    'activitiesRecord(organizationId: $id, source: "crm", activities: $activities)',
    { id, activities },
  );

  for (const format of ["csv", "xlsx", "json"]) {
    const command = ["export", "--org", "fjell", "--output", join(folder, `export.${format}`)];
    assert.equal((await installation.send({ command })).status, 0);
  }

  // A second tenant, stored with a wrong row that no server has seen yet.
  const other = await createOrganization("kyst", "Kystlaget");
  await apply(
    OPERATOR,
    other,
    [
      ["Kystlaget", null, "FEDERATION"],
      ["Bodø", "Kystlaget", "REGION"],
    ].map(create),
  );
  await database.run(
    insertNodeSql(database, "kyst", "Narvik", ["Kystlaget", "Bodø"], { depth: 1 }),
  );
}
