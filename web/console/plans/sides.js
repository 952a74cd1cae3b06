// The part of the tree that some changes touch, before them and after them.

/**
 * @import { PlaceFragment as Place, TreeChangesFragment } from "#graphql"
 * @typedef {TreeChangesFragment["treeDiff"][number]} Diff
 * @typedef {{ id: string, place: Place, diff?: Diff, children: Branch[] }} Branch Without a diff, the
 *   node is only there to show where others are.
 */

/**
 * The nodes that the changed ones are under, before or after, and that are not changed themselves.
 * @param {Diff[]} diffs
 */
export function listContextIds(diffs) {
  const changed = new Set(diffs.map(({ nodeId }) => nodeId));
  const paths = diffs.flatMap(({ before, after }) => [before?.path, after?.path]);
  const ids = new Set(paths.flatMap((path) => path?.match(/[\da-f-]{36}/g) ?? []));
  return [...ids].filter((id) => !changed.has(id));
}

/**
 * @param {"before" | "after"} side
 * @param {Diff[]} diffs
 * @param {(Place & { id: string })[]} context The nodes of `listContextIds`.
 * @returns {Branch[]} The top ones.
 */
export function buildSide(side, diffs, context) {
  /** @type {Map<string | null, Branch>} */
  const branches = new Map(
    context.map((place) => [place.id, { id: place.id, place, children: [] }]),
  );
  for (const diff of diffs) {
    const [id, place] = [diff.nodeId, diff[side]];
    if (place) branches.set(id, { id, place, diff, children: [] });
  }
  /** @type {Branch[]} */
  const tops = [];
  for (const branch of branches.values())
    (branches.get(branch.place.parentId)?.children ?? tops).push(branch);
  return tops;
}
