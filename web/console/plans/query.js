// Reading, saving, applying and deleting plans.

import { getPayload, gql, request } from "../api/graphql.js";

/**
 * @import { ChangeInput, PlanFieldsFragment, PlanInput } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 * @typedef {PlanFieldsFragment & { changes: ChangeInput[] }} Plan
 */

gql(
  `fragment PlanFields on Plan { id version title applyAt status revision savedBy { ...UserName } }`,
);

const PLANS = gql(`query Plans($organizationId: ID!) {
  organization(id: $organizationId) { plans { ...PlanFields } }
}`);

const PLAN = gql(`query Plan($organizationId: ID!, $id: ID!) {
  organization(id: $organizationId) {
    plans(id: $id) { ...PlanFields changes problems { ...ProblemFields } }
  }
}`);

const DRY_RUN = gql(`mutation PlanDryRun($id: ID!, $version: Int!) {
  payload: planApply(id: $id, expectedVersion: $version, dryRun: true) { ...Outcome ...TreeChanges }
}`);

const DRY_RUN_AS_NEW =
  gql(`mutation PlanDryRunAsNew($organizationId: ID!, $changes: [ChangeInput!]!) {
  payload: changesApply(organizationId: $organizationId, changes: $changes, dryRun: true) {
    ...Outcome
    ...TreeChanges
  }
}`);

const SAVE = gql(`mutation SavePlan($input: PlanInput!) {
  payload: planSave(input: $input) { plan { id } userErrors { ...ProblemFields } }
}`);

const APPLY = gql(`mutation ApplyPlan($id: ID!, $version: Int!) {
  payload: planApply(id: $id, expectedVersion: $version) { ...Stored }
}`);

const DELETE = gql(`mutation DeletePlan($id: ID!) {
  payload: planDelete(id: $id) { userErrors { ...ProblemFields } }
}`);

/** @param {Workspace} workspace */
export async function fetchPlans(workspace) {
  return (await workspace.read(PLANS, {}))?.plans ?? [];
}

/**
 * @param {Workspace} workspace
 * @param {string} id
 */
export async function fetchPlan(workspace, id) {
  const plan = (await workspace.read(PLAN, { id }))?.plans?.[0];
  if (!plan) return null;
  const changes = /** @type {ChangeInput[]} */ (Array.isArray(plan.changes) ? plan.changes : []);
  return { ...plan, changes };
}

/** @param {Plan} plan */
export async function dryRunPlan({ id, version }) {
  return getPayload(await request(DRY_RUN, { id, version }));
}

/**
 * What the plan would do if it were saved again, and so overwrote what has been changed since.
 * @param {Workspace} workspace
 * @param {Plan} plan
 */
export async function dryRunAsNew({ organization }, { changes }) {
  return getPayload(await request(DRY_RUN_AS_NEW, { organizationId: organization.id, changes }));
}

/**
 * @param {Workspace} workspace
 * @param {Omit<PlanInput, "organizationId">} values
 */
export async function savePlan({ organization }, values) {
  return getPayload(await request(SAVE, { input: { ...values, organizationId: organization.id } }));
}

/** @param {Plan} plan */
export async function applyPlan({ id, version }) {
  return getPayload(await request(APPLY, { id, version }));
}

/** @param {Plan} plan */
export async function deletePlan({ id }) {
  return getPayload(await request(DELETE, { id }));
}
