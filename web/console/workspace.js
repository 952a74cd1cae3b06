// The open organization: the user's rights in it, queries on it, and its revision subscription.

import { subscribe } from "../shared/subscribe.js";
import { ApiError, queryGraphql, toGraphqlLiteral } from "./api.js";
import { endOfDay } from "./route.js";

/**
 * @typedef {{ id: string, slug: string, name: string }} Organization
 * @typedef {{ organizationId: string, role: string, nodeId: string | null }} Grant
 *
 * @typedef {object} Viewer
 * @property {{ id: string, subject: string, name: string | null }} user
 * @property {boolean} isOperator
 * @property {Organization[]} organizations
 * @property {Grant[]} grants
 *
 * @typedef {keyof typeof ROLES_BY_RIGHT} Right
 * @typedef {{ change: Record<string, any>, label: string }} PendingChange
 */

const ROLES_BY_RIGHT = {
  change: ["ORG_ADMIN"],
  audit: ["ORG_ADMIN", "INTEGRATION"],
  activity: ["ORG_ADMIN", "INTEGRATION", "COORDINATOR"],
};
export const RETRY_MS = 2000;

/** @returns {Promise<Viewer>} */
export async function fetchViewer() {
  const fields = `user { id subject name } isOperator organizations { id slug name }
    grants { organizationId role nodeId }`;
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
   * The root ids of the subtrees where the user has the right; null means the whole organization.
   * The server enforces rights. This only hides controls that would be refused.
   * @param {Right} right
   */
  getScopes(right) {
    if (this.viewer.isOperator) return [null];
    return this.viewer.grants
      .filter((grant) => grant.organizationId === this.organization.id)
      .filter((grant) => ROLES_BY_RIGHT[right].includes(grant.role))
      .map((grant) => grant.nodeId);
  }

  /**
   * @param {Right} right
   * @param {string} [path] A node's path. If omitted, a right on any node counts.
   */
  hasRight(right, path) {
    return this.getScopes(right).some(
      (scopeId) => !scopeId || path === undefined || path.includes(scopeId),
    );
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
