// Reads and uses what `seedYear` has stored.

import { NODES, YEAR } from "../year.js";

const USER = "{ id kind subject name }";
const REPORT = "{ units { bufdirUnitId totals { count } } total { count } }";
const PROBLEMS = "userErrors { code field message }";

/** Fields of the organization, by the name of the request. */
const SELECTIONS = {
  "nodes with affiliations": `timeZone orgNodes { nodes { name status metadata createdBy affiliationId permissions
    affiliates { name } activity(${YEAR}) { withAffiliates { count } byMonth { month totals { count } } } } }`,
  "the erased past": `revisions { nodes { number occurredAt actor ${USER} reason changeCount
    events { nodes { cursor kind after { metadata createdBy affiliationId } } } } }`,
  "grants and keys": `grantList { nodes { role withAffiliates expiresAt historyFrom user ${USER} createdBy ${USER} } }
    apiKeys { id name role nodeId createdBy ${USER} } invitations { id role nodeId note expiresAt }`,
  "the audit log": `auditLog { nodes { occurredAt action actor ${USER} user ${USER} role nodeId detail } pageInfo { endCursor } }`,
  closings: `periods { id from to revision closedAt closedBy ${USER} reopenedAt reopenReason report ${REPORT}
    difference { units { bufdirUnitId before { totals { count } } after { totals { count } } } } }`,
  corrections: `activityChanges { nodes { occurredAt actor ${USER} before { count recordedAt } after { count } } }
    nodesWithoutActivity(${YEAR}) { nodes { name } }`,
  plans: `plans { id version title changes applyAt status revision savedBy ${USER} }`,
  webhooks: `webhooks { id url subtree kinds enabled cursor backlog failingSince lastError createdBy ${USER} }`,
};

export async function recordYear(record, { id, key, invitation }) {
  const read = (selection) => `{ organization(slug: "elv") { ${selection} } }`;
  const callers = {
    leader: { as: "leader" },
    regional: { as: "regional" },
    key: { headers: { Authorization: `Bearer ${key}` } },
  };
  for (const [caller, credentials] of Object.entries(callers)) {
    for (const [name, selection] of Object.entries(SELECTIONS))
      await record(`${caller}: ${name}`, { ...credentials, query: read(selection) });
  }
  const closed = "report --org elv --from 2025-01-01 --to 2025-12-31 --closed --format csv";
  for (const line of [closed, "period list --org elv"])
    await record(`orgtree ${line}`, { command: line.split(" ") });

  const mutate = (name, as, field) => record(name, { as, query: `mutation { ${field} }` });
  await mutate(
    "a stored invitation",
    "newcomer",
    `invitationAccept(secret: "${invitation}") { grant { role nodeId } ${PROBLEMS} }`,
  );
  const activity = `{ externalId: "late", nodeId: "${NODES.Alta}", kind: "tur", occurredOn: "2025-12-31" }`;
  await mutate(
    "activity in a closed period",
    "regional",
    `activitiesRecord(organizationId: "${id}", source: "app", activities: [${activity}]) { ${PROBLEMS} }`,
  );
  const { body } = await record("the plans' ids", {
    as: "leader",
    query: read("plans { id revision }"),
  });
  const outcome = `{ applied diff { kind nodeId changedFields } ${PROBLEMS} }`;
  for (const plan of body.data.organization.plans) {
    if (plan.revision)
      await mutate(
        "reverting a plan",
        "leader",
        `revisionRevert(organizationId: "${id}", revision: ${plan.revision}) ${outcome}`,
      );
    else await mutate("a stored plan", "leader", `planApply(id: "${plan.id}") ${outcome}`);
  }
}
