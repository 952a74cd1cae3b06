// Importing a file of activities: every choice makes a new dry run, and the button stores what that showed.

import { toProblem } from "../api/error.js";
import { formatPeriod, t } from "../i18n.js";
import { ColumnChoices } from "../import/columns.js";
import { createDropZone } from "../import/drop-zone.js";
import { uploadWithProgress } from "../import/progress.js";
import { renderOutcome } from "../import/summary.js";
import { fetchNames } from "../nodes/lookup.js";
import { button, h, replaceContent } from "../ui/elements.js";
import { renderProblem } from "../ui/problems.js";
import { table } from "../ui/table.js";
import { showToast } from "../ui/toast.js";
import { MEASURES } from "../ui/totals.js";
import { readFilter } from "./filter.js";
import { createOptionFields, listFieldChoices, listParameters } from "./import-options.js";

/**
 * @typedef {import("../import/summary.js").FileSummary & Record<"affected" | "unchanged" | "deleted", number> & {
 *   totals: import("#graphql").TotalsFragment }} Summary
 */

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createImportView(workspace) {
  const card = new ImportCard(workspace);
  return { content: [card.element], refresh: () => card.refresh() };
}

class ImportCard {
  #status = h("div", { role: "status", class: "stack" });
  #outcome = h("div", { class: "stack", tabindex: "-1" });
  #inputs = h("div", { class: "stack" });
  /** The filter that the latest dry run was for. */
  #checkedFilter = "";
  #workspace;
  #state;
  #dropZone;
  #columns;

  /** @param {import("../workspace.js").Workspace} workspace */
  constructor(workspace) {
    const state = workspace.state.activity.import;
    this.#workspace = workspace;
    this.#state = state;
    this.#dropZone = createDropZone(state.file, (file) => {
      Object.assign(state, { file, correctedColumns: null });
      this.#check();
    });
    this.#columns = new ColumnChoices(listFieldChoices, (columns) => {
      state.correctedColumns = columns;
      this.#check();
    });
    const options = createOptionFields(state.options, () => this.#check());
    this.#inputs.append(this.#dropZone.element, options, this.#columns.element);
    const text = [h("h2", {}, t("importActivities")), h("p", {}, t("importActivitiesText"))];
    this.element = h(
      "div",
      { class: "card stack text-width" },
      ...text,
      this.#inputs,
      this.#status,
      this.#outcome,
    );
  }

  refresh() {
    if (this.#checkedFilter !== JSON.stringify(readFilter(this.#workspace))) this.#check();
  }

  /** Cancels any dry run that is under way. */
  async #check() {
    const [state, { file }, filter] = [this.#state, this.#state, readFilter(this.#workspace)];
    const [number, parameters] = [++state.checkNumber, listParameters(state, filter)];
    this.#checkedFilter = JSON.stringify(filter);
    replaceContent(this.#status);
    replaceContent(this.#outcome);
    if (!file) return this.#columns.show([], []);
    if (state.options.mode === "ids" && !state.options.source.trim())
      return replaceContent(this.#status, h("p", { class: "notice" }, t("nameTheSource")));
    try {
      const summary = await this.#upload(file, [...parameters, ["dry-run", "true"]]);
      const name = (await fetchNames(this.#workspace, [filter.branch || null]))[filter.branch];
      if (number !== state.checkNumber) return;
      const hasUnits = summary.columns.some(({ field }) => /node|bufdir/.test(field ?? ""));
      const notes = [...summary.notes, name && !hasUnits ? t("allRowsFor", { name }) : ""];
      this.#columns.show(state.correctedColumns ?? summary.columns, notes);
      const store = button(t("applyImport"), () => this.#store(file, parameters), {
        class: "button primary",
      });
      const period = formatPeriod(filter);
      const warning =
        summary.deleted > 0 &&
        h("p", { class: "notice" }, t("importDeletes", { count: summary.deleted, period }));
      this.#show(summary, summary.errorCount === 0 ? [warning, h("div", {}, store)] : []);
    } catch (error) {
      if (number === state.checkNumber) this.#showError(error);
    }
  }

  /** @type {(file: File, parameters: string[][]) => Promise<void>} */
  async #store(file, parameters) {
    replaceContent(this.#outcome);
    // It is too late for other choices, and a page that is built meanwhile must not offer the file.
    [this.#inputs.inert, this.#state.file] = [true, null];
    try {
      const summary = await this.#upload(file, parameters);
      showToast(t(summary.applied ? "importApplied" : "activitiesNotImported"));
      this.#show(summary, []);
      if (summary.applied) this.#dropZone.clear();
      else this.#state.file ??= file;
    } catch (error) {
      this.#state.file ??= file;
      showToast(renderProblem(toProblem(error)));
      this.#showError(error);
    } finally {
      this.#inputs.inert = false;
    }
  }

  /** @type {(file: File, parameters: string[][]) => Promise<Summary>} */
  #upload(file, parameters) {
    const path = `/organizations/${this.#workspace.organization.id}/activities`;
    return uploadWithProgress(this.#status, path, file, parameters);
  }

  /** @type {(summary: Summary, after: import("../ui/elements.js").Child[]) => void} */
  #show(summary, after) {
    const { affected, unchanged, deleted, totals } = summary;
    const rows = [
      [t("newOrChanged"), affected - unchanged],
      [t("unchanged"), unchanged],
      [t("deletedEntries"), deleted],
    ];
    const sums = MEASURES.map((name) => [t("sumInFile", { measure: t(name) }), totals[name]]);
    const { heading, details } = renderOutcome(
      summary,
      table(t("entries"), [t("change"), t("number")], rows, sums),
    );
    replaceContent(this.#status, heading);
    replaceContent(this.#outcome, ...details, ...after);
  }

  /** @param {unknown} error */
  #showError(error) {
    replaceContent(this.#status, h("p", { class: "problem" }, renderProblem(toProblem(error))));
    replaceContent(
      this.#outcome,
      h(
        "div",
        {},
        button(t("retry"), () => this.#check()),
      ),
    );
  }
}
