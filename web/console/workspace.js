// The open organization: the user's rights in it, queries on it, and its revision subscription.

import { subscribe } from "../shared/subscribe.js";
import { ApiError, queryGraphql, toGraphqlLiteral } from "./api.js";
import { endOfDay } from "./route.js";

/**
 * @typedef {{ id: string, slug: string, name: string }} Organization
 * @typedef {{ organizationId: string, permissions: Permission[], nodeId: string | null }} Grant
 *
 * @typedef {object} Viewer
 * @property {{ id: string, subject: string, name: string | null }} user
 * @property {boolean} isOperator
 * @property {Organization[]} organizations
 * @property {Grant[]} grants
 *
 * @typedef {"READ" | "READ_HISTORY" | "UPDATE" | "CREATE_CHILD" | "MOVE" | "DELETE" | "MANAGE_ACCESS"
 *   | "READ_ACTIVITY" | "RECORD_ACTIVITY" | "REPORT" | "EXPORT"} Permission
 * @typedef {{ change: Record<string, any>, label: string }} PendingChange
 */

export const RETRY_MS = 2000;

/** @returns {Promise<Viewer>} */
export async function fetchViewer() {
  const fields = `user { id subject name } isOperator organizations { id slug name }
    grants { organizationId permissions nodeId }`;
  return (await queryGraphql(`{ viewer { ${fields} } }`)).viewer;
}

/**
 * Dispatches `change` at each new revision, `pendingchanges` when `pendingChanges` is replaced, and
 * `connection` when `isConnected` may have changed.
 */
export class Workspace extends EventTarget {
  /** @type {PendingChange[]} The change set that the user has not yet applied. */
  pendingChanges = [];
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
  }

  /**
   * The root ids of the subtrees where the user has the permission; null means the whole
   * organization. For one node, read its `permissions` instead.
   * @param {Permission} permission
   */
  getScopes(permission) {
    if (this.viewer.isOperator) return [null];
    return this.viewer.grants
      .filter((grant) => grant.organizationId === this.organization.id)
      .filter((grant) => grant.permissions.includes(permission))
      .map((grant) => grant.nodeId);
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
   * @param {string} fields A selection on the type Organization.
   * @param {string} [day] To read them as they were at the end of this day.
   * @returns {Promise<any>} Null before the organization existed.
   */
  async read(fields, day) {
    const selection = day ? `asOf(time: ${toGraphqlLiteral(endOfDay(day))}) { ${fields} }` : fields;
    const { organization } = await queryGraphql(
      `{ organization(id: "${this.organization.id}") { ${selection} } }`,
    );
    return day ? (organization?.asOf ?? null) : organization;
  }

  /** @param {PendingChange[]} pendingChanges */
  setPendingChanges(pendingChanges) {
    this.pendingChanges = pendingChanges;
    this.dispatchEvent(new Event("pendingchanges"));
  }

  notifyChanged() {
    this.dispatchEvent(new Event("change"));
  }

  /** Reconnects as needed until `unsubscribe`. Does not subscribe while the tab is hidden. */
  subscribeToRevisions() {
    this.unsubscribe();
    if (document.hidden) return;
    const query = `subscription { revisionChanged(organizationId: "${this.organization.id}") }`;
    let isSignedOut = false;
    this.#stop = subscribe(
      { query },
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
  }
}
