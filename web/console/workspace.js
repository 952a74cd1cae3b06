// One organization as the signed-in user works in it: rights, reads, and news of changes.

import { subscribe } from "../shared/subscribe.js";
import { ApiError, ask, literal } from "./api.js";
import { endOf } from "./route.js";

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
 * @typedef {keyof typeof ROLES} Right
 * @typedef {{ change: Record<string, any>, label: string }} Planned
 */

const ROLES = {
  change: ["ORG_ADMIN"],
  audit: ["ORG_ADMIN", "INTEGRATION"],
  activity: ["ORG_ADMIN", "INTEGRATION", "COORDINATOR"],
};
export const RETRY_MS = 2000;

/** @returns {Promise<Viewer>} */
export async function readViewer() {
  const fields = `user { id subject name } isOperator organizations { id slug name }
    grants { organizationId role nodeId }`;
  return (await ask(`{ viewer { ${fields} } }`)).viewer;
}

/** Sends `change` at each new revision, `plan` when `planned` changes, and `connection`. */
export class Workspace extends EventTarget {
  /** @type {Planned[]} The set of changes that is being put together. */
  planned = [];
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
   * The tops of the branches where the user has a right; null stands for the whole organization.
   * The server decides what is allowed. This only keeps useless controls out of the way.
   * @param {Right} right
   */
  scopes(right) {
    if (this.viewer.isOperator) return [null];
    return this.viewer.grants
      .filter((grant) => grant.organizationId === this.organization.id)
      .filter((grant) => ROLES[right].includes(grant.role))
      .map((grant) => grant.nodeId);
  }

  /**
   * @param {Right} right
   * @param {string} [path] A node's. Without it, anywhere will do.
   */
  may(right, path) {
    return this.scopes(right).some((top) => !top || path === undefined || path.includes(top));
  }

  /**
   * @param {string} fields Of the type Organization.
   * @param {string} [day] To read them as they were at the end of this day.
   * @returns {Promise<any>} Null before the organization existed.
   */
  async read(fields, day) {
    const inner = day ? `asOf(time: ${literal(endOf(day))}) { ${fields} }` : fields;
    const { organization } = await ask(
      `{ organization(id: "${this.organization.id}") { ${inner} } }`,
    );
    return day ? (organization?.asOf ?? null) : organization;
  }

  /** @param {Planned[]} planned */
  plan(planned) {
    this.planned = planned;
    this.dispatchEvent(new Event("plan"));
  }

  announceChange() {
    this.dispatchEvent(new Event("change"));
  }

  /** Follows the revisions until `close`, if the page is in view, and connects again as needed. */
  follow() {
    this.close();
    if (document.hidden) return;
    const query = `subscription { revisionChanged(organizationId: "${this.organization.id}") }`;
    let isSignedOut = false;
    this.#stop = subscribe(
      { query },
      {
        next: (answer) => {
          const code = answer.errors && new ApiError(answer).code;
          isSignedOut = code === "UNAUTHENTICATED";
          this.isConnected = code !== "UNAVAILABLE";
          this.dispatchEvent(new Event("connection"));
          if (this.isConnected && !isSignedOut) this.announceChange();
        },
        complete: () => {
          if (isSignedOut) return;
          const timer = setTimeout(() => this.follow(), RETRY_MS);
          this.#stop = () => clearTimeout(timer);
        },
      },
    );
  }

  close() {
    this.#stop();
  }
}
