// The console's entry point: signs in, and shows the page that the URL names.

import { byId } from "../shared/dom.js";
import { resumeSignIn } from "../shared/oidc.js";
import { getToken, hasExpired, setToken, takeTokenFromUrl } from "../shared/token.js";
import { tokenEvents } from "./api.js";
import { createOrganizationsPage, renderHeader } from "./header.js";
import { language, t } from "./i18n.js";
import { createAccessPage } from "./pages/access.js";
import { createFilesPage } from "./pages/files.js";
import { createReportPage } from "./pages/report.js";
import { getRoute, linkTo } from "./route.js";
import { createSignInForm, openSignInDialog } from "./sign-in.js";
import { createTreePage } from "./tree/page.js";
import { button, h, renderProblem, toProblem } from "./ui/elements.js";
import { fetchViewer, RETRY_MS, Workspace } from "./workspace.js";

/**
 * @import { Permission, Viewer } from "./workspace.js"
 *
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {() => unknown} refresh Called after creation, and whenever the URL or the data
 *   changes.
 */

/** @type {{ name: "tree" | "report" | "files" | "access", permission?: Permission, create: (workspace: Workspace) => Page }[]} */
const PAGES = [
  { name: "tree", create: createTreePage },
  { name: "report", permission: "REPORT", create: createReportPage },
  { name: "files", permission: "EXPORT", create: createFilesPage },
  { name: "access", permission: "MANAGE_ACCESS", create: createAccessPage },
];

const main = byId("main", HTMLElement);

/** @type {Viewer | null} */
let viewer = null;
/** @type {Workspace | null} */
let workspace = null;
/** @type {{ key: string, page: Page } | null} The page is rebuilt when `key` changes. */
let currentPage = null;
let signInProblem = "";
let [isUpdating, needsUpdate] = [false, false];
let retryTimer = 0;

/** Fetches the viewer and renders. Calls during an update are coalesced into one more pass. */
async function update() {
  needsUpdate = true;
  if (isUpdating) return;
  isUpdating = true;
  clearTimeout(retryTimer);
  try {
    while (needsUpdate) {
      needsUpdate = false;
      const fetchedViewer = getToken() ? await fetchViewer() : null;
      if (fetchedViewer?.user.id !== viewer?.user.id) leaveWorkspace();
      // The user may have signed out meanwhile.
      viewer = getToken() ? fetchedViewer : null;
      await render();
    }
  } catch (error) {
    const problem = toProblem(error);
    if (!currentPage && getToken()) showStartupError(problem);
    else if (!currentPage) await render();
    else if (problem.code !== "UNAUTHENTICATED") retryTimer = setTimeout(update, RETRY_MS);
  } finally {
    isUpdating = false;
  }
}

async function render() {
  document.documentElement.lang = language;
  const onlyOrganization = viewer?.organizations.length === 1 ? viewer.organizations[0] : undefined;
  if (onlyOrganization && !getRoute().slug)
    history.replaceState(null, "", linkTo({ slug: onlyOrganization.slug }));
  const route = getRoute();
  const organization = viewer?.organizations.find(({ slug }) => slug === route.slug);
  if (organization?.id !== workspace?.organization.id) leaveWorkspace();
  if (!viewer || !organization) return renderWithoutOrganization();

  const activeWorkspace = (workspace ??= enterWorkspace(organization, viewer));
  Object.assign(activeWorkspace, { organization, viewer });
  const pages = PAGES.filter(
    ({ permission }) => !permission || activeWorkspace.hasPermissionAnywhere(permission),
  );
  const pageType = pages.find(({ name }) => name === route.page);
  if (!pageType || (route.asOf && !activeWorkspace.hasPermissionAnywhere("READ_HISTORY")))
    return location.replace(linkTo({ page: "tree", asOf: "" }));

  updateHeader(pages.map(({ name }) => name));
  document.title = `${t(pageType.name)} · ${organization.name} · orgtree`;
  const grants = viewer.grants.filter((grant) => grant.organizationId === organization.id);
  const key = JSON.stringify([pageType.name, route.asOf, language, viewer.isOperator || grants]);
  if (currentPage?.key !== key) {
    currentPage = { key, page: pageType.create(activeWorkspace) };
    setMainContent(currentPage.page.element);
  }
  await currentPage.page.refresh();
}

