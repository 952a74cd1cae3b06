// The changes that a user has collected and not yet applied. They are kept in the browser's storage,
// for that user and organization, so that they outlast a reload and are the same in every tab.

import { parseJson } from "../../shared/json.js";
import { isSameJson } from "../nodes/metadata.js";

/**
 * @import { ChangeInput } from "#graphql"
 *
 * @typedef {object} Entry What one dialog asks for.
 * @property {ChangeInput[]} changes
 * @property {[import("../i18n.js").MessageKey, Record<string, string | number>]} label For `t`.
 * @property {string} reason
 *
 * @typedef {{ id: string, version: number, applyAt: string | null }} PlanRef
 */

/** Dispatches `change` when its entries may have changed. */
export class ChangeSet extends EventTarget {
  /** @type {Entry[]} */
  entries = [];
  /** For the whole set, since a revision has one. It starts as the entries' reasons, one a line, or as its plan's title. */
  reason = "";
  /** @type {PlanRef | null} The saved plan that the set came from, and will replace. */
  plan = null;
  /** True if the browser has refused to store the set. */
  isOnlyInMemory = false;
  #key;

  /**
   * @param {string} userId
   * @param {string} organizationId
   */
  constructor(userId, organizationId) {
    super();
    this.#key = `orgtree.changes.${userId}.${organizationId}`;
    this.reload();
  }

  get changes() {
    return this.entries.flatMap((entry) => entry.changes);
  }

  get isInUse() {
    return this.entries.length > 0 || this.plan !== null;
  }

  /** @type {(plan: PlanRef & { title: string }, entries: Entry[]) => void} */
  loadPlan({ id, version, applyAt, title }, entries) {
    this.plan = { id, version, applyAt };
    this.#store(entries, title);
  }

  /** @param {Entry} entry */
  add(entry) {
    const isRepeated = this.entries.some(({ reason }) => reason === entry.reason);
    const reasons = [this.reason, isRepeated || this.plan ? "" : entry.reason];
    this.#store([...this.entries, entry], reasons.filter(Boolean).join("\n"));
  }

  /** @param {Entry} entry It is found by its content, since `reload` makes new objects. */
  remove(entry) {
    const index = this.entries.findIndex((other) => isSameJson(other, entry));
    const [{ reason }, entries] = [entry, this.entries.filter((_, other) => other !== index)];
    if (this.plan) return this.#store(entries, this.reason);
    const isUsed = entries.some((other) => other.reason === reason);
    const lines = this.reason.split("\n").filter((line) => isUsed || line !== reason);
    this.#store(entries, entries.length > 0 ? lines.join("\n") : "");
  }

  /** @param {string} reason */
  setReason(reason) {
    this.#store(this.entries, reason);
  }

  clear() {
    this.plan = null;
    this.#store([], "");
  }

  /** @returns {import("../nodes/lookup.js").Choice[]} The nodes that the set creates. */
  listNewNodes() {
    return this.changes
      .flatMap(({ create }) => (create?.id ? create : []))
      .map(({ id, name, displayNameOverride, status = "ACTIVE" }) => ({
        id: id ?? "",
        displayName: displayNameOverride ?? name,
        path: "",
        status,
        effectiveStatus: status,
        permissions: ["CREATE_CHILD"],
        nextSortOrder: null,
        ancestors: [],
        isNew: true,
      }));
  }

  /** Takes over what another tab has stored. */
  reload() {
    if (this.isOnlyInMemory) return;
    try {
      const { entries, reason, plan = null } = parseJson(localStorage.getItem(this.#key) ?? "{}");
      [this.entries, this.reason] = Array.isArray(entries) ? [entries, reason] : [[], ""];
      this.plan = plan;
    } catch {
      // Without storage there is nothing to take over.
    }
    this.dispatchEvent(new Event("change"));
  }

  /** @type {(entries: Entry[], reason: string) => void} */
  #store(entries, reason) {
    [this.entries, this.reason, this.isOnlyInMemory] = [entries, reason, false];
    try {
      if (this.isInUse)
        localStorage.setItem(this.#key, JSON.stringify({ entries, reason, plan: this.plan }));
      else localStorage.removeItem(this.#key);
    } catch {
      this.isOnlyInMemory = entries.length > 0;
    }
    this.dispatchEvent(new Event("change"));
  }
}
