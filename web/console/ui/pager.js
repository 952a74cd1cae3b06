// Going through a list of the API one page at a time.

import { ApiError } from "../api/error.js";
import { t } from "../i18n.js";
import { button, h } from "./elements.js";

/** The server gives these for a cursor that a change to the tree or to the grants has made void. */
const CURSOR_ERRORS = ["STALE", "RESYNC_REQUIRED"];

export class Pager {
  #state;
  #refresh;

  /**
   * @param {import("../state.js").Paging} state
   * @param {() => unknown} refresh
   */
  constructor(state, refresh) {
    this.#state = state;
    this.#refresh = refresh;
  }

  /** From 0. */
  get index() {
    return this.#state.cursors.length;
  }

  /**
   * Loads the current page, or the first if the filter is new or the cursor is void.
   * @template Page
   * @param {unknown} filter
   * @param {(after: string | null) => Promise<Page>} fetchPage
   */
  async load(filter, fetchPage) {
    const state = this.#state;
    if (state.filter !== (state.filter = JSON.stringify(filter))) state.cursors = [];
    try {
      return await fetchPage(state.cursors.at(-1) ?? null);
    } catch (error) {
      if (!(error instanceof ApiError && CURSOR_ERRORS.includes(error.code))) throw error;
      state.cursors = [];
      return fetchPage(null);
    }
  }

  /**
   * @param {{ hasNextPage: boolean, endCursor: string | null }} pageInfo
   * @param {[import("../i18n.js").MessageKey, import("../i18n.js").MessageKey]} labels Back and on.
   */
  render({ hasNextPage, endCursor }, [back, on]) {
    const { cursors, filter } = this.#state;
    /** @param {string[]} target */
    const goTo = (target) => () => {
      if (filter === this.#state.filter) this.#state.cursors = target;
      return this.#refresh();
    };
    return h(
      "div",
      { class: "buttons" },
      cursors.length > 0 && button(t(back), goTo(cursors.slice(0, -1))),
      hasNextPage && endCursor && button(t(on), goTo([...cursors, endCursor])),
    );
  }
}
