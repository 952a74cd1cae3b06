// The part of the tree that is open, loaded a branch at a time.

/**
 * @typedef {object} Item
 * @property {string} id
 * @property {string | null} parentId
 * @property {string} path
 * @property {string} displayName
 * @property {string} status
 * @property {string} effectiveStatus
 * @property {string | null} bufdirUnitId
 * @property {number} childCount
 * @property {boolean} inScope
 *
 * @typedef {object} Row
 * @property {Item} item
 * @property {number} level From 1.
 * @property {number} place Among its siblings, from 1.
 * @property {number} siblings
 * @property {number} unlisted On the last row of a very wide branch, how many were not loaded.
 */

const ITEM = "id parentId path displayName status effectiveStatus bufdirUnitId childCount inScope";
const WIDEST = 3000;
const BRANCHES_IN_A_QUERY = 60;

export class Branches {
  /** @type {Item | null} */
  root = null;
  /** False before the organization existed. */
  exists = true;
  /** @type {Set<string>} */
  open = new Set();
  /** @type {Map<string, { revision: number, items: Item[] }>} Each as it was last read. */
  #children = new Map();
  /** @type {Item[]} From the root down to the node that must be shown. */
  #way = [];
  #revision = -1;
  #read;

  /** @param {(fields: string) => Promise<any>} read */
  constructor(read) {
    this.#read = read;
  }

  /**
   * Brings the open branches up to date.
   * @param {string} nodeId A node to keep among the rows, if any.
   * @param {boolean} reveals Whether to open the way to it.
   */
  async refresh(nodeId, reveals) {
    const wanted = nodeId && `wanted: orgNode(id: "${nodeId}") { ${ITEM} ancestors { ${ITEM} } }`;
    const data = await this.#read(`revision root { ${ITEM} } ${wanted}`);
    const isFirst = !this.root;
    const before = this.#way.at(-1);
    this.exists = data !== null;
    this.root = data?.root ?? null;
    this.#way = data?.wanted ? [...data.wanted.ancestors, data.wanted] : [];
    if (reveals || before?.path !== this.#way.at(-1)?.path) {
      this.#way.slice(0, -1).forEach(({ id }) => this.open.add(id));
    }
    if (isFirst && this.root) this.open.add(this.root.id);
    this.#revision = data?.revision ?? 0;
    await this.#load([...this.open]);

    // Someone with one region starts at it, not at the breadcrumbs above it.
    for (let item = this.root; isFirst && item && !item.inScope && item.childCount === 1;) {
      item = this.#children.get(item.id)?.items[0] ?? null;
      if (item) await this.expand([item.id]);
    }
  }

  /** @param {string[]} ids */
  async expand(ids) {
    await this.#load(ids);
    ids.forEach((id) => this.open.add(id));
    // A refresh that came meanwhile has passed these by.
    await this.#load(ids);
  }

  /** @returns {Row[]} From the top down. */
  rows() {
    /** @type {Row[]} */
    const rows = [];
    const listed = new Set();
    /** @type {(items: Item[], level: number, siblings: number) => void} */
    const add = (items, level, siblings) =>
      items.forEach((item, at) => {
        // Branches that were read a moment apart may both hold a node that has just moved.
        if (listed.has(item.id)) return;
        listed.add(item.id);
        const unlisted =
          at === items.length - 1 && items.length >= WIDEST ? siblings - items.length : 0;
        rows.push({ item, level, place: at + 1, siblings, unlisted });
        if (!this.open.has(item.id)) return;
        const children = this.#childrenOf(item);
        add(children, level + 1, Math.max(item.childCount, children.length));
      });
    add(this.root ? [this.root] : [], 1, 1);
    return rows;
  }

  /** @param {Item} parent */
  #childrenOf(parent) {
    const children = this.#children.get(parent.id)?.items ?? [];
    const onTheWay = this.#way.find((item) => item.parentId === parent.id);
    const isCutOff = children.length >= WIDEST && !children.some(({ id }) => id === onTheWay?.id);
    return onTheWay && isCutOff ? [...children, onTheWay] : children;
  }

  /** @param {string[]} wanted Those that are up to date are not read again. */
  async #load(wanted) {
    const ids = wanted.filter((id) => this.#children.get(id)?.revision !== this.#revision);
    for (let start = 0; start < ids.length; start += BRANCHES_IN_A_QUERY) {
      const some = ids.slice(start, start + BRANCHES_IN_A_QUERY);
      const branch = `subtree(levels: 1, first: ${WIDEST + 1}) { nodes { ${ITEM} } }`;
      const revision = this.#revision;
      const data = await this.#read(
        some.map((id, at) => `b${at}: orgNode(id: "${id}") { ${branch} }`).join(" "),
      );
      some.forEach((id, at) =>
        this.#children.set(id, { revision, items: data?.[`b${at}`]?.subtree.nodes.slice(1) ?? [] }),
      );
    }
  }
}
