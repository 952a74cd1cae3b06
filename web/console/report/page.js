// The Bufdir report. Its fields write to the address, and the figures and the files are read from it.

import { download } from "../api/files.js";
import { formatDay, getCsvDelimiter, t } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import { endOfDay, getRoute, parseDay, setParams } from "../route.js";
import { button, h } from "../ui/elements.js";
import { dateInput, enumSelect, field, select } from "../ui/fields.js";
import { createLoader } from "../ui/loader.js";
import { ParamsForm } from "../ui/params-form.js";
import { getYearOf, MEASURES } from "../ui/totals.js";
import { fetchReport, renderReport } from "./figures.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {ReturnType<typeof readParams>} ReportParams
 */

/**
 * @param {Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createReportPage(workspace) {
  const branchIds = listBranchIds(workspace);
  const branch = select(
    "branch",
    branchIds.map((id) => [id, "…"]),
  );
  const result = h("div", { class: "stack" });
  async function load() {
    const params = readParams(workspace);
    const names = await fetchNames(workspace, branchIds);
    for (const option of branch.options) option.text = names[option.value] ?? "";
    return { params, report: await fetchReport(workspace, params) };
  }
  const refreshResult = createLoader(
    result,
    load,
    ({ params, report }) => renderReport(report, params),
    () => readParams(workspace),
  );
  const form = new ParamsForm(refreshResult);
  form.element.className = "card form-row";
  form.add(
    field(t("from"), dateInput("from", "", { required: "" })),
    field(t("to"), dateInput("to", "", { required: "" })),
    field(t("reportAsOf"), dateInput("as-of")),
    branchIds.length > 0 && field(t("branch"), branch),
    field(t("measure"), enumSelect("measure", MEASURES)),
  );
  const downloads = Object.entries({ xlsx: "Excel", csv: "CSV" }).map(([format, name]) =>
    button(t("download", { format: name }), () =>
      form.element.reportValidity() ? downloadReport(workspace, format) : undefined,
    ),
  );
  function refresh() {
    // The defaults go into the address too, so that a link still shows this period next year.
    setParams(readParams(workspace));
    form.showParams();
    return refreshResult();
  }
  const element = h(
    "div",
    { class: "page" },
    h("div", {}, h("h1", {}, t("reportTitle")), h("p", { class: "muted lead" }, t("reportText"))),
    form.element,
    h("div", { class: "buttons" }, ...downloads),
    result,
  );
  const getSubject = () => {
    const { from, to } = readParams(workspace);
    return t("period", { from: formatDay(from), to: formatDay(to) });
  };
  return { element, refresh, getSubject };
}

/**
 * Empty for a user who reports for the whole organization.
 * @param {Workspace} workspace
 */
function listBranchIds(workspace) {
  const scopes = workspace.getScopes("REPORT");
  return scopes.includes(null) ? [] : [...new Set(scopes.map(String))];
}

/** @param {Workspace} workspace */
function readParams(workspace) {
  const [{ params }, year, branchIds] = [getRoute(), getYearOf(), listBranchIds(workspace)];
  return {
    from: parseDay(params.from) || year.from,
    to: parseDay(params.to) || year.to,
    "as-of": parseDay(params["as-of"]),
    branch: branchIds.find((id) => id === params.branch) ?? branchIds[0] ?? "",
    measure: MEASURES.find((name) => name === params.measure) ?? MEASURES[0],
  };
}

/** @type {(workspace: Workspace, format: string) => Promise<void>} */
function downloadReport(workspace, format) {
  const { from, to, "as-of": asOf, branch } = readParams(workspace);
  const query = new URLSearchParams({ from, to, format, delimiter: getCsvDelimiter() });
  if (asOf) query.set("as-of", endOfDay(asOf));
  if (branch) query.set("subtree", branch);
  return download(`/organizations/${workspace.organization.id}/report?${query}`);
}
