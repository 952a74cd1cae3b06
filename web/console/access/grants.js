// The view of everyone's grants: search them, and give one to a known id.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { createBranchFilter, readBranch } from "../nodes/branch-filter.js";
import { limitText } from "../nodes/lookup.js";
import { getRoute } from "../route.js";
import { Dialog, reportDone } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { checkboxField, choiceGroup, field, input, select, toChoices } from "../ui/fields.js";
import { ParamsForm } from "../ui/params-form.js";
import { createGrantList } from "./grant-list.js";
import {
  createAffiliatesField,
  createExpiryField,
  createRoleField,
  ROLES,
  ScopeField,
} from "./terms.js";

/** @import { Workspace } from "../workspace.js" */

const CREATE_GRANT = gql(`mutation CreateGrant($input: GrantCreateInput!) {
  payload: grantCreate(input: $input) { userErrors { ...ProblemFields } warnings { code message } }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createGrantsView(workspace) {
  const { unit, grantPaging } = workspace.state.access;
  const list = createGrantList(workspace, grantPaging, readFilter);
  const form = new ParamsForm(list.refresh);
  const branch = createBranchFilter(workspace, form, unit, t("unit"));
  form.element.className = "card stack";
  form.element.ariaLabel = t("filter");
  form.add(
    h(
      "div",
      { class: "field-pair" },
      field(t("searchPeople"), input("text")),
      field(t("role"), select("role", [["", t("allRoles")], ...toChoices(ROLES)])),
      branch.element,
    ),
    h(
      "div",
      { class: "choice-groups" },
      choiceGroup(t("forTheUnit"), "radio", "within", [
        ["", t("accessToUnit")],
        ["yes", t("accessWithinUnit")],
      ]),
      checkboxField(t("onlyNeverUsed"), input("unused", "yes", { type: "checkbox" })),
    ),
  );
  function refresh() {
    form.showParams();
    return Promise.all([branch.refresh(), list.refresh()]);
  }
  return {
    content: [form.element, h("div", { class: "card" }, list.element)],
    actions: [button(t("grantById"), () => openGrantDialog(workspace))],
    refresh,
  };
}

/** @returns {import("./grant-list.js").GrantFilter} */
function readFilter() {
  const { text = "", role, within, unused } = getRoute().params;
  return {
    text: limitText(text) || undefined,
    role: ROLES.find((known) => known === role),
    [within ? "subtree" : "covering"]: readBranch() || undefined,
    hasBeenUsed: unused ? false : undefined,
  };
}

/** @param {Workspace} workspace */
function openGrantDialog(workspace) {
  const [subject, affiliates] = [input("subject"), createAffiliatesField(workspace)];
  const [role, scope, expiry] = [
    createRoleField("COORDINATOR"),
    new ScopeField(workspace),
    createExpiryField(),
  ];
  const dialog = new Dialog({
    title: t("grantById"),
    body: [
      field(t("subject"), subject, t("subjectHint")),
      role.element,
      scope.element,
      affiliates.element,
      expiry.element,
    ],
    confirm: t("grantAccess"),
    async submit() {
      const problems = scope.findProblems();
      if (problems) return problems;
      const grant = {
        organizationId: workspace.organization.id,
        subject: subject.value.trim(),
        role: role.read(),
        nodeId: scope.node?.id,
        withAffiliates: affiliates.read(),
        expiresAt: expiry.read(),
      };
      const { userErrors, warnings } = getPayload(await request(CREATE_GRANT, { input: grant }));
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      reportDone(t("accessGranted"), warnings);
      workspace.notifyChanged();
    },
  });
}
