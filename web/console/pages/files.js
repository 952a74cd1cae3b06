// The files page: import, with a dry run first, and export.

import { download, upload } from "../api.js";
import { language, t } from "../i18n.js";
import { button, h, renderProblem, replaceContent, showToast, toProblem } from "../ui/elements.js";
import { field, input, select } from "../ui/form.js";
import { ColumnChoices } from "./import-columns.js";
import { renderSummary } from "./import-summary.js";

/** @import { Workspace } from "../workspace.js" */

/**
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function createFilesPage(workspace) {
  const route = `/organizations/${workspace.organization.id}`;
  const delimiter = encodeURIComponent(language === "nb" ? ";" : ",");
  const formats = [
    ["Excel", "xlsx"],
    ["CSV", "csv"],
    ["JSON", "json"],
  ].map(([name = "", format]) =>
    button(t("download", { format: name }), () =>
      download(`${route}/export?format=${format}&delimiter=${delimiter}`),
    ),
  );
  const element = h(
    "div",
    { class: "page text-width" },
    h("h1", {}, t("files")),
    workspace.hasPermissionAnywhere("UPDATE") && createImportCard(workspace, `${route}/import`),
    h(
      "section",
      { class: "card stack" },
      h("h2", {}, t("export")),
      h("p", {}, t("exportText")),
      h("div", { class: "buttons" }, ...formats),
    ),
  );
  return { element, refresh() {} };
}

/**
 * @param {Workspace} workspace
 * @param {string} route
 */
function createImportCard(workspace, route) {
  const [fileInput, options] = [input("file", "", { type: "file" }), createOptionFields()];
  const columns = new ColumnChoices(() => sendFile());
  const [status, outcome] = [
    h("div", { role: "status", class: "stack" }),
    h("div", { class: "stack", tabindex: "-1" }),
  ];
  const settings = h("div", { class: "stack", hidden: "" }, columns.element, options.element);
  let latestRequest = 0;
  /** @type {File | undefined} */
  let file;

  /**
   * @param {number} [revision] The revision that the dry run saw. Omit it for a dry run.
   * @param {string} [notice]
   * @returns {Promise<void>}
   */
  async function sendFile(revision, notice) {
    const [request, isDryRun] = [++latestRequest, revision === undefined];
    if (!file) return;
    const query = new URLSearchParams([...options.read(), ...columns.read()]);
    query.set(isDryRun ? "dry-run" : "expected-revision", String(revision ?? true));
    const [label, bar] = [h("span", {}, t("uploading")), h("progress", { value: "0" })];
    status.replaceChildren(h("label", { class: "progress" }, label, bar));
    replaceContent(outcome);
    try {
      const summary = await upload(`${route}?${query}`, file, (fraction) => {
        bar.value = fraction || 0;
        if (fraction < 1) return;
        bar.removeAttribute("value");
        label.textContent = t(isDryRun ? "checking" : "importing");
      });
      if (request !== latestRequest) return;
      if (summary.errors[0]?.code === "STALE") return await sendFile(undefined, t("treeChanged"));
      showSummary(summary, notice);
    } catch (error) {
      if (request !== latestRequest) return;
      status.replaceChildren(h("p", { class: "problem" }, renderProblem(toProblem(error))));
      settings.hidden = false;
      replaceContent(
        outcome,
        h(
          "div",
          {},
          button(t("retry"), () => sendFile()),
        ),
      );
    }
  }

  /** @type {(summary: import("./import-summary.js").Summary, notice?: string) => void} */
  function showSummary(summary, notice) {
    const { heading, details } = renderSummary(summary);
    const apply = button(t("applyImport"), () => sendFile(summary.revision), {
      class: "button primary",
    });
    replaceContent(status, notice && h("p", { class: "notice" }, notice), heading);
    replaceContent(
      outcome,
      ...details,
      !summary.applied && summary.errorCount === 0 && h("div", {}, apply),
    );
    columns.show(summary);
    settings.hidden = summary.applied;
    if (!summary.applied) return;
    [fileInput.value, file] = ["", undefined];
    showToast(t("importApplied"));
    workspace.notifyChanged();
  }

  function handleFileChosen() {
    if (fileInput.files?.[0] === file) return;
    file = fileInput.files?.[0];
    columns.resetCorrections();
    settings.hidden = true;
    replaceContent(status);
    replaceContent(outcome);
    sendFile();
  }
  fileInput.addEventListener("change", handleFileChosen);
  // Choosing the same file again, after editing it, fires "cancel" rather than "change".
  fileInput.addEventListener("cancel", handleFileChosen);
  options.element.addEventListener("change", () => sendFile());

  const dropZone = h(
    "div",
    { class: "drop-zone" },
    field(t("chooseFile"), fileInput, t("fileHint")),
  );
  dropZone.addEventListener("dragover", (event) => {
    event.preventDefault();
    dropZone.classList.add("drag-over");
  });
  dropZone.addEventListener("dragleave", () => dropZone.classList.remove("drag-over"));
  dropZone.addEventListener("drop", (event) => {
    event.preventDefault();
    dropZone.classList.remove("drag-over");
    if (!event.dataTransfer?.files.length) return;
    fileInput.files = event.dataTransfer.files;
    handleFileChosen();
  });
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, t("import")),
    dropZone,
    settings,
    status,
    outcome,
  );
}

function createOptionFields() {
  const root = input("root");
  const missing = select("missing", [
    ["keep", t("keepMissing")],
    ["archive", t("archiveMissing")],
  ]);
  const advanced = /** @type {const} */ (["sheet", "encoding", "delimiter", "pathSeparator"]).map(
    (name) => ({ name, control: input(name) }),
  );
  const noHeader = input("no-header", "true", { type: "checkbox" });
  const element = h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "field-pair" },
      field(t("rootName"), root),
      field(t("missingUnits"), missing),
    ),
    h(
      "details",
      { class: "inline-disclosure" },
      h("summary", {}, t("moreOptions")),
      h(
        "div",
        { class: "field-pair" },
        ...advanced.map(({ name, control }) => field(t(name), control)),
      ),
      h("label", { class: "checkbox-label" }, noHeader, t("noHeader")),
    ),
  );
  const controls = () => [
    root,
    missing,
    ...advanced.map(({ control }) => control),
    ...(noHeader.checked ? [noHeader] : []),
  ];
  return {
    element,
    read: () =>
      controls()
        .filter(({ value }) => value)
        .map(({ name, value }) => [name, value]),
  };
}
