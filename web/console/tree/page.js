// The tree's page: search and the tree on one side, the chosen node on the other.

import { reviewSet } from "../changes/change-set.js";
import { createNode } from "../changes/edit.js";
import { day, t } from "../i18n.js";
import { currentRoute, go, linkTo, today } from "../route.js";
import { button, explain, h, problemOf, refill } from "../ui/elements.js";
import { field, Form, input } from "../ui/form.js";
import { nodeSearch } from "../ui/search.js";
import { Branches } from "./branches.js";
import { nodeDetails } from "./details.js";
import { TreeView } from "./view.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function treePage(workspace) {
  const { at } = currentRoute();
  const branches = new Branches((fields) => workspace.read(fields, at));
  const view = new TreeView(branches, (node) => {
    go({ node });
    // On a narrow screen the details are below the tree.
    details.element.scrollIntoView({ block: "nearest" });
  });
  const details = nodeDetails(workspace, at);
  const [title, waiting, note] = [h("h1"), h("div"), h("div", { class: "stack" })];
  let [revealed, wantsFocus] = ["", false];
  let turn = Promise.resolve();
  let counted = 0;
  const back = h("a", {}, t("backToToday"));

  const search = nodeSearch(workspace, {
    name: "search",
    label: t("search"),
    day: at,
    onChoice(node) {
      if (!node) return;
      [revealed, wantsFocus, search.box.value] = ["", true, ""];
      if (node.id === currentRoute().node) refresh();
      else go({ node: node.id });
    },
  });

  async function load() {
    const { node } = currentRoute();
    try {
      await branches.refresh(node, node !== revealed);
    } catch (error) {
      return refill(note, h("p", { class: "problem" }, explain(problemOf(error))));
    }
    revealed = node;
    const chosen = node || (branches.rows().find(({ item }) => item.inScope)?.item.id ?? "");
    view.draw(chosen);
    if (wantsFocus) view.focus(chosen);
    wantsFocus = false;
    refill(note, ...(branches.root ? [] : emptyNote(workspace, at, branches.exists)));
    await details.show(chosen);
  }

  function refresh() {
    title.textContent = workspace.organization.name;
    const count = at ? 0 : workspace.planned.length;
    const review = button(t("review"), () => reviewSet(workspace), { "data-key": "review" });
    const banner = count > 0 && h("p", { class: "banner" }, t("setWaiting", { count }), review);
    if (counted !== count) refill(waiting, banner);
    counted = count;
    back.href = linkTo({ at: "" });
    return (turn = turn.then(load, load));
  }

  const element = h(
    "div",
    { class: at ? "page in-the-past" : "page" },
    at && h("p", { class: "banner warning" }, t("past", { day: day(at) }), back),
    waiting,
    h("div", { class: "page-head" }, title, workspace.may("audit") && pastForm(at)),
    h(
      "div",
      { class: "split" },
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

/** @param {string} at */
function pastForm(at) {
  const date = input("at", at, { type: "date", max: today() });
  const form = new Form(() => go({ at: date.value }));
  form.element.className = "row compact";
  form.element.append(field(t("asOf"), date), h("button", { class: "button" }, t("show")));
  return form.element;
}

/**
 * @param {Workspace} workspace
 * @param {string} at
 * @param {boolean} exists
 */
function emptyNote(workspace, at, exists) {
  const mayStart = !at && workspace.may("change", "/");
  return [
    h("p", { class: "muted" }, t(exists ? "emptyTree" : "beforeCreation")),
    mayStart &&
      button(t("createRoot"), () => createNode(workspace, null), { class: "button primary" }),
    mayStart && h("a", { href: linkTo({ page: "files" }) }, t("importFile")),
  ];
}
