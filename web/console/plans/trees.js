// The tree before and after a plan, side by side. Only the changed units and those above them are shown.

import { gql } from "../api/graphql.js";
import { t, translateValue } from "../i18n.js";
import { sortSiblings } from "../nodes/labels.js";
import { getDisplayName } from "../nodes/values.js";
import { h, newId } from "../ui/elements.js";
import { buildSide, listContextIds } from "./sides.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @import { Branch } from "./sides.js"
 */

gql(`fragment Place on NodeState { parentId path name displayNameOverride status sortOrder }`);

// Each has at most eight nodes above it, on its two sides, so that those fit in the API's largest page.
gql(`fragment TreeChanges on ChangePayload {
  diffCount
  treeDiff: diff(first: 1250) { kind nodeId before { ...Place } after { ...Place } }
}`);

const CONTEXT = gql(`query PlanContext($organizationId: ID!, $ids: [ID!]!, $first: Int!) {
  organization(id: $organizationId) {
    root {
      subtree(filter: { ids: $ids }, first: $first) {
        nodes { id parentId path name displayNameOverride status sortOrder }
      }
    }
  }
}`);

/**
 * @param {Workspace} workspace
 * @param {import("#graphql").TreeChangesFragment} dryRun
 */
export async function loadTrees(workspace, { treeDiff, diffCount }) {
  const diffs = treeDiff.filter(({ kind }) => kind !== "PATH_CHANGED");
  const ids = listContextIds(diffs);
  const data = await workspace.read(CONTEXT, { ids, first: ids.length });
  return {
    diffs,
    context: data?.root?.subtree.nodes ?? [],
    restCount: diffCount - treeDiff.length,
  };
}

/**
 * @param {Awaited<ReturnType<typeof loadTrees>>} trees
 * @param {string} locale The organization's.
 */
export function renderTrees({ diffs, context, restCount }, locale) {
  if (diffs.length === 0) return [h("p", {}, t("planChangesNothing"))];
  /** @param {"before" | "after"} side */
  function renderSide(side) {
    const heading = h("h3", { id: newId() }, t(side));
    const list = renderList(buildSide(side, diffs, context), side, locale);
    return h("section", { class: "plan-tree", "aria-labelledby": heading.id }, heading, list);
  }
  return [
    h("p", { class: "hint" }, t("treesHint")),
    h("div", { class: "plan-trees" }, renderSide("before"), renderSide("after")),
    restCount > 0 && h("p", { class: "notice" }, t("treesCut", { count: restCount })),
  ];
}

/** @type {(branches: Branch[], side: "before" | "after", locale: string) => HTMLElement} */
function renderList(branches, side, locale) {
  const named = branches.map((branch) => {
    const { place } = branch;
    return { ...branch, displayName: getDisplayName(place), sortOrder: place.sortOrder };
  });
  const items = sortSiblings(named, locale).map(({ displayName, place, diff, children }) => {
    // What happens to a unit is told where it ends up, unless it is deleted.
    const kind = (side === "after" || !diff?.after) && diff?.kind;
    return h(
      "li",
      {},
      h(
        "div",
        {},
        h(diff ? "strong" : "span", {}, displayName),
        kind && h("span", { class: "badge accent" }, translateValue(kind)),
        place.status !== "ACTIVE" &&
          h("span", { class: "badge warning" }, translateValue(place.status)),
      ),
      children.length > 0 && renderList(children, side, locale),
    );
  });
  return h("ul", {}, ...items);
}
