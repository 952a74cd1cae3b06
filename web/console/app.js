// Who is signed in, which organization is open, and which page the address names.

import { byId } from "../shared/dom.js";
import { getRenewalFailure } from "../shared/renewal.js";
import { getToken, hasExpired, setToken } from "../shared/token.js";
import { createInvitationPage, hasPendingInvitation } from "./access/accept.js";
import { toProblem } from "./api/error.js";
import { confirmSignOut, renderChangeSetBanner } from "./changes/review.js";
import { setTimeZone } from "./days.js";
import { renderHeader, updateHeaderLinks } from "./header.js";
import { language, t } from "./i18n.js";
import { findStartPage, listPages } from "./pages/index.js";
import { createOrganizationsPage } from "./pages/organizations.js";
import { renderFailedPlansBanner } from "./plans/banner.js";
import { getRoute, linkTo } from "./route.js";
import { createSignInForm, openSignInDialog } from "./sign-in.js";
import { button, h, replaceContent } from "./ui/elements.js";
import { renderProblem } from "./ui/problems.js";
import { removeToastButton } from "./ui/toast.js";
import { fetchViewer, RETRY_MS, Workspace } from "./workspace.js";

/**
 * @import { Page, PageType } from "./pages/index.js"
 * @import { Organization, Viewer } from "./workspace.js"
 */

export class App {
  /** @type {Workspace | null} */
  workspace = null;
  signInProblem = "";
  /** @type {Viewer | null} */
  #viewer = null;
  /** @type {{ key: string, type: PageType, page: Page } | null} It is rebuilt when `key` changes. */
  #current = null;
  #changeSetBanner = h("div", { class: "page-banner" });
  #failedPlansBanner = h("div", { class: "page-banner", role: "status" });
  #isUpdating = false;
  #needsUpdate = false;
  #retryTimer = 0;

