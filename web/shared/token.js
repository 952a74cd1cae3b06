// The caller's bearer token, and the refresh token that can renew it.

import { TabValue, takeFromFragment } from "./storage.js";

const token = new TabValue("orgtree.token");
const refreshToken = new TabValue("orgtree.refresh-token");

export const getToken = () => token.get();

export const getRefreshToken = () => refreshToken.get();

/**
 * @param {string | null} bearer Null signs out.
 * @param {string | null} [refresh]
 */
export function setToken(bearer, refresh = null) {
  token.set(bearer);
  refreshToken.set(refresh);
}

/** @returns {boolean} Whether the address held `#token=…`. */
export function takeTokenFromUrl() {
  const found = takeFromFragment("token");
  if (found !== null) setToken(extractToken(found));
  return found !== null;
}

/**
 * Finds the token or the API key in what people paste: the token itself, a header or a whole link.
 * @param {string} text
 */
export function extractToken(text) {
  return /eyJ[\w-]*\.[\w-]+\.[\w-]*|orgtree_key_\w+/.exec(text)?.[0] ?? null;
}

/**
 * By the browser's clock, so only a hint: the server decides whether a token is valid.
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
