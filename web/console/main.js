// The console's start: signing in, and showing the page that the address names.

import { byId } from "../shared/dom.js";
import { resumeSignIn } from "../shared/oidc.js";
import { adoptTokenFromAddress, currentToken, hasExpired, keepToken } from "../shared/token.js";
import { tokenEvents } from "./api.js";
import { organizationsPage, showMasthead } from "./header.js";
import { language, t } from "./i18n.js";
import { accessPage } from "./pages/access.js";
import { filesPage } from "./pages/files.js";
import { reportPage } from "./pages/report.js";
import { currentRoute, linkTo } from "./route.js";
import { signInForm, signInOverWork } from "./sign-in.js";
import { treePage } from "./tree/page.js";
import { button, explain, h, problemOf } from "./ui/elements.js";
import { readViewer, RETRY_MS, Workspace } from "./workspace.js";

/**
 * @import { Right, Viewer } from "./workspace.js"
 *
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {() => unknown} refresh Called at once, and whenever the address or the data changes.
 */

/** @type {{ name: "tree" | "report" | "files" | "access", needs?: Right, open: (workspace: Workspace) => Page }[]} */
const PAGES = [
  { name: "tree", open: treePage },
  { name: "report", needs: "audit", open: reportPage },
  { name: "files", needs: "audit", open: filesPage },
  { name: "access", needs: "change", open: accessPage },
];

const main = byId("main", HTMLElement);

/** @type {Viewer | null} */
let viewer = null;
/** @type {Workspace | null} */
let workspace = null;
/** @type {{ key: string, page: Page } | null} `key` is all that the page was built for. */
let shown = null;
let signInProblem = "";
let [isUpdating, isDue] = [false, false];
let retryTimer = 0;

/** Reads the user's rights, and draws. Calls that come meanwhile lead to one more round. */
async function update() {
  isDue = true;
  if (isUpdating) return;
  isUpdating = true;
  clearTimeout(retryTimer);
  try {
    while (isDue) {
      isDue = false;
      const fresh = currentToken() ? await readViewer() : null;
      if (fresh?.user.id !== viewer?.user.id) leaveWorkspace();
      // The user may have signed out meanwhile.
      viewer = currentToken() ? fresh : null;
      await draw();
    }
  } catch (error) {
    const problem = problemOf(error);
    if (!shown && currentToken()) showTrouble(problem);
    else if (!shown) await draw();
    else if (problem.code !== "UNAUTHENTICATED") retryTimer = setTimeout(update, RETRY_MS);
  } finally {
    isUpdating = false;
  }
}

async function draw() {
  document.documentElement.lang = language;
  const only = viewer?.organizations.length === 1 ? viewer.organizations[0] : undefined;
  if (only && !currentRoute().slug) history.replaceState(null, "", linkTo({ slug: only.slug }));
  const route = currentRoute();
  const organization = viewer?.organizations.find(({ slug }) => slug === route.slug);
  if (organization?.id !== workspace?.organization.id) leaveWorkspace();
  if (!viewer || !organization) return drawWithoutOrganization();

  const here = (workspace ??= enterWorkspace(organization, viewer));
  Object.assign(here, { organization, viewer });
  const pages = PAGES.filter(({ needs }) => !needs || here.may(needs));
  const chosen = pages.find(({ name }) => name === route.page);
  if (!chosen || (route.at && !here.may("audit")))
    return location.replace(linkTo({ page: "tree", at: "" }));

  drawMasthead(pages.map(({ name }) => name));
  document.title = `${t(chosen.name)} · ${organization.name} · orgtree`;
  const rights = /** @type {const} */ (["change", "audit", "activity"]).map((right) =>
    here.scopes(right),
  );
  const key = JSON.stringify([chosen.name, route.at, language, rights]);
  if (shown?.key !== key) {
    shown = { key, page: chosen.open(here) };
    fill(shown.page.element);
  }
  await shown.page.refresh();
}

async function drawWithoutOrganization() {
  drawMasthead([]);
  document.title = `${t(viewer ? "organizations" : "signIn")} · orgtree`;
  if (viewer) return fill(organizationsPage(viewer));
  const form = await signInForm({ problem: signInProblem, isOverWork: false, onToken: update });
  fill(h("div", { class: "card narrow" }, form));
}

/** @param {import("./i18n.js").Key[]} pages */
function drawMasthead(pages) {
  const onSignOut = () => {
    keepToken(null);
    leaveWorkspace();
    viewer = null;
    signInProblem = "";
    update();
  };
  showMasthead({ viewer, pages, onLanguage: () => (viewer ? draw() : update()), onSignOut });
}

/** @param {import("./api.js").Problem} problem */
function showTrouble(problem) {
  drawMasthead([]);
  const message = h("p", { class: "problem", role: "alert" }, explain(problem));
  fill(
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
function fill(content) {
  const hadFocus = main.contains(document.activeElement);
  main.replaceChildren(content);
  if (hadFocus) main.focus();
}

/**
 * @param {import("./workspace.js").Organization} organization
 * @param {Viewer} user
 */
function enterWorkspace(organization, user) {
  const entered = new Workspace(organization, user);
  entered.addEventListener("change", update);
  entered.addEventListener("plan", () => shown?.page.refresh());
  entered.addEventListener("connection", () => showConnection(entered.isConnected));
  entered.follow();
  return entered;
}

function leaveWorkspace() {
  workspace?.close();
  [workspace, shown] = [null, null];
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  showConnection(true);
}

/** @param {boolean} isConnected */
function showConnection(isConnected) {
  const banner = byId("connection", HTMLElement);
  if (isConnected) banner.replaceChildren();
  else if (!banner.firstChild) banner.append(h("p", { class: "banner warning" }, t("offline")));
}

tokenEvents.addEventListener("refused", () => {
  // A request that was under way when the user signed out.
  if (!currentToken()) return;
  signInProblem = t(hasExpired(currentToken() ?? "") ? "expired" : "tokenRefused");
  if (shown || document.querySelector("dialog")) {
    signInOverWork(signInProblem, () => (workspace ? workspace.follow() : update()));
  } else {
    keepToken(null);
    viewer = null;
  }
});
addEventListener("hashchange", () => {
  const { slug } = currentRoute();
  if (adoptTokenFromAddress()) workspace?.follow();
  if (slug === workspace?.organization.slug) draw();
  else update();
});
// Over HTTP/1 a browser opens six connections to a host, so six tabs with a stream each would
// leave none for anything else.
document.addEventListener("visibilitychange", () =>
  document.hidden ? workspace?.close() : workspace?.follow(),
);
addEventListener("beforeunload", (event) => workspace?.planned.length && event.preventDefault());

adoptTokenFromAddress();
const cause = await resumeSignIn();
if (cause) signInProblem = t("signInFailed", { cause });
update();
