// Importing a file: every choice makes a new dry run, and the button stores what that showed.

import { toProblem } from "../api/error.js";
import { offerUndo } from "../changes/undo.js";
import { t } from "../i18n.js";
import { linkTo } from "../route.js";
import { createFileOptions } from "../state.js";
import { button, h, replaceContent } from "../ui/elements.js";
import { renderProblem } from "../ui/problems.js";
import { showToast } from "../ui/toast.js";
import { ColumnChoices, listNodeFields } from "./columns.js";
import { createDropZone } from "./drop-zone.js";
import { dryRun, identifyReading, listStoringParameters } from "./dry-run.js";
import { createOptionFields } from "./options.js";
import { uploadWithProgress } from "./progress.js";
import { renderReadings } from "./readings.js";
import { renderSummary } from "./summary.js";
import { WordChoices } from "./words.js";

/** @import { Reading, Summary } from "./summary.js" */

export class ImportCard {
  #readings = h("div", { class: "stack", tabindex: "-1" });
  #options = h("div");
  #settings = h("div", { class: "stack", hidden: "" });
  #status = h("div", { role: "status", class: "stack" });
  #outcome = h("div", { class: "stack", tabindex: "-1" });
  #workspace;
  #state;
  #dropZone;
  #columns;
  #words;

  /** @param {import("../workspace.js").Workspace} workspace */
  constructor(workspace) {
    const state = workspace.state.import;
    this.#workspace = workspace;
    this.#state = state;
    this.#dropZone = createDropZone(state.file, (file) => this.#chooseFile(file));
    this.#words = new WordChoices(state.meanings, () => this.#check());
    this.#columns = new ColumnChoices(listNodeFields, (columns) => {
      state.correctedColumns = columns;
      this.#check();
    });
    this.#settings.append(
      this.#readings,
      this.#columns.element,
      this.#words.element,
      this.#options,
    );
    const parts = [this.#dropZone.element, this.#settings, this.#status, this.#outcome];
    this.element = h("section", { class: "card stack" }, h("h2", {}, t("import")), ...parts);
    this.#renderOptions();
    // A file that was chosen earlier is checked again, against today's tree and in this language.
    this.#check();
  }

  /**
   * The options are for one file, since a second is often of another part of the tree. How the columns
   * and the words are read carries over.
   * @param {File | null} file
   */
  #chooseFile(file) {
    if (file === this.#state.file) return;
    Object.assign(this.#state, { file, options: createFileOptions(), guess: null });
    this.#settings.hidden = true;
    this.#renderOptions();
    this.#check();
  }

  /** @param {Reading} reading */
  #chooseReading(reading) {
    const chosenReading = identifyReading(reading);
    Object.assign(this.#state, { chosenReading, correctedColumns: null, guess: null });
    this.#check();
  }

  #renderOptions() {
    const fields = createOptionFields(this.#state.options, (changesReading) => {
      if (changesReading) this.#state.guess = null;
      this.#check();
    });
    this.#options.replaceChildren(fields);
  }

  /**
   * Cancels any dry run that is under way.
   * @param {string} [notice]
   */
  async #check(notice = "") {
    const [state, { file }] = [this.#state, this.#state];
    const number = ++state.checkNumber;
    replaceContent(this.#status);
    replaceContent(this.#outcome);
    if (!file) return;
    /** @param {string[][]} parameters */
    const send = async (parameters) => {
      const summary = await this.#upload(file, [...parameters, ["dry-run", "true"]]);
      if (number !== state.checkNumber) throw new Error("A later dry run has taken over.");
      return summary;
    };
    try {
      const summary = await dryRun(state, send);
      const isUndecided = state.guess?.isUndecided && !state.correctedColumns;
      this.#show(summary, [notice, isUndecided ? t("undecided") : ""]);
    } catch (error) {
      if (number === state.checkNumber) this.#showError(error);
    }
  }

  /** @type {(file: File, checked: Summary) => Promise<void>} */
  async #store(file, checked) {
    const state = this.#state;
    replaceContent(this.#outcome);
    // It is too late for other choices, and a page that is built meanwhile must not offer the file.
    this.#settings.inert = this.#dropZone.element.inert = true;
    state.file = null;
    try {
      const summary = await this.#upload(file, listStoringParameters(checked, state));
      if (summary.applied) {
        this.#dropZone.clear();
        showToast(t("importApplied"));
        if (summary.revision > checked.revision) offerUndo(this.#workspace, summary.revision);
        this.#workspace.notifyChanged();
        return this.#show(summary, []);
      }
      state.file ??= file;
      if (!this.element.isConnected) showToast(t("importNotStored"));
      else if (summary.errors[0]?.code === "STALE") this.#check(t("treeChanged"));
      else this.#show(summary, []);
    } catch (error) {
      state.file ??= file;
      if (this.element.isConnected) this.#showError(error);
      else showToast(renderProblem(toProblem(error)));
    } finally {
      this.#settings.inert = this.#dropZone.element.inert = false;
    }
  }

  /** @type {(file: File, parameters: string[][]) => Promise<Summary>} */
  #upload(file, parameters) {
    const path = `/organizations/${this.#workspace.organization.id}/import`;
    return uploadWithProgress(this.#status, path, file, parameters);
  }

  /** @type {(summary: Summary, notices: string[]) => void} */
  #show(summary, notices) {
    const { file, guess, correctedColumns } = this.#state;
    const { applied, errorCount, reading, columns, notes, errors } = summary;
    const others = (guess?.readings ?? []).filter(
      (other) => correctedColumns || other !== guess?.reading,
    );
    replaceContent(
      this.#readings,
      ...renderReadings(reading, others, (chosen) => this.#chooseReading(chosen)),
    );
    this.#columns.show(guess?.columns.length ? (correctedColumns ?? columns) : columns, notes);
    this.#words.show(errors);
    this.#settings.hidden = applied;

    const { heading, details } = renderSummary(summary);
    const next = applied
      ? h("a", { href: linkTo({ page: "tree" }) }, t("showTree"))
      : file &&
        errorCount === 0 &&
        button(t("applyImport"), () => this.#store(file, summary), { class: "button primary" });
    const noticeLines = notices.map((notice) => notice && h("p", { class: "notice" }, notice));
    replaceContent(this.#status, ...noticeLines, heading);
    replaceContent(this.#outcome, ...details, next && h("div", {}, next));
  }

  /** @param {unknown} error */
  #showError(error) {
    this.#status.replaceChildren(h("p", { class: "problem" }, renderProblem(toProblem(error))));
    this.#settings.hidden = false;
    const retry = button(t("retry"), () => this.#check());
    replaceContent(this.#outcome, h("div", {}, retry));
  }
}
