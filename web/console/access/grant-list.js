// A page of grants as a table.

import { getPayload, gql, request } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { createRevokeButton } from "./revoke.js";
import { formatTimeOrNever, renderScope } from "./terms.js";
import { getUserName, renderUser } from "./users.js";

/**
 * @import { GrantFieldsFragment, Role } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ text?: string, role?: Role, subtree?: string, covering?: string, hasBeenUsed?: boolean }} GrantFilter
 */

const PAGE_SIZE = 50;

gql(`fragment GrantFields on Grant {
  id role nodeId withAffiliates historyFrom expiresAt hasBeenUsed
  orgNode { id displayName } user { ...UserDetails } createdBy { ...UserName }
}`);

const GRANTS = gql(`query Grants(
  $organizationId: ID!, $text: String, $role: Role, $subtree: ID, $covering: ID,
  $hasBeenUsed: Boolean, $first: Int!, $after: String
) {
  organization(id: $organizationId) {
    grantList(
      text: $text, role: $role, subtree: $subtree, covering: $covering, hasBeenUsed: $hasBeenUsed,
      first: $first, after: $after
    ) { totalCount pageInfo { hasNextPage endCursor } nodes { ...GrantFields } }
  }
}`);

const DELETE_GRANT = gql(`mutation DeleteGrant($id: ID!) {
  payload: grantDelete(id: $id) { userErrors { ...ProblemFields } warnings { code message } }
}`);

/**
 * @param {Workspace} workspace
 * @param {import("../state.js").Paging} paging
 * @param {() => GrantFilter} readFilter
 * @returns {import("../tree/details.js").Panel}
 */
export function createGrantList(workspace, paging, readFilter) {
  const element = h("div", { class: "stack access-table", tabindex: "-1" });

  /** @returns {Promise<{ page: import("#graphql").GrantsQuery["organization"], filter: GrantFilter, index: number }>} */
  async function load() {
    const filter = readFilter();
    const page = await pager.load(filter, (after) =>
      workspace.read(GRANTS, { ...filter, first: PAGE_SIZE, after }),
    );
    // The last grant of the last page has been revoked.
    if (page?.grantList?.nodes.length === 0 && paging.cursors.pop()) return load();
    return { page, filter, index: pager.index };
  }

  /** @param {Awaited<ReturnType<typeof load>>} loaded */
  function render({ page, filter, index }) {
    const list = page?.grantList;
    const seesOnlyOwnArea = filter.covering && !workspace.hasPermissionEverywhere("MANAGE_ACCESS");
    const note = seesOnlyOwnArea && h("p", { class: "hint" }, t("grantsAboveHidden"));
    if (!list?.totalCount) {
      const isFiltered = Object.values(filter).some((value) => value !== undefined);
      return [h("p", { role: "status" }, t(isFiltered ? "noGrantMatches" : "noGrants")), note];
    }
    const from = index * PAGE_SIZE + 1;
    const caption = t("grantRange", {
      from,
      to: from + list.nodes.length - 1,
      count: list.totalCount,
    });
    const headers = [
      t("user"),
      t("role"),
      t(filter.covering ? "accessFrom" : "scope"),
      t("ends"),
      t("givenBy"),
      t("actions"),
    ];
    return [
      table(
        caption,
        headers,
        list.nodes.map((grant) => renderGrant(workspace, grant)),
      ),
      note,
      pager.render(list.pageInfo, ["previousPage", "nextPage"]),
    ];
  }

  const refresh = createLoader(element, load, render, readFilter);
  const pager = new Pager(paging, refresh);
  return { element, refresh };
}

/**
 * @param {Workspace} workspace
 * @param {GrantFieldsFragment} grant
 */
function renderGrant(workspace, grant) {
  const { id, user, historyFrom } = grant;
  const role = translateValue(grant.role);
  const title = t("revokeTitle", { role, name: getUserName(user) });
  return [
    renderUser(user, !grant.hasBeenUsed && h("span", { class: "badge warning" }, t("neverUsed"))),
    historyFrom > 0 ? `${role} (${t("historyLimited", { revision: historyFrom })})` : role,
    renderScope(grant),
    formatTimeOrNever(grant.expiresAt),
    grant.createdBy && getUserName(grant.createdBy),
    createRevokeButton(workspace, { id, title }, async () =>
      getPayload(await request(DELETE_GRANT, { id })),
    ),
  ];
}
