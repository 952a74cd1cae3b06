// Every mutation. Each is refused or applied, depending on the caller's role.

import { IDS } from "../seed.js";

const PROBLEM = "{ code status message field nodeId index childCount }";
const OUTCOME = `{ applied diffCount userErrors ${PROBLEM} warnings ${PROBLEM}
  diff { kind nodeId changedFields before { name path } after { name path version } }
  orgNode { name version } organization { revision } preview { revision } }`;

/** Dry runs, so that each role meets the same tree. */
function dryRuns(within) {
  const create = (values) =>
    `nodeCreate(${within}, input: { id: "${IDS.Ny}", nodeType: GROUP, ${values} }`;
  const move = (name, parent) =>
    `nodeMove(input: { id: "${IDS[name]}", parentId: "${IDS[parent]}" }`;
  return {
    create: create(`parentId: "${IDS.Moss}", name: "Ny", sortOrder: -1`),
    secondRoot: create('name: "Ny"'),
    badValues: create(`parentId: "${IDS.Oslo}", name: " ", externalId: "", bufdirUnitId: "-"`),
    takenIds: create(`parentId: "${IDS.Oslo}", name: "Ny", externalId: "R2", bufdirUnitId: "B-1"`),
    update: `nodeUpdate(input: { id: "${IDS.Øst}", name: "Østlandet", metadata: { a: 1 } }`,
    stale: `nodeUpdate(input: { id: "${IDS.Oslo}", expectedVersion: 1, name: "Kristiania" }`,
    move: move("Sagene", "Ås"),
    moveAcross: move("Ås", "Vest"),
    moveTheTop: move("Øst", "Vest"),
    cycle: move("Oslo", "Sagene"),
    tooDeep: `changesApply(${within}, changes: [{ move: { id: "${IDS.Ås}", parentId: "${IDS.Sagene}" } },
      { move: { id: "${IDS.Hamar}", parentId: "${IDS.Ås}" } }]`,
    otherOrganization: move("Ås", "Bodø"),
    archive: `nodeArchive(input: { id: "${IDS.Oslo}" }`,
    delete: `nodeDelete(input: { id: "${IDS.Hamar}" }`,
    deleteAParent: `nodeDelete(input: { id: "${IDS.Oslo}" }`,
    deleteWithActivities: `nodeDelete(input: { id: "${IDS.Sagene}" }`,
    reorder: `childrenReorder(input: { parentId: "${IDS.Oslo}", childIds: ["${IDS.Moss}", "${IDS.Sagene}"] }`,
    staleRevision: `changesApply(${within}, expectedRevision: 1, changes: []`,
  };
}

export async function recordMutations(record, organization, subject) {
  const within = `organizationId: "${organization.id}"`;
  const mutate = (name, field) => record(name, { query: `mutation { ${field} }` });

  const fields = Object.entries(dryRuns(within)).map(
    ([key, call]) => `${key}: ${call}, dryRun: true) { ...Outcome }`,
  );
  await record("dry runs", {
    query: `mutation { ${fields.join(" ")} } fragment Outcome on ChangePayload ${OUTCOME}`,
  });
  await mutate(
    "nodeUpdate",
    `nodeUpdate(input: { id: "${IDS.Hamar}", name: "Hamar ${subject}" }) ${OUTCOME}`,
  );

  const activity = (id, name) =>
    `{ externalId: "${id}", nodeId: "${IDS[name]}", kind: "tur", occurredOn: "2026-01-02" }`;
  const recorded = `{ affected userErrors ${PROBLEM} }`;
  await mutate(
    "activities",
    `east: activitiesRecord(${within}, source: "app", activities: [${activity(subject, "Sagene")}]) ${recorded}
    west: activitiesRecord(${within}, source: "app", activities: [${activity("west", "Bergen")}]) ${recorded}
    taken: activitiesRecord(${within}, source: "app", activities: [${activity("west", "Sagene")},
      ${activity("other", "Nedlagt")}]) ${recorded}
    activitiesDelete(${within}, source: "app", externalIds: ["${subject}", "unknown"]) ${recorded}`,
  );

  const granted = `{ grant { role nodeId user { subject } } userErrors ${PROBLEM} }`;
  const grant = `${within}, subject: "guest of ${subject}", role: COORDINATOR`;
  await mutate(
    "grants",
    `scoped: grantCreate(input: { ${grant}, nodeId: "${IDS.Oslo}" }) ${granted}
    unscoped: grantCreate(input: { ${grant} }) ${granted}
    grantDelete(id: "${IDS.Ny}") ${granted}`,
  );

  const changed = `{ organization { slug name locale revision } userErrors ${PROBLEM} }`;
  await mutate(
    "organizations",
    `organizationCreate(input: { slug: "new-${subject}", name: "Ny" }) ${changed}
    taken: organizationCreate(input: { slug: "kyst", name: "Ny" }) ${changed}
    organizationUpdate(input: { id: "${organization.id}", name: "Fjell ${subject}" }) ${changed}`,
  );

  // Last, because it takes away the caller's rights.
  const { body } = await record("own grants", { query: "{ viewer { grants { id } } }" });
  for (const { id } of subject === "admin" ? [] : body.data.viewer.grants) {
    await mutate("grantDelete of one's own", `grantDelete(id: "${id}") ${granted}`);
  }
}
