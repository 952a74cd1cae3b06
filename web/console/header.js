// The bar at the top: the pages, the playground, the language and the user.

import { byId } from "../shared/dom.js";
import { language, setLanguage, t } from "./i18n.js";
import { getRoute, linkTo } from "./route.js";
import { button, h, replaceContent } from "./ui/elements.js";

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
    const link = h("a", { href: linkToPage(name, {}), "data-key": name }, t(name));
    if (name === page) link.setAttribute("aria-current", "page");
    return link;
  });
  const icon = h("img", { src: "/assets/shared/icon.svg", alt: "", width: "26", height: "26" });
  replaceContent(
    byId("app-header", HTMLElement),
    button(t("skipToContent"), () => byId("main", HTMLElement).focus(), {
      class: "button skip-link",
    }),
    h("p", { class: "brand" }, icon, "orgtree"),
    links.length > 0 && h("nav", { "aria-label": t("sections") }, ...links),
    h(
      "div",
      { class: "account" },
      viewer &&
        (viewer.isOperator || viewer.organizations.length > 1) &&
        h("a", { href: "#/-", "data-key": "organizations" }, t("organizations")),
      viewer && h("a", { href: "/playground", "data-key": "playground" }, t("playground")),
      viewer && h("span", { class: "muted" }, viewer.user.name ?? viewer.user.subject),
      button(t("otherLanguage"), switchLanguage, { lang: otherLanguage, "data-key": "language" }),
      viewer && button(t("signOut"), onSignOut),
    ),
  );
}

/** @param {import("./state.js").PageState["lastParams"]} lastParams */
export function updateHeaderLinks(lastParams) {
  for (const link of byId("app-header", HTMLElement).querySelectorAll("nav a")) {
    const page = link.getAttribute("data-key") ?? "";
    link.setAttribute("href", linkToPage(page, lastParams[page] ?? {}));
  }
}

/** @type {(page: string, params: import("./route.js").Params) => string} */
function linkToPage(page, params) {
  return linkTo({ page, node: "", asOf: "", params });
}
