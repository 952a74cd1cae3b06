// The bar at the top: the organization, the pages, the language and the user.

import { byId } from "../shared/dom.js";
import { queryGraphql, USER_ERROR_FIELDS } from "./api.js";
import { language, setLanguage, t } from "./i18n.js";
import { getRoute, linkTo, navigate } from "./route.js";
import { button, h, replaceContent } from "./ui/elements.js";
import { Dialog, field, input } from "./ui/form.js";

let renderedState = "";

/**
 * Skips rendering if nothing in the header changed, so that tree updates do not disturb its focus.
 * @param {object} options
 * @param {import("./workspace.js").Viewer | null} options.viewer
 * @param {import("./i18n.js").MessageKey[]} options.pages Those that the user may open.
 * @param {() => void} options.onLanguage
 * @param {() => void} options.onSignOut
 */
export function renderHeader({ viewer, pages, onLanguage, onSignOut }) {
  const { slug, page } = getRoute();
  const state = JSON.stringify([viewer, pages, language, slug, page]);
  if (state === renderedState) return;
  renderedState = state;
  const otherLanguage = language === "nb" ? "en" : "nb";
  const switchLanguage = () => {
    setLanguage(otherLanguage);
    onLanguage();
  };
  const links = pages.map((name) => {
    const href = linkTo({ page: name, node: "", asOf: "" });
    const link = h("a", { href, "data-key": name }, t(name));
    if (name === page) link.setAttribute("aria-current", "page");
    return link;
  });
  replaceContent(
    byId("app-header", HTMLElement),
    button(t("skipToContent"), () => byId("main", HTMLElement).focus(), {
      class: "button skip-link",
    }),
    h(
      "p",
      { class: "brand" },
      h("img", { src: "/assets/shared/icon.svg", alt: "", width: "26", height: "26" }),
      "orgtree",
    ),
    links.length > 0 && h("nav", { "aria-label": t("sections") }, ...links),
    h(
      "div",
      { class: "account" },
      viewer &&
        (viewer.isOperator || viewer.organizations.length > 1) &&
        h("a", { href: "#/-", "data-key": "organizations" }, t("organizations")),
      viewer && h("span", { class: "muted" }, viewer.user.name ?? viewer.user.subject),
      button(t("otherLanguage"), switchLanguage, { lang: otherLanguage, "data-key": "language" }),
      viewer && button(t("signOut"), onSignOut),
    ),
  );
}

/**
 * The page for a user who has no organization open.
 * @param {import("./workspace.js").Viewer} viewer
 */
export function createOrganizationsPage({ organizations, isOperator, user }) {
  const isUnknown = !["", "-"].includes(getRoute().slug);
  const items = organizations.map(({ slug, name }) =>
    h("li", {}, h("a", { href: `#/${slug}/tree` }, name)),
  );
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
  const [name, slug] = [input("name"), input("slug")];
  const dialog = new Dialog({
    title: t("newOrganization"),
    body: [field(t("name"), name), field(t("slug"), slug, t("slugHint"))],
    confirm: t("create"),
    async submit() {
      const { payload } = await queryGraphql(
        `mutation ($input: OrganizationCreateInput!) {
          payload: organizationCreate(input: $input) { ${USER_ERROR_FIELDS} }
        }`,
        { input: { name: name.value, slug: slug.value } },
      );
      if (payload.userErrors.length) return payload.userErrors;
      dialog.close();
      navigate({ slug: slug.value, page: "tree" });
    },
  });
}
