// Importing a file, after a dry run that can be corrected; and exporting.

import { download, upload } from "../api.js";
import { language, t } from "../i18n.js";
import { announce, button, explain, h, problemOf, refill } from "../ui/elements.js";
import { field, input, select } from "../ui/form.js";
import { ColumnChoices } from "./import-columns.js";
import { summaryOf } from "./import-summary.js";

/** @import { Workspace } from "../workspace.js" */

/**
 * @param {Workspace} workspace
 * @returns {import("../main.js").Page}
 */
export function filesPage(workspace) {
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
    { class: "page reading" },
    h("h1", {}, t("files")),
    workspace.may("change") && importCard(workspace, `${route}/import`),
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
function importCard(workspace, route) {
  const [chooser, options] = [input("file", "", { type: "file" }), optionFields()];
  const columns = new ColumnChoices(() => send());
  const [status, outcome] = [
    h("div", { role: "status", class: "stack" }),
    h("div", { class: "stack", tabindex: "-1" }),
  ];
  const settings = h("div", { class: "stack", hidden: "" }, columns.element, options.element);
  let requests = 0;
  /** @type {File | undefined} */
  let file;

  /**
   * @param {number} [revision] Stores the file, if the organization is still at the dry run's revision.
   * @param {string} [notice]
   * @returns {Promise<void>}
   */
  async function send(revision, notice) {
    const [request, isDry] = [++requests, revision === undefined];
    if (!file) return;
    const query = new URLSearchParams([...options.read(), ...columns.read()]);
    query.set(isDry ? "dry-run" : "expected-revision", String(revision ?? true));
    const [label, bar] = [h("span", {}, t("uploading")), h("progress", { value: "0" })];
    status.replaceChildren(h("label", { class: "progress" }, label, bar));
    refill(outcome);
    try {
      const summary = await upload(`${route}?${query}`, file, (share) => {
        bar.value = share || 0;
        if (share < 1) return;
        bar.removeAttribute("value");
        label.textContent = t(isDry ? "checking" : "working");
      });
      if (request !== requests) return;
      if (summary.errors[0]?.code === "STALE") return await send(undefined, t("treeChanged"));
      show(summary, notice);
    } catch (error) {
      if (request !== requests) return;
      status.replaceChildren(h("p", { class: "problem" }, explain(problemOf(error))));
      settings.hidden = false;
      refill(
        outcome,
        h(
          "div",
          {},
          button(t("retry"), () => send()),
        ),
      );
    }
  }

  /** @type {(summary: import("./import-summary.js").Summary, notice?: string) => void} */
  function show(summary, notice) {
    const { heading, details } = summaryOf(summary);
    const apply = button(t("applyImport"), () => send(summary.revision), {
      class: "button primary",
    });
    refill(status, notice && h("p", { class: "notice" }, notice), heading);
    refill(
      outcome,
      ...details,
      !summary.applied && summary.errorCount === 0 && h("div", {}, apply),
    );
    columns.show(summary);
    settings.hidden = summary.applied;
    if (!summary.applied) return;
    [chooser.value, file] = ["", undefined];
    announce(t("didDo"));
    workspace.announceChange();
  }

  function start() {
    if (chooser.files?.[0] === file) return;
    file = chooser.files?.[0];
    columns.forget();
    settings.hidden = true;
    refill(status);
    refill(outcome);
    send();
  }
  chooser.addEventListener("change", start);
  // Choosing a file again, after mending it, is no change in the browser's eyes.
  chooser.addEventListener("cancel", start);
  options.element.addEventListener("change", () => send());

  const zone = h("div", { class: "drop" }, field(t("chooseFile"), chooser, t("fileHint")));
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (!event.dataTransfer?.files.length) return;
    chooser.files = event.dataTransfer.files;
    start();
  });
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, t("import")),
    zone,
    settings,
    status,
    outcome,
  );
}

function optionFields() {
  const root = input("root");
  const missing = select("missing", [
    ["keep", t("keep")],
    ["archive", t("archiveThem")],
  ]);
  const rare = /** @type {const} */ (["sheet", "encoding", "delimiter", "pathSeparator"]).map(
    (name) => ({ name, control: input(name) }),
  );
  const noHeader = input("no-header", "true", { type: "checkbox" });
  const element = h(
    "div",
    { class: "stack" },
    h("div", { class: "pair" }, field(t("rootName"), root), field(t("missing"), missing)),
    h(
      "details",
      { class: "plain" },
      h("summary", {}, t("moreOptions")),
      h("div", { class: "pair" }, ...rare.map(({ name, control }) => field(t(name), control))),
      h("label", { class: "check" }, noHeader, t("noHeader")),
    ),
  );
  const controls = () => [
    root,
    missing,
    ...rare.map(({ control }) => control),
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
