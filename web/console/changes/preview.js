// A dry run of some changes: which nodes they affect, and whose reporting unit they change.

import { t, word } from "../i18n.js";
import { explain, h, refill, table } from "../ui/elements.js";
import { sendChanges, store } from "./apply.js";

/**
 * @import { Problem } from "../api.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {{ id: string, displayName: string, reportingUnit: { displayName: string, bufdirUnitId: string } | null }} Reporting
 */

const LISTED = 50;
const NAMES = "{ name displayNameOverride }";
const BRANCH = `subtree(first: 10000) { pageInfo { hasNextPage }
  nodes { id displayName reportingUnit { displayName bufdirUnitId } } }`;

export class Preview {
  element = h("div", { class: "stack preview" });
  #status = h("div", { role: "status" });
  #tables = h("div", { class: "stack" });
  /** @type {{ changes: Record<string, any>[], revision: number } | null} */
  #shown = null;
  #requests = 0;
  #workspace;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    this.#workspace = workspace;
    this.element.append(this.#status, this.#tables);
  }

  clear() {
    this.#requests++;
    this.#shown = null;
    this.#status.replaceChildren();
    refill(this.#tables);
  }

  /**
   * @param {Record<string, any>[]} changes
   * @returns {Promise<Problem[]>} Why they would be refused.
   */
  async show(changes) {
    this.clear();
    const request = this.#requests;
    const tops = new Set(
      changes.map((change) => (change.move ?? change.update)?.id).filter(Boolean),
    );
    const branches = [...tops]
      .map((id, at) => `b${at}: orgNode(id: "${id}") { ${BRANCH} }`)
      .join(" ");
    const today = await this.#workspace.read(`revision ${branches}`);
    const fields = `diffCount diff(first: ${LISTED}) { kind before ${NAMES} after ${NAMES} }
      preview { revision ${branches} }`;
    const outcome = await sendChanges(this.#workspace, changes, { dryRun: true, fields });
    if (request !== this.#requests) return [];
    if (outcome.userErrors.length > 0) return outcome.userErrors;

    const [before, after] = [unitsIn(today), unitsIn(outcome.preview)];
    const switched = [...after.nodes.values()].flatMap((node) => {
      const old = before.nodes.get(node.id);
      const differs = old && old.reportingUnit?.bufdirUnitId !== node.reportingUnit?.bufdirUnitId;
      return differs ? [[node.displayName, unitOf(old), unitOf(node)]] : [];
    });
    /** @type {string[][]} */
    const affected = outcome.diff.map((/** @type {any} */ one) => [
      (one.after ?? one.before).displayNameOverride ?? (one.after ?? one.before).name,
      word(one.kind),
    ]);
    const headings = [
      t("affected", { count: outcome.diffCount }),
      t("unitChanges", { count: switched.length }),
    ];
    this.#status.replaceChildren(
      h("h3", {}, t("preview")),
      h("p", { class: "unseen" }, headings.join(". ")),
      ...outcome.warnings.map((warning) => h("p", { class: "notice" }, explain(warning))),
    );
    refill(
      this.#tables,
      listing(headings[0] ?? "", [t("unit"), t("change")], affected, outcome.diffCount),
      switched.length > 0
        ? listing(
            headings[1] ?? "",
            [t("unit"), t("before"), t("after")],
            switched.slice(0, LISTED),
            switched.length,
          )
        : h("p", {}, t("noUnitChanges")),
      after.isPartial && h("p", { class: "muted" }, t("unitChangesPartial")),
    );
    // The older of the two, so that a change between the readings is noticed too.
    this.#shown = { changes, revision: today.revision };
    return [];
  }

  /**
   * Stores just what has been shown. If that is not these changes, or the tree has changed since,
   * it shows them anew instead.
   * @param {Record<string, any>[]} changes
   * @param {Parameters<typeof store>[2]} options
   * @returns {Promise<{ isStored: boolean, problems: Problem[] }>}
   */
  async confirm(changes, options) {
    if (JSON.stringify(this.#shown?.changes) !== JSON.stringify(changes)) {
      return { isStored: false, problems: await this.show(changes) };
    }
    const problems = await store(this.#workspace, changes, {
      ...options,
      expectedRevision: this.#shown?.revision,
    });
    if (problems[0]?.field !== "expectedRevision")
      return { isStored: problems.length === 0, problems };
    return {
      isStored: false,
      problems: [{ code: "treeChanged", message: "" }, ...(await this.show(changes))],
    };
  }
}

/** @param {Record<string, any>} organization With an aliased branch for each top. */
function unitsIn(organization) {
  const pages = Object.values(organization).flatMap((value) => value?.subtree ?? []);
  /** @type {Reporting[]} */
  const nodes = pages.flatMap((page) => page.nodes);
  return {
    nodes: new Map(nodes.map((node) => [node.id, node])),
    isPartial: pages.some((page) => page.pageInfo.hasNextPage),
  };
}

/** @param {Reporting} node */
function unitOf({ reportingUnit: unit }) {
  return unit ? `${unit.displayName} (${unit.bufdirUnitId})` : t("none");
}

/** @type {(caption: string, headers: string[], rows: string[][], total: number) => HTMLElement} */
function listing(caption, headers, rows, total) {
  const more = headers.map((_, at) => (at ? "" : t("andMore", { count: total - rows.length })));
  return table(caption, headers, rows, total > rows.length ? [more] : []);
}
