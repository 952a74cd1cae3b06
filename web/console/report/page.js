// The Bufdir report. Its fields write to the address, and the figures and the files are read from it.

import { formatPeriod, t } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import { setParams } from "../route.js";
import { h } from "../ui/elements.js";
import { dateInput, enumSelect, field, select } from "../ui/fields.js";
import { ParamsForm } from "../ui/params-form.js";
import { createTabs } from "../ui/tabs.js";
import { MEASURES } from "../ui/totals.js";
import { createClosingView } from "./closing.js";
import { createFiguresView } from "./figures.js";
import { listBranchIds, readParams } from "./params.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createReportPage(workspace) {
  const branchIds = listBranchIds(workspace);
  const branch = select(
    "branch",
    branchIds.map((id) => [id, "…"]),
  );
  const tabs = createTabs(
    workspace,
    "reportTitle",
    [
      { name: "", label: "figures", create: () => createFiguresView(workspace, form.element) },
      { name: "closing", label: "closing", create: createClosingView },
    ],
    ["from", "to", "as-of", "branch", "measure"],
  );
  const form = new ParamsForm(() => tabs.refresh());
  form.element.className = "card form-row";
  form.add(
    field(t("from"), dateInput("from", "", { required: "" })),
    field(t("to"), dateInput("to", "", { required: "" })),
    field(t("reportAsOf"), dateInput("as-of")),
    branchIds.length > 0 && field(t("branch"), branch),
    field(t("measure"), enumSelect("measure", MEASURES)),
  );
  async function nameBranches() {
    // If the request fails, so does the view's own, which says why.
    const names = await fetchNames(workspace, branchIds).catch(() => null);
    for (const option of branch.options) option.text = names?.[option.value] ?? option.text;
  }
  function refresh() {
    // The defaults go into the address too, so that a link still shows this period next year.
    setParams(readParams(workspace));
    form.showParams();
    return Promise.all([nameBranches(), tabs.refresh()]);
  }
  const title = h(
    "div",
    {},
    h("h1", {}, t("reportTitle")),
    h("p", { class: "muted lead" }, t("reportText")),
  );
  const header = h("div", { class: "page-header" }, title, tabs.actions);
  const element = h("div", { class: "page" }, header, form.element, tabs.nav, tabs.content);
  return { element, refresh, getSubject: () => formatPeriod(readParams(workspace)) };
}
