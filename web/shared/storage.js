// A text that is kept for as long as the tab is open.

export class TabValue {
  /** Also kept in memory, because the browser may deny access to storage. */
  #value;
  #key;

  /** @param {string} key */
  constructor(key) {
    this.#key = key;
    this.#value = withStorage((storage) => storage.getItem(key)) ?? null;
  }

  get() {
    return this.#value;
  }

  /** @param {string | null} value */
  set(value) {
    this.#value = value;
    withStorage((storage) =>
      value ? storage.setItem(this.#key, value) : storage.removeItem(this.#key),
    );
  }
}

/**
 * Reads a secret from `#NAME=…`, which browsers never send to a server, and removes it from the
 * address bar and the history entry.
 * @param {string} name
 */
export function takeFromFragment(name) {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const value = fragment.get(name);
  if (value === null) return null;
  fragment.delete(name);
  const url = new URL(location.href);
  url.hash = fragment.toString();
  history.replaceState(history.state, "", url);
  return value;
}

/**
 * @template T
 * @param {(storage: Storage) => T} use
 * @returns {T | undefined} Undefined if the browser denies access to storage.
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
