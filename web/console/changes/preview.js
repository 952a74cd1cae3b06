// A dry run of some changes, and applying exactly what it showed.

import { createProblem } from "../api/error.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { h, replaceContent } from "../ui/elements.js";
import { checkboxField, input } from "../ui/fields.js";
import { getYearOf } from "../ui/totals.js";
import { applyChanges } from "./apply.js";
import { fetchOutcomeNames, renderOutcome } from "./outcome.js";

/**
 * @import { ChangeInput } from "#graphql"
 * @import { Problem } from "../api/error.js"
 * @import { Workspace } from "../workspace.js"
 */

const DRY_RUN = gql(`mutation DryRun(
  $organizationId: ID!, $changes: [ChangeInput!]!
  $clearsBufdirId: Boolean!, $unit: ID, $from: Date!, $to: Date!
) {
  payload: changesApply(organizationId: $organizationId, changes: $changes, dryRun: true) {
    ...Outcome
    preview {
      bufdirReport(from: $from, to: $to, subtree: $unit) @include(if: $clearsBufdirId) { ...LostReport }
    }
  }
}`);

export class Preview {
  element = h("div", { class: "stack preview" });
  #status = h("div", { role: "status", class: "stack" });
  #details = h("div", { class: "stack" });
  /** @type {{ subject: string, revision: number } | null} */
  #previewed = null;
  #latestRequest = 0;
  #workspace;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    this.#workspace = workspace;
    this.element.append(this.#status, this.#details);
  }

  get isShown() {
    return this.#previewed !== null;
  }

  clear() {
    this.#latestRequest++;
    this.#previewed = null;
    this.#status.replaceChildren();
    replaceContent(this.#details);
  }

  /**
   * @param {ChangeInput[]} changes
   * @returns {Promise<Problem[]>} Empty if the changes would be accepted.
   */
  show(changes) {
    const update = changes.length === 1 ? changes[0]?.update : undefined;
    const variables = {
      organizationId: this.#workspace.organization.id,
      changes,
      clearsBufdirId: update?.bufdirUnitId === null,
      unit: update?.id,
      ...getYearOf(),
    };
    const dryRun = async () => getPayload(await request(DRY_RUN, variables));
    return this.showDryRun(dryRun, JSON.stringify(changes));
  }

  /**
   * @param {() => Promise<import("./outcome.js").Outcome>} dryRun
   * @param {string} [subject] What it is a dry run of.
   * @returns {Promise<Problem[]>} Empty if it would be accepted.
   */
  async showDryRun(dryRun, subject = "") {
    this.clear();
    const [number, workspace] = [this.#latestRequest, this.#workspace];
    const outcome = await dryRun();
    const names = await fetchOutcomeNames(workspace, outcome);
    if (number !== this.#latestRequest) return [];
    if (!outcome.preview) return outcome.userErrors;

    const { counts, notices, details, hidesRoot } = renderOutcome(workspace, outcome, names);
    const summary = [
      h("h3", {}, t("preview")),
      h("p", { class: "visually-hidden" }, counts),
      ...notices,
    ];
    // The browser does not submit the form until it is checked.
    const consent = input("hidesRoot", "", { type: "checkbox", required: "" });
    replaceContent(this.#status, ...summary);
    replaceContent(
      this.#details,
      hidesRoot && checkboxField(t("hideEverything"), consent),
      ...details,
    );
    this.#previewed = { subject, revision: outcome.preview.revision };
    return [];
  }

  /**
   * Applies the changes only if they are the ones previewed and the tree has not changed since.
   * Otherwise it shows a new preview.
   * @param {ChangeInput[]} changes
   * @param {import("./apply.js").ApplyOptions} options
   * @returns {Promise<{ isApplied: boolean, problems: Problem[] }>}
   */
  async confirm(changes, options) {
    if (this.#previewed?.subject !== JSON.stringify(changes))
      return { isApplied: false, problems: await this.show(changes) };
    const expectedRevision = this.#previewed.revision;
    const problems = await applyChanges(this.#workspace, changes, { ...options, expectedRevision });
    if (problems[0]?.field !== "expectedRevision")
      return { isApplied: problems.length === 0, problems };
    return {
      isApplied: false,
      problems: [createProblem("treeChanged"), ...(await this.show(changes))],
    };
  }
}