async function renderWithoutOrganization() {
  updateHeader([]);
  document.title = `${t(viewer ? "organizations" : "signIn")} · orgtree`;
  if (viewer) return setMainContent(createOrganizationsPage(viewer));
  const form = await createSignInForm({ problem: signInProblem, isDialog: false, onToken: update });
  setMainContent(h("div", { class: "card narrow" }, form));
}

/** @param {import("./i18n.js").MessageKey[]} pages */
function updateHeader(pages) {
  const onSignOut = () => {
    setToken(null);
    leaveWorkspace();
    viewer = null;
    signInProblem = "";
    update();
  };
  renderHeader({ viewer, pages, onLanguage: () => (viewer ? render() : update()), onSignOut });
}

/** @param {import("./api.js").Problem} problem */
function showStartupError(problem) {
  updateHeader([]);
  const message = h("p", { class: "problem", role: "alert" }, renderProblem(problem));
  setMainContent(
    h(
      "div",
      { class: "card narrow stack" },
      h("h1", {}, "orgtree"),
      message,
      button(t("retry"), update),
    ),
  );
}

/** @param {HTMLElement} content */
function setMainContent(content) {
  const hadFocus = main.contains(document.activeElement);
  main.replaceChildren(content);
  if (hadFocus) main.focus();
}

/**
 * @param {import("./workspace.js").Organization} organization
 * @param {Viewer} user
 */
function enterWorkspace(organization, user) {
  const newWorkspace = new Workspace(organization, user);
  newWorkspace.addEventListener("change", update);
  newWorkspace.addEventListener("pendingchanges", () => currentPage?.page.refresh());
  newWorkspace.addEventListener("connection", () => showConnection(newWorkspace.isConnected));
  newWorkspace.subscribeToRevisions();
  return newWorkspace;
}

function leaveWorkspace() {
  workspace?.unsubscribe();
  [workspace, currentPage] = [null, null];
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  showConnection(true);
}

/** @param {boolean} isConnected */
function showConnection(isConnected) {
  const banner = byId("connection", HTMLElement);
  if (isConnected) banner.replaceChildren();
  else if (!banner.firstChild) banner.append(h("p", { class: "banner warning" }, t("offline")));
}

tokenEvents.addEventListener("rejected", () => {
  // Ignore a request that was in flight when the user signed out.
  if (!getToken()) return;
  signInProblem = t(hasExpired(getToken() ?? "") ? "signInExpired" : "tokenRejected");
  if (currentPage || document.querySelector("dialog")) {
    openSignInDialog(signInProblem, () =>
      workspace ? workspace.subscribeToRevisions() : update(),
    );
  } else {
    setToken(null);
    viewer = null;
  }
});
addEventListener("hashchange", () => {
  const { slug } = getRoute();
  if (takeTokenFromUrl()) workspace?.subscribeToRevisions();
  if (slug === workspace?.organization.slug) render();
  else update();
});
// Hidden tabs unsubscribe: over HTTP/1 a browser allows six connections to a host, so six tabs with
// a stream each would block all other requests.
document.addEventListener("visibilitychange", () =>
  document.hidden ? workspace?.unsubscribe() : workspace?.subscribeToRevisions(),
);
addEventListener(
  "beforeunload",
  (event) => workspace?.pendingChanges.length && event.preventDefault(),
);

takeTokenFromUrl();
const cause = await resumeSignIn();
if (cause) signInProblem = t("signInFailed", { cause });
update();
