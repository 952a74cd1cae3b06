// The open organization: the user's rights in it, queries on it, and its revision subscription.

import { subscribe } from "../shared/subscribe.js";
import { ApiError } from "./api/error.js";
import { gql, request } from "./api/graphql.js";
import { ChangeSet } from "./changes/change-set.js";
import { endOfDay } from "./days.js";
import { PlanWatcher } from "./plans/watcher.js";
import { createPageState } from "./state.js";

/**
 * @import { Operations, Permission, ViewerQuery } from "#graphql"
 * @typedef {ViewerQuery["viewer"]} Viewer
 * @typedef {Viewer["organizations"][number]} Organization
 * @typedef {keyof Operations & `${string}organization(id: $organizationId) {${string}`} OrganizationQuery
 */

export const RETRY_MS = 2000;

const VIEWER = gql(`query Viewer {
  viewer {
    user { id subject name }
    isOperator
    organizations { id slug name locale timeZone }
    grants { organizationId permissions nodeId withAffiliates }
  }
}`);

const REVISION_CHANGED = gql(`subscription RevisionChanged($organizationId: ID!) {
  revisionChanged(organizationId: $organizationId)
}`);

export async function fetchViewer() {
  return (await request(VIEWER, {})).viewer;
}

/** Dispatches `change` at each new revision, and `connection` when `isConnected` may have changed. */
export class Workspace extends EventTarget {
  state = createPageState();
  plans = new PlanWatcher(this);
  isConnected = true;
  #stop = () => {};

  /**
   * @param {Organization} organization
   * @param {Viewer} viewer
   */
  constructor(organization, viewer) {
    super();
    this.organization = organization;
    this.viewer = viewer;
    this.changeSet = new ChangeSet(viewer.user.id, organization.id);
  }

  /**
   * The root ids of the subtrees where the user has the permission; null means the whole
   * organization. For one node, read its `permissions` instead.
   * @param {Permission} permission
   */
  getScopes(permission) {
    if (this.viewer.isOperator) return [null];
    return this.#listGrants(permission).map((grant) => grant.nodeId);
  }

  /**
   * Whether a grant with the permission also covers affiliates, which are outside its scope.
   * @param {Permission} permission
   */
  hasGrantWithAffiliates(permission) {
    return this.#listGrants(permission).some((grant) => grant.withAffiliates);
  }

  /** @param {Permission} permission */
  #listGrants(permission) {
    return this.viewer.grants
      .filter((grant) => grant.organizationId === this.organization.id)
      .filter((grant) => grant.permissions.includes(permission));
  }

  /** @param {Permission} permission */
  hasPermissionAnywhere(permission) {
    return this.getScopes(permission).length > 0;
  }

  /** @param {Permission} permission */
  hasPermissionEverywhere(permission) {
    return this.getScopes(permission).includes(null);
  }

  /**
   * Runs a query whose one field is this organization, and gives that field.
   * @template {OrganizationQuery} Query
   * @param {Query} query
   * @param {Omit<Operations[Query]["variables"], "organizationId">} variables
   * @param {string} [day] To read it as it was at the end of this day.
   * @returns {Promise<Operations[Query]["data"]["organization"]>} Null before it existed.
   */
  async read(query, variables, day) {
    // `asOf` is an Organization too, so the query stays valid and its result keeps its type.
    const inPast = () =>
      `${query.replace("$organizationId) {", `$& asOf(time: "${endOfDay(day ?? "")}") {`)} }`;
    const all = { ...variables, organizationId: this.organization.id };
    const send = /** @type {(query: string, variables: object) => Promise<any>} */ (request);
    const { organization } = await send(day ? inPast() : query, all);
    return day ? (organization?.asOf ?? null) : organization;
  }

  notifyChanged() {
    this.dispatchEvent(new Event("change"));
  }

  /** Follows the plans too, and reconnects as needed, until `unsubscribe`. Not while the tab is hidden. */
  subscribeToRevisions() {
    this.unsubscribe();
    if (document.hidden) return;
    this.plans.check();
    let isSignedOut = false;
    this.#stop = subscribe(
      { query: REVISION_CHANGED, variables: { organizationId: this.organization.id } },
      {
        next: (result) => {
          const code = result.errors && new ApiError(result).code;
          isSignedOut = code === "UNAUTHENTICATED";
          this.isConnected = code !== "UNAVAILABLE";
          this.dispatchEvent(new Event("connection"));
          if (this.isConnected && !isSignedOut) this.notifyChanged();
        },
        complete: () => {
          if (isSignedOut) return;
          const timer = setTimeout(() => this.subscribeToRevisions(), RETRY_MS);
          this.#stop = () => clearTimeout(timer);
        },
      },
    );
  }

  unsubscribe() {
    this.#stop();
    this.plans.stop();
  }
}
