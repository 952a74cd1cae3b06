// Reads of the tree, the grants and the activity.

import { IDS } from "../seed.js";

/** The stored values that `OrgNode` and `NodeState` both have. */
export const VALUES = `parentId nodeType name displayNameOverride externalId bufdirUnitId path depth
  sortOrder status metadata version createdAt updatedAt createdBy`;
const TOTALS = "{ count participants minutes }";
const YEAR = 'from: "2025-01-01", to: "2025-12-31"';
const GRANT = "{ id organizationId role nodeId user { id subject name email } }";
const REPORT = `{
  units { bufdirUnitId orgNode { name } totals ${TOTALS} byKind { kind totals ${TOTALS} }
    contributors { orgNode { name } totals ${TOTALS} } }
  reportedAbove ${TOTALS} unassigned ${TOTALS} total ${TOTALS} }`;

/** Fields of the organization, by the name of the request. */
const SELECTIONS = {
  "the whole tree": `id cacheKey slug name locale revision root { subtree { totalCount nodes {
    id cacheKey organizationId ${VALUES} displayName typeLabel en: typeLabel(language: EN)
    effectiveStatus inScope childCount descendantCount reportingUnit { name } } } }`,
  "relatives of a node": `orgNode(id: "${IDS.Oslo}") { parent { name } ancestors { name inScope }
    children { name } subtree(levels: 0) { edges { node { name } } } organization { slug } }`,
  "lookups and filters": `byExternalId: orgNode(externalId: "0301") { name }
    byBufdirId: orgNode(bufdirUnitId: "B-2") { name }
    page: orgNodes(first: 2) { totalCount nodes { name } pageInfo { hasNextPage hasPreviousPage } }
    filtered: orgNodes(filter: { nodeType: [LOCAL_CHAPTER], status: [ACTIVE], depth: [2] }) { nodes { name } }
    units: orgNodes(filter: { hasBufdirUnitId: true }) { nodes { name } }
    search(text: "as og") { name }
    registryBootstrap { revision orgNodes { name cacheKey } }`,
  grants: `grants ${GRANT}`,
  integrity: "integrity { code nodeId }",
  activity: `orgNode(id: "${IDS.Øst}") { activity(${YEAR}) { own ${TOTALS} subtree ${TOTALS}
    byDepth { depth totals ${TOTALS} } byNodeType { nodeType totals ${TOTALS} } byKind { kind totals ${TOTALS} } } }`,
  activities: `orgNodes { nodes { name
    activities { nodes { source externalId nodeId kind occurredOn count participants minutes } } } }`,
  "the report": `bufdirReport(${YEAR}) ${REPORT}`,
  "the report of a subtree": `bufdirReport(${YEAR}, subtree: "${IDS.Oslo}") ${REPORT}`,
  "the report on the first tree": `asOf(revision: 1) { bufdirReport(${YEAR}) ${REPORT} }`,
  "the first tree": `asOf(revision: 1) { name revision cacheKey orgNodes { nodes { id ${VALUES} } } }`,
};

export async function recordQueries(record, organization, subject) {
  // The stranger's user is made by this request, with a new id.
  const user = subject === "stranger" ? "subject name email" : "id subject name email";
  await record("viewer", {
    query: `{ viewer { user { ${user} } isOperator organizations { slug name } grants ${GRANT} } }`,
  });
  await record("by id", {
    query: `{ orgNode(id: "${IDS.Bergen}") { name } deleted: orgNode(id: "${IDS.Nedlagt}") { name }
      node(id: "${organization.id}") { __typename id } }`,
  });
  for (const [name, selection] of Object.entries(SELECTIONS)) {
    await record(name, { query: `{ organization(slug: "fjell") { ${selection} } }` });
  }
  await record("a row written by SQL before the upgrade", {
    query: `{ organization(slug: "kyst") { revision orgNodes { nodes { name depth } }
      integrity { code status field nodeId message } events { nodes { revision kind nodeId } } } }`,
  });
}
