// The bar at the top: the organization, the pages, the language and the user.

import { byId } from "../shared/dom.js";
import { ask, PROBLEMS } from "./api.js";
import { chooseLanguage, language, t } from "./i18n.js";
import { currentRoute, go, linkTo } from "./route.js";
import { button, h, refill } from "./ui/elements.js";
import { Dialog, field, input } from "./ui/form.js";

let drawnFor = "";

/**
 * It is left alone while it would look the same, so that a change in the tree moves no focus here.
 * @param {object} setup
 * @param {import("./workspace.js").Viewer | null} setup.viewer
 * @param {import("./i18n.js").Key[]} setup.pages Those that the user may open.
 * @param {() => void} setup.onLanguage
 * @param {() => void} setup.onSignOut
 */
export function showMasthead({ viewer, pages, onLanguage, onSignOut }) {
  const { slug, page } = currentRoute();
  const state = JSON.stringify([viewer, pages, language, slug, page]);
  if (state === drawnFor) return;
  drawnFor = state;
  const other = language === "nb" ? "en" : "nb";
  const switchLanguage = () => {
    chooseLanguage(other);
    onLanguage();
  };
  const links = pages.map((name) => {
    const href = linkTo({ page: name, node: "", at: "" });
    const link = h("a", { href, "data-key": name }, t(name));
    if (name === page) link.setAttribute("aria-current", "page");
    return link;
  });
  refill(
    byId("masthead", HTMLElement),
    button(t("skip"), () => byId("main", HTMLElement).focus(), { class: "button skip" }),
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
      button(t("otherLanguage"), switchLanguage, { lang: other, "data-key": "language" }),
      viewer && button(t("signOut"), onSignOut),
    ),
  );
}

/**
 * The page for a user who has no organization open.
 * @param {import("./workspace.js").Viewer} viewer
 */
export function organizationsPage({ organizations, isOperator, user }) {
  const isUnknown = !["", "-"].includes(currentRoute().slug);
  const items = organizations.map(({ slug, name }) =>
    h("li", {}, h("a", { href: `#/${slug}/tree` }, name)),
  );
  return h(
    "div",
    { class: "card narrow stack" },
    h("h1", {}, t("organizations")),
    isUnknown && h("p", { class: "problem" }, t("unknownOrganization")),
    items.length > 0 && h("ul", { class: "links" }, ...items),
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
      const { payload } = await ask(
        `mutation ($input: OrganizationCreateInput!) {
          payload: organizationCreate(input: $input) { ${PROBLEMS} }
        }`,
        { input: { name: name.value, slug: slug.value } },
      );
      if (payload.userErrors.length) return payload.userErrors;
      dialog.close();
      go({ slug: slug.value, page: "tree" });
    },
  });
}
