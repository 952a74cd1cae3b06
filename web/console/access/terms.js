// A role, where it applies and when it ends: as the fields of a form, and as the cells of a table.

import { createProblem } from "../api/error.js";
import { endOfDay, today } from "../days.js";
import { formatTime, t, translateToParts } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { NodeSearch } from "../nodes/search.js";
import { h } from "../ui/elements.js";
import { checkboxField, dateInput, enumSelect, field, input } from "../ui/fields.js";

/**
 * @import { Role } from "#graphql"
 * @import { Choice } from "../nodes/lookup.js"
 * @import { SearchState } from "../nodes/search.js"
 * @import { Workspace } from "../workspace.js"
 */

/** @type {Role[]} */
export const ROLES = ["COORDINATOR", "PEER_MENTOR", "ORG_ADMIN", "INTEGRATION"];

/** @param {Role} initial */
export function createRoleField(initial) {
  const control = enumSelect("role", ROLES, initial);
  return {
    element: field(t("role"), control, t("roleHint")),
    read: () => /** @type {Role} */ (control.value),
  };
}

export function createExpiryField() {
  const control = dateInput("expiresAt", "", { min: today() });
  return {
    element: field(t("lastDay"), control, t("lastDayHint")),
    read: () => (control.value ? endOfDay(control.value) : null),
  };
}

/**
 * It has no element for a user who may not give access to affiliates.
 * @param {Workspace} workspace
 */
export function createAffiliatesField(workspace) {
  const control = input("withAffiliates", "", { type: "checkbox" });
  const mayGive =
    workspace.hasPermissionEverywhere("MANAGE_ACCESS") ||
    workspace.hasGrantWithAffiliates("MANAGE_ACCESS");
  return {
    element: mayGive && checkboxField(t("withAffiliates"), control),
    read: () => control.checked,
  };
}

/** A unit where the user manages access. Left empty, it is the whole organization. */
export class ScopeField {
  #state;
  #mayBeEmpty;

  /**
   * @param {Workspace} workspace
   * @param {object} [options]
   * @param {Choice | null} [options.node] The one that is chosen at first.
   * @param {SearchState} [options.state]
   * @param {string} [options.label]
   * @param {() => void} [options.onSelect]
   */
  constructor(workspace, { node = null, state, label = t("scope"), onSelect } = {}) {
    this.#state = state ?? { text: node?.displayName ?? "", node };
    this.#mayBeEmpty = workspace.hasPermissionEverywhere("MANAGE_ACCESS");
    this.element = new NodeSearch(workspace, {
      name: "nodeId",
      label,
      hint: t(this.#mayBeEmpty ? "scopeHint" : "chooseUnit"),
      state: this.#state,
      isSelectable: ({ permissions }) => permissions.includes("MANAGE_ACCESS"),
      onSelect,
    }).element;
  }

  get node() {
    return this.#state.node;
  }

  /** Text that is typed with no unit chosen must not count as the whole organization. */
  findProblems() {
    const isValid = this.node || (this.#mayBeEmpty && !this.#state.text.trim());
    return isValid ? null : [createProblem("chooseUnit", "nodeId")];
  }
}

/** @param {{ nodeId: string | null, orgNode: { id: string, displayName: string } | null, withAffiliates?: boolean }} holder */
export function renderScope({ nodeId, orgNode, withAffiliates }) {
  if (!nodeId) return t("wholeOrganization");
  return addAffiliates(orgNode ? linkToNode(orgNode) : t("unknownUnit"), withAffiliates);
}

/** @type {(scope: HTMLElement | string, withAffiliates?: boolean) => HTMLElement | string} */
export function addAffiliates(scope, withAffiliates) {
  return withAffiliates
    ? h("span", {}, ...translateToParts("scopeWithAffiliates", { scope }))
    : scope;
}

/** @param {string | null} time */
export const formatTimeOrNever = (time) => (time ? formatTime(time) : t("never"));
