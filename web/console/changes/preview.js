// A dry run of some changes: which nodes they affect, and whose reporting unit they change.

import { t, translateValue } from "../i18n.js";
import { h, renderProblem, replaceContent, table } from "../ui/elements.js";
import { applyChanges, sendChanges } from "./apply.js";

/**
 * @import { Problem } from "../api.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ id: string, displayName: string, reportingUnit: { displayName: string, bufdirUnitId: string } | null }} NodeWithUnit
 */

const MAX_LISTED_ROWS = 50;
const NAME_SELECTION = "{ name displayNameOverride }";
const SUBTREE_SELECTION = `subtree(first: 10000) { pageInfo { hasNextPage }
  nodes { id displayName reportingUnit { displayName bufdirUnitId } } }`;

export class Preview {
  element = h("div", { class: "stack preview" });
  #status = h("div", { role: "status" });
  #tables = h("div", { class: "stack" });
  /** @type {{ changes: Record<string, any>[], revision: number } | null} */
  #previewed = null;
  #latestRequest = 0;
  #workspace;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    this.#workspace = workspace;
    this.element.append(this.#status, this.#tables);
  }

  clear() {
    this.#latestRequest++;
    this.#previewed = null;
    this.#status.replaceChildren();
    replaceContent(this.#tables);
  }

  /**
   * @param {Record<string, any>[]} changes
   * @returns {Promise<Problem[]>} Empty if the changes would be accepted.
   */
  async show(changes) {
    this.clear();
    const request = this.#latestRequest;
    const changedIds = new Set(
      changes.map((change) => (change.move ?? change.update)?.id).filter(Boolean),
    );
    const branches = [...changedIds]
      .map((id, index) => `b${index}: orgNode(id: "${id}") { ${SUBTREE_SELECTION} }`)
      .join(" ");
    const current = await this.#workspace.read(`revision ${branches}`);
    const fields = `diffCount
      diff(first: ${MAX_LISTED_ROWS}) { kind before ${NAME_SELECTION} after ${NAME_SELECTION} }
      preview { revision ${branches} }`;
    const dryRun = await sendChanges(this.#workspace, changes, { dryRun: true, fields });
    if (request !== this.#latestRequest) return [];
    if (dryRun.userErrors.length > 0) return dryRun.userErrors;

    const [before, after] = [collectNodes(current), collectNodes(dryRun.preview)];
    const unitChanges = [...after.nodes.values()].flatMap((node) => {
      const old = before.nodes.get(node.id);
      const differs = old && old.reportingUnit?.bufdirUnitId !== node.reportingUnit?.bufdirUnitId;
      return differs
        ? [[node.displayName, formatReportingUnit(old), formatReportingUnit(node)]]
        : [];
    });
    /** @type {string[][]} */
    const affected = dryRun.diff.map((/** @type {any} */ diff) => [
      (diff.after ?? diff.before).displayNameOverride ?? (diff.after ?? diff.before).name,
      translateValue(diff.kind),
    ]);
    const headings = [
      t("affectedCount", { count: dryRun.diffCount }),
      t("unitChanges", { count: unitChanges.length }),
    ];
    this.#status.replaceChildren(
      h("h3", {}, t("preview")),
      h("p", { class: "visually-hidden" }, headings.join(". ")),
      ...dryRun.warnings.map((warning) => h("p", { class: "notice" }, renderProblem(warning))),
    );
    replaceContent(
      this.#tables,
      renderTruncatedTable(headings[0] ?? "", [t("unit"), t("change")], affected, dryRun.diffCount),
      unitChanges.length > 0
        ? renderTruncatedTable(
            headings[1] ?? "",
            [t("unit"), t("before"), t("after")],
            unitChanges.slice(0, MAX_LISTED_ROWS),
            unitChanges.length,
          )
        : h("p", {}, t("noUnitChanges")),
      after.isPartial && h("p", { class: "muted" }, t("unitChangesPartial")),
    );
    // The revision from before the dry run, so that a write between the two requests is detected
    // too.
    this.#previewed = { changes, revision: current.revision };
    return [];
  }

  /**
   * Applies the changes only if they are the ones previewed and the tree has not changed since.
   * Otherwise it shows a new preview.
   * @param {Record<string, any>[]} changes
   * @param {Parameters<typeof applyChanges>[2]} options
   * @returns {Promise<{ isApplied: boolean, problems: Problem[] }>}
   */
  async confirm(changes, options) {
    if (JSON.stringify(this.#previewed?.changes) !== JSON.stringify(changes)) {
      return { isApplied: false, problems: await this.show(changes) };
    }
    const problems = await applyChanges(this.#workspace, changes, {
      ...options,
      expectedRevision: this.#previewed?.revision,
    });
    if (problems[0]?.field !== "expectedRevision")
      return { isApplied: problems.length === 0, problems };
    return {
      isApplied: false,
      problems: [{ code: "treeChanged", message: "" }, ...(await this.show(changes))],
    };
  }
}

/** @param {Record<string, any>} organization Has an aliased subtree for each changed node. */
function collectNodes(organization) {
  const pages = Object.values(organization).flatMap((value) => value?.subtree ?? []);
  /** @type {NodeWithUnit[]} */
  const nodes = pages.flatMap((page) => page.nodes);
  return {
    nodes: new Map(nodes.map((node) => [node.id, node])),
    isPartial: pages.some((page) => page.pageInfo.hasNextPage),
  };
}

/** @param {NodeWithUnit} node */
function formatReportingUnit({ reportingUnit: unit }) {
  return unit ? `${unit.displayName} (${unit.bufdirUnitId})` : t("none");
}

/** @type {(caption: string, headers: string[], rows: string[][], total: number) => HTMLElement} */
function renderTruncatedTable(caption, headers, rows, total) {
  const more = headers.map((_, index) =>
    index ? "" : t("andMore", { count: total - rows.length }),
  );
  return table(caption, headers, rows, total > rows.length ? [more] : []);
}
