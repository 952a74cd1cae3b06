// The set of changes as the user sees it: its banner, its preview, and the question at signing out.

import { t } from "../i18n.js";
import { openSaveDialog } from "../plans/save-dialog.js";
import { Dialog } from "../ui/dialog.js";
import { button, h, replaceContent } from "../ui/elements.js";
import { textarea } from "../ui/fields.js";
import { renderProblems } from "../ui/problems.js";
import { createReasonField } from "./apply.js";
import { createUnit } from "./create.js";
import { Preview } from "./preview.js";

/**
 * @import { ChangeInput } from "#graphql"
 * @import { Problem } from "../api/error.js"
 * @import { Workspace } from "../workspace.js"
 * @import { ChangeSet, Entry } from "./change-set.js"
 */

/** @type {(container: HTMLElement, workspace: Workspace) => void} */
export function renderChangeSetBanner(container, workspace) {
  const { changes, plan, isInUse } = workspace.changeSet;
  const text = t(plan ? "changingPlan" : "pendingChangeCount", { count: changes.length });
  const review = button(t("review"), () => reviewChangeSet(workspace), { "data-key": "review" });
  replaceContent(container, isInUse && h("p", { class: "banner" }, text, review));
}

/** @param {Workspace} workspace */
export const reviewChangeSet = (workspace) => new ReviewDialog(workspace);

/** @type {(changeSet: ChangeSet | undefined, signOut: () => void) => void} */
export function confirmSignOut(changeSet, signOut) {
  const count = changeSet?.changes.length ?? 0;
  if (!changeSet || count === 0) return signOut();
  const discard = () => {
    changeSet.clear();
    signOut();
  };
  const canKeep = !changeSet.isOnlyInMemory;
  new Dialog({
    title: t("pendingChangeCount", { count }),
    body: [h("p", {}, t(canKeep ? "signOutText" : "signOutLosesSet"))],
    confirm: t(canKeep ? "keepAndSignOut" : "discardAndSignOut"),
    extraButtons: canKeep ? [button(t("discardAndSignOut"), discard)] : [],
    submit: canKeep ? signOut : discard,
  });
}

/**
 * The set is previewed as one, and applied whole or not at all. One that came from a plan can only be
 * saved, or else the plan would still be applied at its time.
 */
class ReviewDialog {
  #list = h("ol", { class: "change-set", tabindex: "-1" });
  #workspace;
  #preview;
  #reason;
  #dialog;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    const { changeSet } = workspace;
    this.#workspace = workspace;
    this.#preview = new Preview(workspace);
    this.#reason = textarea("reason");
    this.#reason.addEventListener("input", () => changeSet.setReason(this.#reason.value));
    const discard = () => {
      changeSet.clear();
      this.#dialog.close();
    };
    const save = () => this.#dialog.run(() => this.#saveAsPlan());
    const { plan } = changeSet;
    const lead = plan ? h("p", {}, t("changingPlanText")) : createReasonField(this.#reason).element;
    /** @type {Dialog} */
    this.#dialog = new Dialog({
      title: plan ? changeSet.reason : t("changeSetTitle"),
      body: [lead, this.#list, this.#preview.element],
      confirm: t(plan ? "savePlan" : "applyAll"),
      extraButtons: [plan ? button(t("keepPlan"), discard) : button(t("saveAsPlan"), save)],
      submit: () => (changeSet.plan ? this.#saveAsPlan() : this.#apply()),
    });
    this.#refresh();
  }

  #refresh() {
    const { changeSet } = this.#workspace;
    if (!changeSet.isInUse) return this.#dialog.close();
    this.#reason.value = changeSet.reason;
    this.#renderEntries([]);
    this.#preview.clear();
    this.#dialog.runOrQueue(async () =>
      this.#renderEntries(await this.#preview.show(changeSet.changes)),
    );
  }

  /** @returns {Promise<Problem[]>} */
  async #apply() {
    const { changeSet } = this.#workspace;
    const { isApplied, problems } = await this.#preview.confirm(changeSet.changes, {
      dialog: this.#dialog,
      reason: changeSet.reason,
      successMessage: t("changeSetApplied"),
    });
    if (isApplied) changeSet.clear();
    return this.#renderEntries(problems);
  }

  /** @returns {Promise<Problem[]>} */
  async #saveAsPlan() {
    const { changeSet } = this.#workspace;
    if (!this.#preview.isShown) {
      const problems = await this.#preview.show(changeSet.changes);
      if (problems.length > 0) return this.#renderEntries(problems);
    }
    this.#dialog.close();
    openSaveDialog(this.#workspace, {
      title: changeSet.reason.replaceAll("\n", "; "),
      changes: changeSet.changes.map(withoutEditVersion),
      replaced: changeSet.plan,
      onSaved: () => changeSet.clear(),
    });
    return [];
  }

  /**
   * Lists each entry with its problems, and returns the problems that belong to none.
   * @param {Problem[]} problems
   */
  #renderEntries(problems) {
    const { entries } = this.#workspace.changeSet;
    const entryOfChange = entries.flatMap((entry) => entry.changes.map(() => entry));
    /** @param {Problem} problem */
    const findEntry = ({ index }) => entryOfChange[index ?? -1];
    const items = entries.map((entry) =>
      h(
        "li",
        {},
        this.#renderEntry(entry),
        entry.reason && h("p", { class: "muted" }, entry.reason),
        ...renderProblems(
          problems.filter((problem) => findEntry(problem) === entry),
          { class: "problem", role: "alert" },
        ),
      ),
    );
    replaceContent(this.#list, ...items);
    return problems.filter((problem) => !findEntry(problem));
  }

  /** @param {Entry} entry */
  #renderEntry(entry) {
    const [workspace, label, created] = [
      this.#workspace,
      t(...entry.label),
      entry.changes[0]?.create,
    ];
    const remove = () => {
      workspace.changeSet.remove(entry);
      this.#refresh();
    };
    const addChild = () => {
      if (!created?.id) return;
      const { id, name: displayName, nodeType } = created;
      this.#dialog.close();
      const parent = { id, displayName, nodeType, nextSortOrder: null, isNew: true };
      return createUnit(workspace, parent, () => new ReviewDialog(workspace));
    };
    /** @type {(key: "addChild" | "remove", action: () => unknown) => HTMLElement} */
    const action = (key, run) => button(t(key), run, { "aria-label": `${t(key)}: ${label}` });
    const buttons = [created && action("addChild", addChild), action("remove", remove)];
    return h("div", {}, h("span", {}, label), h("span", { class: "buttons" }, ...buttons));
  }
}

/**
 * An edit that replaces all of the metadata names the unit's version. In a plan that would fail at any
 * later change to the unit, and a plan has its own check of the fields that it sets.
 * @type {(change: ChangeInput) => ChangeInput}
 */
function withoutEditVersion(change) {
  const { update } = change;
  return update && "metadata" in update
    ? { update: { ...update, expectedVersion: undefined } }
    : change;
}
