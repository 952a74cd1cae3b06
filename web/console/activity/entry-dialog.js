// The dialogs that record, correct and delete one activity.

import { createProblem } from "../api/error.js";
import { gql } from "../api/graphql.js";
import { getSameDayLastYear } from "../days.js";
import { formatDay, t } from "../i18n.js";
import { fetchChoice } from "../nodes/lookup.js";
import { NodeSearch } from "../nodes/search.js";
import { Dialog } from "../ui/dialog.js";
import { button, h, newId } from "../ui/elements.js";
import { dateInput, field, input } from "../ui/fields.js";
import { randomId } from "../ui/random-id.js";
import { formatKind, MEASURES, NOTHING_TO_REPORT } from "../ui/totals.js";
import { chooseDay, deleteActivity, finishWrite, recordActivity, SOURCE } from "./record.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @typedef {Omit<import("#graphql").EntryFragment, "recordedAt" | "recordedBy">} Entry
 */

const MAX_SUGGESTED_KINDS = 50;

const KINDS = gql(`query Kinds($organizationId: ID!, $from: Date!, $to: Date!) {
  organization(id: $organizationId) { root { activity(from: $from, to: $to) { byKind { kind totals { count } } } } }
}`);

/**
 * The entry has its id from the start, so a second try after a lost answer counts once.
 * @param {Workspace} workspace
 * @param {import("./filter.js").Period & { branch: string }} filter
 */
export function openEntryDialog(workspace, filter) {
  const key = { source: SOURCE, externalId: randomId(), nodeId: filter.branch };
  const values = { kind: "", occurredOn: chooseDay(filter), count: 1, participants: 0, minutes: 0 };
  return openDialog(workspace, { ...key, ...values }, true);
}

/** @type {(workspace: Workspace, entry: Entry) => Promise<void>} */
export function openCorrectionDialog(workspace, entry) {
  return openDialog(workspace, entry, false);
}

/** @type {(workspace: Workspace, entry: Entry, isNew: boolean) => Promise<void>} */
async function openDialog(workspace, entry, isNew) {
  const { source, externalId, nodeId } = entry;
  /** @param {import("../nodes/lookup.js").Choice} node */
  const isSelectable = (node) => node.permissions.includes("RECORD_ACTIVITY");
  const found = nodeId ? await fetchChoice(workspace, nodeId) : null;
  const node = found && isSelectable(found) ? found : null;
  const unit = { text: node?.displayName ?? "", node };
  const search = new NodeSearch(workspace, {
    name: "nodeId",
    label: t("unit"),
    state: unit,
    isSelectable,
  });
  const kinds = h("datalist", { id: newId() });
  const kind = input("kind", entry.kind, { required: "", maxlength: "255", list: kinds.id });
  const day = dateInput("occurredOn", entry.occurredOn, { required: "" });
  const limits = { type: "number", inputmode: "numeric", min: "0", max: "1000000" };
  const numbers = MEASURES.map((name) => ({
    name,
    control: input(name, String(entry[name]), limits),
  }));
  numbers[0]?.control.setAttribute("required", "");

  const dialog = new Dialog({
    title: t(isNew ? "recordActivity" : "correctActivity"),
    body: [
      source !== SOURCE && h("p", { class: "muted" }, t("fromOtherSource", { source })),
      search.element,
      h("div", { class: "field-pair" }, field(t("kind"), kind), field(t("date"), day)),
      h(
        "div",
        { class: "numbers" },
        ...numbers.map(({ name, control }) => field(t(name), control)),
      ),
      kinds,
    ],
    confirm: t("save"),
    extraButtons: isNew
      ? []
      : [button(t("delete"), () => confirmDeletion(workspace, entry, dialog))],
    async submit() {
      if (!unit.node) return [createProblem("chooseUnit", "nodeId")];
      const totals = Object.fromEntries(
        numbers.map(({ name, control }) => [name, Number(control.value)]),
      );
      const activity = {
        externalId,
        nodeId: unit.node.id,
        kind: kind.value,
        occurredOn: day.value,
        ...totals,
      };
      return finishWrite(
        workspace,
        dialog,
        await recordActivity(workspace, source, activity),
        t("activitySaved"),
      );
    },
  });
  if (node) kind.focus();
  // The dialog works without the suggestions.
  const used = await fetchKinds(workspace, entry.occurredOn).catch(() => []);
  kinds.append(...used.map((value) => h("option", { value })));
}

/** @type {(workspace: Workspace, entry: Entry, opener: Dialog) => void} */
function confirmDeletion(workspace, entry, opener) {
  const dialog = new Dialog({
    title: t("deleteEntry", { kind: formatKind(entry.kind), day: formatDay(entry.occurredOn) }),
    body: [h("p", {}, t("deleteEntryText"))],
    confirm: t("delete"),
    isDangerous: true,
    async submit() {
      const problems = finishWrite(
        workspace,
        dialog,
        await deleteActivity(workspace, entry),
        t("activityDeleted"),
      );
      return problems ?? opener.close();
    },
  });
}

/**
 * The kinds in the user's scope in the year that ends with this day, the most used first.
 * @type {(workspace: Workspace, day: string) => Promise<string[]>}
 */
async function fetchKinds(workspace, day) {
  const data = await workspace.read(KINDS, { from: getSameDayLastYear(day), to: day });
  const used = data?.root?.activity?.byKind.filter(({ kind }) => kind !== NOTHING_TO_REPORT) ?? [];
  used.sort((one, other) => other.totals.count - one.totals.count);
  return used.slice(0, MAX_SUGGESTED_KINDS).map(({ kind }) => kind);
}
