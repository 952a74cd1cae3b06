// The caller's bearer token. It arrives in a link's fragment, which browsers never send to a
// server, and is kept for as long as the tab is open.

const STORAGE_KEY = "orgtree.token";

/** Also kept in memory, because the browser may deny access to storage. */
let currentToken = withStorage((storage) => storage.getItem(STORAGE_KEY)) ?? null;

export function getToken() {
  return currentToken;
}

/** @param {string | null} token Null signs out. */
export function setToken(token) {
  currentToken = token;
  withStorage((storage) =>
    token ? storage.setItem(STORAGE_KEY, token) : storage.removeItem(STORAGE_KEY),
  );
}

/**
 * Stores the token from `#token=…`, and removes it from the address bar and the history entry.
 * @returns {boolean} Whether the address held a token.
 */
export function takeTokenFromUrl() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const token = fragment.get("token");
  if (token === null) return false;
  fragment.delete("token");
  const url = new URL(location.href);
  url.hash = fragment.toString();
  history.replaceState(history.state, "", url);
  setToken(extractToken(token));
  return true;
}

/**
 * Finds the token in what people paste: the token itself, a header or a whole link.
 * @param {string} text
 */
export function extractToken(text) {
  return /eyJ[\w-]*\.[\w-]+\.[\w-]*/.exec(text)?.[0] ?? null;
}

/**
 * Only for choosing an error message: the server decides whether a token is valid.
 * @param {string} token
 */
export function hasExpired(token) {
  return decodeClaims(token).exp * 1000 <= Date.now();
}

/**
 * Does not verify the signature. Returns `{}` for anything but a JWT.
 * @param {string} token
 * @returns {Record<string, any>}
 */
export function decodeClaims(token) {
  try {
    const claims = (token.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/");
    return JSON.parse(atob(claims)) ?? {};
  } catch {
    return {};
  }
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
