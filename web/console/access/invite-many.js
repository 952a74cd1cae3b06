// The dialog that makes a link for each unit of a type, as a file for a mail merge.

import { saveCsv } from "../api/csv.js";
import { createProblem } from "../api/error.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { formatTime, t, translateValue } from "../i18n.js";
import { NODE_TYPES } from "../nodes/labels.js";
import { findStandardText } from "../nodes/metadata.js";
import { Dialog, showResult } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { enumSelect, field } from "../ui/fields.js";
import { createLoader } from "../ui/loader.js";
import { createLifetimeField, linkToInvitation } from "./invite.js";
import { createAffiliatesField, createRoleField, ScopeField } from "./terms.js";

/**
 * @import { InvitedUnitFragment, NodeType } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 */

gql(
  `fragment InvitedUnit on OrgNode { id displayName externalId metadata parent { displayName } }`,
);

const CANDIDATES =
  gql(`query InvitationCandidates($organizationId: ID!, $type: NodeType!, $branch: ID, $hasBranch: Boolean!) {
  organization(id: $organizationId) {
    orgNodes(filter: { nodeType: [$type], effectiveStatus: [ACTIVE] }, first: 10000)
      @skip(if: $hasBranch) { totalCount nodes { id } }
    orgNode(id: $branch) @include(if: $hasBranch) {
      subtree(filter: { nodeType: [$type], effectiveStatus: [ACTIVE] }, first: 10000) { totalCount nodes { id } }
    }
  }
}`);

const CREATE_INVITATIONS = gql(`mutation CreateInvitations($input: InvitationsCreateInput!) {
  payload: invitationsCreate(input: $input) {
    links { secret invitation { role expiresAt orgNode { ...InvitedUnit } } }
    userErrors { ...ProblemFields }
  }
}`);

/** @param {Workspace} workspace */
export function openInviteManyDialog(workspace) {
  const [type, count] = [
    enumSelect("type", NODE_TYPES, "LOCAL_CHAPTER"),
    h("div", { role: "status" }),
  ];
  const fetchUnits = () =>
    fetchCandidates(workspace, /** @type {NodeType} */ (type.value), scope.node?.id);
  const showCount = createLoader(
    count,
    async () => (scope.findProblems() ? null : (await fetchUnits()).totalCount),
    (total) => [total !== null && t("linkCount", { count: total })],
  );
  /** @type {ScopeField} */
  const scope = new ScopeField(workspace, { label: t("inBranch"), onSelect: showCount });
  const [role, lifetime] = [createRoleField("COORDINATOR"), createLifetimeField()];
  const affiliates = createAffiliatesField(workspace);
  type.addEventListener("input", showCount);

  const dialog = new Dialog({
    title: t("inviteMany"),
    body: [
      h("p", {}, t("inviteManyText")),
      scope.element,
      field(t("nodeType"), type),
      affiliates.element,
      role.element,
      lifetime.element,
      count,
    ],
    confirm: t("createLinks"),
    async submit() {
      const problems = scope.findProblems();
      if (problems) return problems;
      const { totalCount, nodes } = await fetchUnits();
      if (totalCount === 0 || totalCount > nodes.length)
        return [createProblem(totalCount ? "tooManyLinks" : "noMatch", "type")];
      const values = {
        organizationId: workspace.organization.id,
        role: role.read(),
        nodeIds: nodes.map(({ id }) => id),
        withAffiliates: affiliates.read(),
        expiresAt: lifetime.read(),
      };
      const { links, userErrors } = getPayload(
        await request(CREATE_INVITATIONS, { input: values }),
      );
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      workspace.notifyChanged();
      saveLinks(`${workspace.organization.slug}-invitations.csv`, links);
    },
  });
  showCount();
}

/**
 * The active units of the type.
 * @param {Workspace} workspace
 * @param {NodeType} type
 * @param {string} [branch]
 */
async function fetchCandidates(workspace, type, branch) {
  const data = await workspace.read(CANDIDATES, { type, branch, hasBranch: Boolean(branch) });
  return data?.orgNodes ?? data?.orgNode?.subtree ?? { totalCount: 0, nodes: [] };
}

/**
 * @param {string} name
 * @param {NonNullable<import("#graphql").CreateInvitationsMutation["payload"]>["links"]} links
 */
function saveLinks(name, links) {
  const headers = [
    t("unit"),
    t("under"),
    t("externalId"),
    t("contactEmail"),
    t("role"),
    t("link"),
    t("ends"),
  ];
  const rows = links.map(({ secret, invitation: { orgNode: unit, role, expiresAt } }) => [
    unit?.displayName ?? null,
    unit?.parent?.displayName ?? null,
    unit?.externalId ?? null,
    findStandardText(unit?.metadata, "contactEmail"),
    translateValue(role),
    linkToInvitation(secret),
    formatTime(expiresAt),
  ]);
  const save = () => saveCsv(name, [headers, ...rows]);
  save();
  showResult(
    t("linksReady", { count: links.length }),
    h("p", {}, t("linksReadyText", { name })),
    h("div", {}, button(t("downloadAgain"), save)),
  );
}
