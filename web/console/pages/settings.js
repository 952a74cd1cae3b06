// The organization's name, the alphabet that its units are sorted by, and its time zone.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { bind, field, input, select } from "../ui/fields.js";
import { Form } from "../ui/form.js";
import { showToast } from "../ui/toast.js";

/** @type {[string, import("../i18n.js").MessageKey][]} */
const ALPHABETS = [
  ["nb", "norwegian"],
  ["se", "northernSami"],
  ["en", "english"],
];

const UPDATE_ORGANIZATION = gql(`mutation UpdateOrganization($input: OrganizationUpdateInput!) {
  payload: organizationUpdate(input: $input) { userErrors { ...ProblemFields } }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("./index.js").Page}
 */
export function createSettingsPage(workspace) {
  const edits = workspace.state.settings;
  const name = bind(input("name"), edits, "name");
  const locale = bind(createLocaleSelect(workspace.organization.locale), edits, "locale");
  const timeZone = bind(createTimeZoneSelect(workspace.organization.timeZone), edits, "timeZone");
  const form = new Form(async () => {
    const values = { id: workspace.organization.id, ...edits };
    const { userErrors } = getPayload(await request(UPDATE_ORGANIZATION, { input: values }));
    if (userErrors.length > 0) return userErrors;
    delete edits.name;
    delete edits.locale;
    delete edits.timeZone;
    showToast(t("settingsSaved"));
    workspace.notifyChanged();
  });
  form.element.className = "card stack";
  form.element.append(
    field(t("name"), name),
    field(t("locale"), locale, t("localeHint")),
    field(t("timeZone"), timeZone, t("timeZoneHint")),
    form.alert,
    h("div", { class: "buttons" }, h("button", { class: "button primary" }, t("save"))),
  );
  function refresh() {
    name.value = edits.name ?? workspace.organization.name;
    locale.value = edits.locale ?? workspace.organization.locale;
    timeZone.value = edits.timeZone ?? workspace.organization.timeZone;
  }
  const element = h("div", { class: "page text-width" }, h("h1", {}, t("settings")), form.element);
  return { element, refresh };
}

/** @param {string} current It is among the choices, whatever it is. */
export function createLocaleSelect(current) {
  const choices = ALPHABETS.flatMap(([tag, key]) => [
    [tag, `${t(key)} (${tag})`],
    [`${tag}-u-kn`, `${t("numbersByValue", { alphabet: t(key) })} (${tag}-u-kn)`],
  ]);
  const isListed = choices.some(([tag]) => tag === current);
  return select("locale", isListed ? choices : [[current, current], ...choices], current);
}

/** @param {string} current It is among the choices, whatever it is. */
export function createTimeZoneSelect(current) {
  const names = new Set(["UTC", ...[current, ...Intl.supportedValuesOf("timeZone")].sort()]);
  return select(
    "timeZone",
    [...names].map((name) => [name, name]),
    current,
  );
}
