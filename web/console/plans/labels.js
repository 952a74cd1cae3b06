// A plan's status, and its changes, in words.

import { formatTime, t, translateValue } from "../i18n.js";
import { fetchNames } from "../nodes/lookup.js";
import { linkTo } from "../route.js";
import { h } from "../ui/elements.js";

/**
 * @import { ChangeInput, PlanFieldsFragment } from "#graphql"
 * @import { Entry } from "../changes/change-set.js"
 */

/** @type {Record<string, string>} */
const BADGE_CLASSES = { SCHEDULED: "badge accent", FAILED: "badge warning" };

/** @param {{ id: string, title: string }} plan */
export function linkToPlan({ id, title }) {
  return h(
    "a",
    { href: linkTo({ page: "plans", node: "", asOf: "", params: { plan: id } }) },
    title,
  );
}

/** @param {PlanFieldsFragment} plan */
export function renderStatus({ status }) {
  return h("span", { class: BADGE_CLASSES[status] ?? "badge" }, translateValue(status));
}

/**
 * An applied plan shows none, since it may have been applied by hand before its time.
 * @param {PlanFieldsFragment} plan
 */
export function formatPlanTime({ status, applyAt }) {
  return applyAt && status !== "APPLIED" ? formatTime(applyAt) : "";
}

/**
 * An entry for each change. A unit has the name that it has today, or that the plan creates it with.
 * @param {import("../workspace.js").Workspace} workspace
 * @param {ChangeInput[]} changes
 * @returns {Promise<Entry[]>}
 */
export async function toEntries(workspace, changes) {
  const inputs = changes.flatMap((change) => Object.values(change));
  const ids = inputs.flatMap((input) => [
    input?.id,
    input?.parentId,
    input?.intoId,
    input?.affiliationId,
  ]);
  const names = await fetchNames(workspace, ids);
  for (const { create } of changes) {
    if (create?.id) names[create.id] ??= create.displayNameOverride ?? create.name;
  }
  /** @param {string | null | undefined} id */
  const nameOf = (id) => (id ? (names[id] ?? t("unknownUnit")) : t("topOfTree"));
  return changes.map((change) => ({
    changes: [change],
    label: toLabel(change, nameOf),
    reason: "",
  }));
}

/** @type {(change: ChangeInput, nameOf: (id?: string | null) => string) => Entry["label"]} */
function toLabel({ create, update, move, merge, archive, reorder, delete: deleted }, nameOf) {
  if (create) return ["createUnder", { name: create.name, parent: nameOf(create.parentId) }];
  if (move) return ["moveUnder", { name: nameOf(move.id), parent: nameOf(move.parentId) }];
  if (merge) return ["mergeWith", { name: nameOf(merge.id), successor: nameOf(merge.intoId) }];
  if (archive) return ["archiveTitle", { name: nameOf(archive.id) }];
  if (deleted) return ["deleteTitle", { name: nameOf(deleted.id) }];
  if (reorder) return ["reorderUnder", { name: nameOf(reorder.parentId) }];
  const { id, ...values } = update ?? {};
  const [name, fields] = [
    nameOf(id),
    Object.keys(values).filter((key) => key !== "expectedVersion"),
  ];
  if (fields.length === 1 && update?.name) return ["renameTo", { name, newName: update.name }];
  if (fields.length === 1 && update?.affiliationId)
    return ["affiliateWith", { name, other: nameOf(update.affiliationId) }];
  return ["editTitle", { name }];
}
