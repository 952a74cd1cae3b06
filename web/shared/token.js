// The caller's bearer token. It arrives in a link's fragment, which browsers never send to a
// server, and is kept for as long as the tab is open.

const STORAGE_KEY = "orgtree.token";

/** The only copy, where the browser refuses storage. */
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
 * Takes `#token=…` out of the address bar and this history entry, and keeps it.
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
 * Only for explaining a refusal: the server decides whether a token holds.
 * @param {string} token
 */
export function hasExpired(token) {
  return decodeClaims(token).exp * 1000 <= Date.now();
}

/**
 * Unverified, and empty for what is not a JWT.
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
 * @returns {T | undefined} Undefined where the browser refuses storage.
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
