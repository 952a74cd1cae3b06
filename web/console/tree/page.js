// The tree page: search and the tree on one side, the selected node on the other.

import { reviewChangeSet } from "../changes/change-set.js";
import { createNode } from "../changes/edit.js";
import { formatDay, t } from "../i18n.js";
import { getRoute, linkTo, navigate, today } from "../route.js";
import { button, h, renderProblem, replaceContent, toProblem } from "../ui/elements.js";
import { field, Form, input } from "../ui/form.js";
import { createNodeSearch } from "../ui/search.js";
import { Branches } from "./branches.js";
import { createNodeDetails } from "./details.js";
import { TreeView } from "./view.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function createTreePage(workspace) {
  const { asOf } = getRoute();
  const branches = new Branches((fields) => workspace.read(fields, asOf));
  const view = new TreeView(branches, (node) => {
    navigate({ node });
    // On a narrow screen the details are below the tree.
    details.element.scrollIntoView({ block: "nearest" });
  });
  const details = createNodeDetails(workspace, asOf);
  const [title, changeSetBanner, note] = [h("h1"), h("div"), h("div", { class: "stack" })];
  let [revealedId, shouldFocusTree] = ["", false];
  let loadQueue = Promise.resolve();
  let renderedCount = 0;
  const backToTodayLink = h("a", {}, t("backToToday"));

  const search = createNodeSearch(workspace, {
    name: "search",
    label: t("search"),
    day: asOf,
    onSelect(node) {
      if (!node) return;
      [revealedId, shouldFocusTree, search.input.value] = ["", true, ""];
      if (node.id === getRoute().node) refresh();
      else navigate({ node: node.id });
    },
  });

  async function load() {
    const { node } = getRoute();
    try {
      await branches.refresh(node, node !== revealedId);
    } catch (error) {
      return replaceContent(note, h("p", { class: "problem" }, renderProblem(toProblem(error))));
    }
    revealedId = node;
    const selectedId = node || (branches.rows().find(({ item }) => item.inScope)?.item.id ?? "");
    view.render(selectedId);
    if (shouldFocusTree) view.focus(selectedId);
    shouldFocusTree = false;
    replaceContent(
      note,
      ...(branches.root ? [] : renderEmptyState(workspace, asOf, branches.exists)),
    );
    await details.show(selectedId);
  }

  function refresh() {
    title.textContent = workspace.organization.name;
    const count = asOf ? 0 : workspace.pendingChanges.length;
    const review = button(t("review"), () => reviewChangeSet(workspace), { "data-key": "review" });
    const banner =
      count > 0 && h("p", { class: "banner" }, t("pendingChangeCount", { count }), review);
    if (renderedCount !== count) replaceContent(changeSetBanner, banner);
    renderedCount = count;
    backToTodayLink.href = linkTo({ asOf: "" });
    return (loadQueue = loadQueue.then(load, load));
  }

  const element = h(
    "div",
    { class: asOf ? "page historical" : "page" },
    asOf &&
      h(
        "p",
        { class: "banner warning" },
        t("viewingPast", { day: formatDay(asOf) }),
        backToTodayLink,
      ),
    changeSetBanner,
    h(
      "div",
      { class: "page-header" },
      title,
      workspace.hasPermissionAnywhere("READ_HISTORY") && createAsOfForm(asOf),
    ),
    h(
      "div",
      { class: "tree-layout" },
      h(
        "section",
        { class: "card tree-pane", "aria-label": t("units") },
        search.element,
        note,
        view.element,
      ),
      details.element,
    ),
  );
  return { element, refresh };
}

/** @param {string} asOf */
function createAsOfForm(asOf) {
  const date = input("at", asOf, { type: "date", max: today() });
  const form = new Form(() => navigate({ asOf: date.value }));
  form.element.className = "form-row compact";
  form.element.append(field(t("asOf"), date), h("button", { class: "button" }, t("show")));
  return form.element;
}

/**
 * @param {Workspace} workspace
 * @param {string} asOf
 * @param {boolean} exists
 */
function renderEmptyState(workspace, asOf, exists) {
  const canCreateRoot = !asOf && workspace.hasPermissionEverywhere("CREATE_CHILD");
  return [
    h("p", { class: "muted" }, t(exists ? "emptyTree" : "organizationDidNotExist")),
    canCreateRoot &&
      button(t("createRoot"), () => createNode(workspace, null), { class: "button primary" }),
    canCreateRoot && h("a", { href: linkTo({ page: "files" }) }, t("importFile")),
  ];
}
