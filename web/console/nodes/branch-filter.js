// The field that narrows a page to one unit and those below it. Its parameter is `branch`.

import { getRoute, parseId } from "../route.js";
import { fetchChoice } from "./lookup.js";
import { NodeSearch } from "./search.js";

/** The chosen unit's id, or "". */
export const readBranch = () => parseId(getRoute().params.branch);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {import("../ui/params-form.js").ParamsForm} form
 * @param {import("./search.js").SearchState} state
 * @param {string} label
 */
export function createBranchFilter(workspace, form, state, label) {
  const search = new NodeSearch(workspace, {
    name: "branch",
    label,
    state,
    onSelect: (node) => form.set({ branch: node?.id ?? "" }),
  });
  /** Shows the unit that the address names. */
  async function refresh() {
    const id = readBranch();
    if (id === (state.node?.id ?? "")) return;
    // If the request fails, so does the page's own, which says why.
    const node = id ? await fetchChoice(workspace, id).catch(() => null) : null;
    if (id === readBranch()) search.show(node);
  }
  return { element: search.element, refresh, clear: () => search.show(null) };
}
