// The units as a table: filter them, change many at once, and download them.

import { saveCsv } from "../api/csv.js";
import { t, translateValue } from "../i18n.js";
import { linkToNode } from "../nodes/labels.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { showToast } from "../ui/toast.js";
import { createFilterForm } from "./filter.js";
import { fetchAllUnits, fetchUnits, readFilter } from "./query.js";
import { MAX_SELECTED, Selection } from "./selection.js";

/**
 * @import { UnitPageFragment, UnitRowFragment } from "#graphql"
 * @import { Workspace } from "../workspace.js"
 */

const PAGE_SIZE = 50;

/** @type {[import("../i18n.js").MessageKey, (unit: UnitRowFragment) => string | null][]} After the name. */
const COLUMNS = [
  ["under", (unit) => unit.parent?.displayName ?? null],
  ["nodeType", (unit) => translateValue(unit.nodeType)],
  ["status", formatStatus],
  ["bufdirUnitId", (unit) => unit.bufdirUnitId],
  ["externalId", (unit) => unit.externalId],
];

export class UnitsPage {
  #workspace;
  #pager;
  #filterForm;
  /** Null for a user who can change nothing. */
  #selection;
  #refreshTable;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    const result = h("div", { class: "stack units", tabindex: "-1" });
    this.#workspace = workspace;
    this.#refreshTable = createLoader(
      result,
      () => this.#load(),
      ({ page, index }) => (page ? this.#render(page, index) : [h("p", {}, t("nodeNotFound"))]),
      readFilter,
    );
    this.#pager = new Pager(workspace.state.units.paging, this.#refreshTable);
    this.#filterForm = createFilterForm(workspace, this.#refreshTable);
    this.#selection = workspace.hasPermissionAnywhere("UPDATE") ? new Selection(workspace) : null;
    const download =
      workspace.hasPermissionAnywhere("EXPORT") &&
      button(t("downloadList"), () => this.#download());
    this.element = h(
      "div",
      { class: "page" },
      h("div", { class: "page-header" }, h("h1", {}, t("units")), download),
      this.#filterForm.element,
      h("div", { class: "card stack" }, this.#selection?.element, result),
    );
  }

  refresh() {
    return Promise.all([this.#filterForm.refresh(), this.#refreshTable()]);
  }

  async #load() {
    const filter = readFilter();
    const fetchPage = (/** @type {string | null} */ after) =>
      fetchUnits(this.#workspace, filter, PAGE_SIZE, after);
    // The filter is part of the data, so that the buttons are made again for a new one.
    return { page: await this.#pager.load(filter, fetchPage), index: this.#pager.index, filter };
  }

  /**
   * @param {UnitPageFragment} page
   * @param {number} index
   */
  #render({ nodes, totalCount, pageInfo }, index) {
    const selection = this.#selection;
    selection?.forgetCheckboxes();
    if (totalCount === 0) return [h("p", { role: "status" }, t("noMatch"))];
    const selectable = nodes.filter((unit) => unit.permissions.includes("UPDATE"));
    /** @type {(units: UnitRowFragment[], label: string, key: string) => HTMLElement | undefined} */
    const checkbox = (units, label, key) =>
      units.length > 0 ? selection?.createCheckbox(units, label, key) : undefined;
    const rows = nodes.map((unit) => {
      const own = selectable.includes(unit) ? [unit] : [];
      const box = checkbox(own, t("selectUnit", { name: unit.displayName }), unit.id);
      return [h("div", { class: "with-checkbox" }, box, linkToNode(unit)), ...readCells(unit)];
    });
    const all = checkbox(selectable, t("selectPage"), "page");
    const headers = [h("div", { class: "with-checkbox" }, all, t("name")), ...listHeaders()];
    const from = index * PAGE_SIZE + 1;
    const caption = t("unitRange", { from, to: from + nodes.length - 1, count: totalCount });
    const buttons = this.#pager.render(pageInfo, ["previousPage", "nextPage"]);
    if (selection && totalCount > nodes.length && totalCount <= MAX_SELECTED)
      buttons.append(button(t("selectAll", { count: totalCount }), () => this.#selectAll()));
    return [table(caption, headers, rows), buttons];
  }

  async #selectAll() {
    this.#selection?.set(await fetchAllUnits(this.#workspace, readFilter(), "UPDATE"), true);
  }

  async #download() {
    const units = await fetchAllUnits(this.#workspace, readFilter(), "EXPORT");
    const rows = units.map((unit) => [unit.displayName, ...readCells(unit)]);
    saveCsv(`${this.#workspace.organization.slug}-units.csv`, [
      [t("unit"), ...listHeaders()],
      ...rows,
    ]);
    showToast(t("downloadedUnits", { count: units.length }));
  }
}

const listHeaders = () => COLUMNS.map(([key]) => t(key));

/** @param {UnitRowFragment} unit */
const readCells = (unit) => COLUMNS.map(([, read]) => read(unit));

/** @param {UnitRowFragment} unit */
function formatStatus({ status, effectiveStatus }) {
  const text = translateValue(effectiveStatus);
  return status === effectiveStatus ? text : t("statusFromAbove", { status: text });
}
