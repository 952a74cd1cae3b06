// The page for a user who has no organization open. An operator can create one.

import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { getRoute, navigate } from "../route.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { field, input } from "../ui/fields.js";
import { createLocaleSelect, createTimeZoneSelect } from "./settings.js";

const CREATE_ORGANIZATION = gql(`mutation CreateOrganization($input: OrganizationCreateInput!) {
  payload: organizationCreate(input: $input) { userErrors { ...ProblemFields } }
}`);

/** @param {import("../workspace.js").Viewer} viewer */
export function createOrganizationsPage({ organizations, isOperator, user }) {
  const isUnknown = !["", "-"].includes(getRoute().slug);
  const items = organizations
    .toSorted((one, other) => one.name.localeCompare(other.name, document.documentElement.lang))
    .map(({ slug, name }) => h("li", {}, h("a", { href: `#/${slug}` }, name)));
  return h(
    "div",
    { class: "card narrow stack" },
    h("h1", {}, t("organizations")),
    isUnknown && h("p", { class: "problem" }, t("unknownOrganization")),
    items.length > 0 && h("ul", { class: "link-list" }, ...items),
    items.length === 0 && !isOperator && h("p", {}, t("noOrganization", { subject: user.subject })),
    isOperator && button(t("newOrganization"), createOrganization, { class: "button primary" }),
  );
}

function createOrganization() {
  const [name, slug, locale] = [input("name"), input("slug"), createLocaleSelect("nb")];
  const timeZone = createTimeZoneSelect(Intl.DateTimeFormat().resolvedOptions().timeZone);
  const dialog = new Dialog({
    title: t("newOrganization"),
    body: [
      field(t("name"), name),
      field(t("slug"), slug, t("slugHint")),
      field(t("locale"), locale, t("localeHint")),
      field(t("timeZone"), timeZone, t("timeZoneHint")),
    ],
    confirm: t("create"),
    async submit() {
      const values = {
        name: name.value,
        slug: slug.value,
        locale: locale.value,
        timeZone: timeZone.value,
      };
      const { userErrors } = getPayload(await request(CREATE_ORGANIZATION, { input: values }));
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      navigate({ slug: values.slug, page: "" });
    },
  });
}
