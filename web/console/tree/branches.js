// The expanded part of the tree, loaded a branch at a time.

import { gql } from "../api/graphql.js";
import { sortSiblings } from "../nodes/labels.js";

/**
 * @typedef {import("#graphql").TreeItemFragment} Item
 *
 * @typedef {object} Row
 * @property {Item} item
 * @property {number} level From 1.
 * @property {number} position Among its siblings, from 1.
 * @property {number} siblingCount
 * @property {number} unloadedCount On the last row of a truncated branch, how many were not loaded.
 */

const MAX_CHILDREN = 3000;
/** That many full branches stay within a response's 1,000,000 values. */
const MAX_BRANCHES_PER_QUERY = 25;

gql(`fragment TreeItem on OrgNode {
  id parentId path displayName sortOrder status effectiveStatus bufdirUnitId childCount inScope
}`);

const TREE_TOP = gql(`query TreeTop($organizationId: ID!, $target: ID, $hasTarget: Boolean!) {
  organization(id: $organizationId) {
    revision
    root { ...TreeItem }
    target: orgNode(id: $target) @include(if: $hasTarget) { ...TreeItem ancestors { ...TreeItem } }
  }
}`);

const BRANCHES = gql(`query Branches($organizationId: ID!, $ids: [ID!]!, $first: Int!) {
  organization(id: $organizationId) {
    root {
      subtree(filter: { ids: $ids }) {
        nodes { id subtree(levels: 1, first: $first) { nodes { ...TreeItem } } }
      }
    }
  }
}`);

export class Branches {
  /** @type {Item | null} */
  root = null;
  /** False before the organization existed. */
  exists = true;
  /** @type {Map<string, { revision: number, items: Item[] }>} Cached by parent id. */
  #children = new Map();
  /** @type {Item[]} From the root down to the node that must be shown. */
  #targetPath = [];
  #revision = -1;
  #workspace;
  #day;

  /**
   * @param {import("../workspace.js").Workspace} workspace
   * @param {string} day
   */
  constructor(workspace, day) {
    this.#workspace = workspace;
    this.#day = day;
    this.expandedIds = workspace.state.tree.expandedIds;
  }

  /**
   * Brings the expanded branches up to date.
   * @param {string} nodeId A node to keep among the rows, if any.
   * @param {boolean} expandAncestors Whether to expand that node's ancestors.
   */
  async refresh(nodeId, expandAncestors) {
    const variables = { target: nodeId, hasTarget: nodeId !== "" };
    const data = await this.#workspace.read(TREE_TOP, variables, this.#day);
    const isFirstLoad = !this.root;
    const previousTarget = this.#targetPath.at(-1);
    this.exists = data !== null;
    this.root = data?.root ?? null;
    this.#targetPath = data?.target ? [...data.target.ancestors, data.target] : [];
    if (expandAncestors || previousTarget?.path !== this.#targetPath.at(-1)?.path) {
      this.#targetPath.slice(0, -1).forEach(({ id }) => this.expandedIds.add(id));
    }
    if (isFirstLoad && this.root) this.expandedIds.add(this.root.id);
    this.#revision = data?.revision ?? 0;
    await this.#load([...this.expandedIds]);

    // For a user with one region, expand the out-of-scope ancestors down to that region.
    for (let item = this.root; isFirstLoad && item && !item.inScope && item.childCount === 1;) {
      item = this.#children.get(item.id)?.items[0] ?? null;
      if (item) await this.expand([item.id]);
    }
  }

  /** @param {string[]} ids */
  async expand(ids) {
    await this.#load(ids);
    ids.forEach((id) => this.expandedIds.add(id));
    // A refresh during the first load skipped these branches, as they were not yet expanded.
    await this.#load(ids);
  }

  /** @returns {Row[]} From the top down. */
  rows() {
    /** @type {Row[]} */
    const rows = [];
    const listed = new Set();
    /** @type {(items: Item[], level: number, siblingCount: number) => void} */
    const add = (items, level, siblingCount) =>
      items.forEach((item, index) => {
        // Branches that were read a moment apart may both hold a node that has just moved.
        if (listed.has(item.id)) return;
        listed.add(item.id);
        const unloadedCount =
          index === items.length - 1 && items.length >= MAX_CHILDREN
            ? siblingCount - items.length
            : 0;
        rows.push({ item, level, position: index + 1, siblingCount, unloadedCount });
        if (!this.expandedIds.has(item.id)) return;
        const children = this.#getChildren(item);
        add(children, level + 1, Math.max(item.childCount, children.length));
      });
    add(this.root ? [this.root] : [], 1, 1);
    return rows;
  }

  /** @param {Item} parent */
  #getChildren(parent) {
    const children = this.#children.get(parent.id)?.items ?? [];
    const childOnPath = this.#targetPath.find((item) => item.parentId === parent.id);
    const isTruncated =
      children.length >= MAX_CHILDREN && !children.some(({ id }) => id === childOnPath?.id);
    return childOnPath && isTruncated ? [...children, childOnPath] : children;
  }

  /** @param {string[]} branchIds Those that are up to date are not read again. */
  async #load(branchIds) {
    const ids = branchIds.filter((id) => this.#children.get(id)?.revision !== this.#revision);
    for (let start = 0; start < ids.length; start += MAX_BRANCHES_PER_QUERY) {
      const batch = ids.slice(start, start + MAX_BRANCHES_PER_QUERY);
      const revision = this.#revision;
      const variables = { ids: batch, first: MAX_CHILDREN + 1 };
      const data = await this.#workspace.read(BRANCHES, variables, this.#day);
      for (const id of batch) {
        const branch = data?.root?.subtree.nodes.find((node) => node.id === id);
        const children = branch?.subtree.nodes.slice(1) ?? [];
        const items = sortSiblings(children, this.#workspace.organization.locale);
        this.#children.set(id, { revision, items });
      }
    }
  }
}