  /** Fetches the viewer and renders. Calls during an update are coalesced into one more pass. */
  async update() {
    this.#needsUpdate = true;
    if (this.#isUpdating) return;
    this.#isUpdating = true;
    clearTimeout(this.#retryTimer);
    try {
      while (this.#needsUpdate) {
        this.#needsUpdate = false;
        const viewer = getToken() ? await fetchViewer() : null;
        if (viewer?.user.id !== this.#viewer?.user.id) this.#leaveWorkspace();
        // The user may have signed out meanwhile.
        this.#viewer = getToken() ? viewer : null;
        await this.#render();
      }
    } catch (error) {
      const problem = toProblem(error);
      if (!this.#current && getToken()) this.#showStartupError(problem);
      else if (!this.#current) await this.#render();
      else if (problem.code !== "UNAUTHENTICATED")
        this.#retryTimer = setTimeout(() => this.update(), RETRY_MS);
    } finally {
      this.#isUpdating = false;
    }
  }

  followRoute() {
    const { slug, page } = getRoute();
    return page && slug === this.workspace?.organization.slug ? this.#render() : this.update();
  }

  /** Makes the header's link to this page lead back to the same filter or period. */
  noteParams() {
    if (!this.workspace) return;
    const { page, params } = getRoute();
    this.workspace.state.lastParams[page] = params;
    updateHeaderLinks(this.workspace.state.lastParams);
    this.#updateTitle();
  }

  /** @param {string} reason The server's. */
  askForNewToken(reason) {
    // Ignore a request that was in flight when the user signed out.
    if (!getToken()) return;
    const problem = t(hasExpired(getToken() ?? "") ? "signInExpired" : "tokenRejected", { reason });
    const cause = getRenewalFailure();
    this.signInProblem = cause ? `${problem} ${t("renewalFailed", { cause })}` : problem;
    if (this.#current || document.querySelector("dialog")) {
      openSignInDialog(this.signInProblem, () =>
        this.workspace ? this.workspace.subscribeToRevisions() : this.update(),
      );
    } else {
      setToken(null);
      this.#viewer = null;
    }
  }

  /** @returns {Promise<void>} */
  async #render() {
    document.documentElement.lang = language;
    const viewer = this.#viewer;
    if (viewer && hasPendingInvitation()) return this.#renderInvitation(viewer);
    const [first, second] = viewer?.organizations ?? [];
    if (first && !second && !getRoute().slug)
      history.replaceState(null, "", linkTo({ slug: first.slug }));
    const organization = viewer?.organizations.find(({ slug }) => slug === getRoute().slug);
    setTimeZone(organization?.timeZone);
    const route = getRoute();
    if (organization?.id !== this.workspace?.organization.id) this.#leaveWorkspace();
    if (!viewer || !organization) return this.#renderWithoutOrganization();

    const workspace = (this.workspace ??= this.#enterWorkspace(organization, viewer));
    Object.assign(workspace, { organization, viewer });
    if (!route.page) {
      const [hash, page] = [location.hash, await findStartPage(workspace)];
      if (location.hash === hash) history.replaceState(null, "", linkTo({ page }));
      return this.#render();
    }
    const pages = listPages(workspace);
    const type = pages.find(({ name }) => name === route.page);
    const mayShowPast = route.page === "tree" && workspace.hasPermissionAnywhere("READ_HISTORY");
    if (!type || (route.asOf && !mayShowPast))
      return location.replace(linkTo({ page: type?.name ?? "tree", asOf: "" }));

    this.#renderHeader(pages);
    await this.#showPage(workspace, type, route.asOf);
  }

  /** @type {(workspace: Workspace, type: PageType, asOf: string) => Promise<void>} */
  async #showPage(workspace, type, asOf) {
    const { viewer, organization } = workspace;
    const grants = viewer.grants.filter((grant) => grant.organizationId === organization.id);
    const rights = viewer.isOperator || grants;
    const key = JSON.stringify([type.name, asOf, language, organization.timeZone, rights]);
    if (this.#current?.key !== key) {
      this.#current = { key, type, page: type.create(workspace) };
      this.#changeSetBanner.hidden = Boolean(asOf);
      renderChangeSetBanner(this.#changeSetBanner, workspace);
      renderFailedPlansBanner(this.#failedPlansBanner, workspace);
      setMainContent(this.#failedPlansBanner, this.#changeSetBanner, this.#current.page.element);
    }
    this.noteParams();
    await this.#current.page.refresh();
    this.#updateTitle();
  }

  #updateTitle() {
    if (!this.#current) return;
    const { type, page } = this.#current;
    setTitle(page.getSubject?.(), t(type.name), this.workspace?.organization.name);
  }

  /** @param {Viewer} viewer */
  async #renderInvitation(viewer) {
    this.#leaveWorkspace();
    this.#renderHeader([]);
    setTitle(t("invitation"));
    setMainContent(await createInvitationPage(viewer, () => this.update()));
  }

  async #renderWithoutOrganization() {
    this.#renderHeader([]);
    setTitle(t(this.#viewer ? "organizations" : "signIn"));
    if (this.#viewer)
      return replaceContent(byId("main", HTMLElement), createOrganizationsPage(this.#viewer));
    const onToken = () => this.update();
    const form = await createSignInForm({ problem: this.signInProblem, isDialog: false, onToken });
    const welcome = hasPendingInvitation() && h("p", { class: "banner" }, t("signInForInvitation"));
    setMainContent(h("div", { class: "card narrow stack" }, welcome, form));
  }

  /** @param {PageType[]} pages */
  #renderHeader(pages) {
    const signOut = () => {
      setToken(null);
      this.#leaveWorkspace();
      [this.#viewer, this.signInProblem] = [null, ""];
      this.update();
    };
    renderHeader({
      viewer: this.#viewer,
      pages: pages.map(({ name }) => name),
      onLanguage: () => (this.#current ? this.#render() : this.update()),
      onSignOut: () => confirmSignOut(this.workspace?.changeSet, signOut),
    });
  }

  /** @param {import("./api/error.js").Problem} problem */
  #showStartupError(problem) {
    this.#renderHeader([]);
    const message = h("p", { class: "problem", role: "alert" }, renderProblem(problem));
    const retry = button(t("retry"), () => this.update());
    setMainContent(
      h("div", { class: "card narrow stack" }, h("h1", {}, "orgtree"), message, retry),
    );
  }

  /** @type {(organization: Organization, viewer: Viewer) => Workspace} */
  #enterWorkspace(organization, viewer) {
    const workspace = new Workspace(organization, viewer);
    workspace.addEventListener("change", () => this.update());
    workspace.addEventListener("connection", () => showConnection(workspace.isConnected));
    workspace.changeSet.addEventListener("change", () =>
      renderChangeSetBanner(this.#changeSetBanner, workspace),
    );
    workspace.plans.addEventListener("change", () => {
      renderFailedPlansBanner(this.#failedPlansBanner, workspace);
      if (this.#current?.type.name === "plans") this.update();
    });
    workspace.subscribeToRevisions();
    return workspace;
  }

  #leaveWorkspace() {
    this.workspace?.unsubscribe();
    [this.workspace, this.#current] = [null, null];
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    removeToastButton();
    showConnection(true);
  }
}

/** @param {(string | undefined)[]} parts The most specific first. */
function setTitle(...parts) {
  document.title = [...new Set([...parts, "orgtree"])].filter(Boolean).join(" · ");
}

/** @param {HTMLElement[]} content */
function setMainContent(...content) {
  const main = byId("main", HTMLElement);
  const hadFocus = main.contains(document.activeElement);
  main.replaceChildren(...content);
  if (hadFocus) main.focus();
}

/** @param {boolean} isConnected */
function showConnection(isConnected) {
  const banner = byId("connection", HTMLElement);
  if (isConnected) banner.replaceChildren();
  else if (!banner.firstChild) banner.append(h("p", { class: "banner warning" }, t("offline")));
}
