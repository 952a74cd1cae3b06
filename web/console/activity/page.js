// The activity page: a unit's entries, who has not reported, the import, and the corrections.

import { t } from "../i18n.js";
import { createBranchFilter } from "../nodes/branch-filter.js";
import { fetchPeriods, listClosedDuring, renderClosedNotice } from "../report/periods.js";
import { getRoute, setParams } from "../route.js";
import { button, h } from "../ui/elements.js";
import { dateInput, field } from "../ui/fields.js";
import { createLoader } from "../ui/loader.js";
import { ParamsForm } from "../ui/params-form.js";
import { createTabs } from "../ui/tabs.js";
import { createCorrectionsView } from "./corrections.js";
import { createEntriesView } from "./entries.js";
import { openEntryDialog } from "./entry-dialog.js";
import { readFilter, readPeriod } from "./filter.js";
import { createImportView } from "./import.js";
import { createSilentView } from "./silent.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createActivityPage(workspace) {
  const tabs = createTabs(
    workspace,
    "activity",
    [
      { name: "", label: "entries", create: createEntriesView },
      { name: "silent", label: "notReported", create: createSilentView },
      { name: "import", label: "import", create: createImportView },
      workspace.hasPermissionAnywhere("READ_HISTORY") && {
        name: "corrections",
        label: "corrections",
        create: createCorrectionsView,
      },
    ],
    ["from", "to", "branch"],
  );
  const banners = h("div", { class: "stack" });
  const refreshBanners = createLoader(banners, listClosedPeriods, (periods) =>
    periods.map(renderClosedNotice),
  );
  async function listClosedPeriods() {
    const period = readPeriod();
    return listClosedDuring(await fetchPeriods(workspace), period);
  }
  const form = new ParamsForm(refresh);
  const branch = createBranchFilter(
    workspace,
    form,
    workspace.state.activity.branch,
    t("unitOrBranch"),
  );
  form.element.className = "card form-row activity-filter";
  form.add(
    field(t("from"), dateInput("from", "", { required: "" })),
    field(t("to"), dateInput("to", "", { required: "" })),
    branch.element,
  );
  function refresh() {
    // The defaults go into the address too, so that a link still shows this period next year.
    setParams({ ...getRoute().params, ...readPeriod() });
    form.showParams();
    return Promise.all([branch.refresh(), refreshBanners(), tabs.refresh()]);
  }
  const record = button(
    t("recordActivity"),
    () => openEntryDialog(workspace, readFilter(workspace)),
    {
      class: "button primary",
    },
  );
  const element = h(
    "div",
    { class: "page" },
    h("div", { class: "page-header" }, h("h1", {}, t("activity")), record),
    form.element,
    banners,
    tabs.nav,
    tabs.content,
  );
  return { element, refresh, getSubject: tabs.getSubject };
}
