// Follows the plans that are scheduled or have failed. Saving a plan and its failing make no revision,
// so the subscription does not tell of them.

import { toProblem } from "../api/error.js";
import { gql } from "../api/graphql.js";

const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [2000, 60_000];

const WATCHED = gql(`query WatchedPlans($organizationId: ID!) {
  organization(id: $organizationId) {
    plans(status: [SCHEDULED, FAILED]) { id version title status applyAt }
  }
}`);

/** Dispatches `change` when those plans have changed. */
export class PlanWatcher extends EventTarget {
  /** @type {NonNullable<NonNullable<import("#graphql").WatchedPlansQuery["organization"]>["plans"]>} */
  #plans = [];
  #timer = 0;
  #latestCheck = 0;
  #workspace;

  /** @param {import("../workspace.js").Workspace} workspace */
  constructor(workspace) {
    super();
    this.#workspace = workspace;
  }

  get failed() {
    return this.#plans.filter(({ status }) => status === "FAILED");
  }

  /** Reads them now, and again when the next is due or a minute has passed, until `stop`. */
  async check() {
    this.stop();
    const [number, known] = [this.#latestCheck, this.#plans];
    const plans = await this.#fetch();
    if (number !== this.#latestCheck) return;
    this.#plans = plans;
    const waits = plans
      .filter(({ status }) => status === "SCHEDULED")
      .map(({ applyAt }) => Date.parse(applyAt ?? "") - Date.now());
    const wait = Math.max(SHORTEST_WAIT_MS, Math.min(LONGEST_WAIT_MS, ...waits));
    this.#timer = setTimeout(() => this.check(), wait);
    if (JSON.stringify(plans) !== JSON.stringify(known)) this.dispatchEvent(new Event("change"));
  }

  stop() {
    clearTimeout(this.#timer);
    this.#latestCheck++;
  }

  async #fetch() {
    if (!this.#workspace.hasPermissionAnywhere("UPDATE")) return [];
    try {
      return (await this.#workspace.read(WATCHED, {}))?.plans ?? [];
    } catch (error) {
      // The page tells of a lost connection, and the next check tries again.
      toProblem(error);
      return this.#plans;
    }
  }
}
