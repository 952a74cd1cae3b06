// Signing in at the server's OpenID provider: the authorization code flow, with PKCE.

import { decodeClaims, setToken } from "./token.js";

/**
 * @typedef {object} Provider
 * @property {string} authorizationEndpoint
 * @property {string} tokenEndpoint
 * @property {string} clientId
 * @property {string} audience
 * @property {string} scope
 *
 * @typedef {{ state: string, verifier: string, hash: string, channelName?: string }} PendingSignIn
 */

const STORAGE_KEY = "orgtree.sign-in";
const POPUP_HASH_PREFIX = "#sign-in=";

const getRedirectUri = () => location.origin + location.pathname;

/** @returns {Promise<Provider | null>} Null if the server has none, or cannot say. */
export async function fetchProvider() {
  const response = await fetch("/auth/config").catch(() => null);
  return response?.ok ? (await response.json()).oidc : null;
}

/**
 * Redirects to the provider's sign-in page.
 * @param {Provider} provider
 * @param {string} [channelName] The channel on which another window waits for the token.
 */
export async function signIn(provider, channelName) {
  if (!isSecureContext) throw new Error("This page must be served over https to sign in.");
  /** @type {PendingSignIn} */
  const pending = {
    state: randomString(),
    verifier: randomString(),
    hash: location.hash,
    channelName,
  };
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(pending));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(pending.verifier));
  const url = new URL(provider.authorizationEndpoint);
  const parameters = {
    response_type: "code",
    client_id: provider.clientId,
    redirect_uri: getRedirectUri(),
    scope: provider.scope,
    audience: provider.audience,
    state: pending.state,
    code_challenge: base64url(new Uint8Array(digest)),
    code_challenge_method: "S256",
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  // A popup with no opener may close itself only if its history has a single entry.
  if (channelName) location.replace(url);
  else location.assign(url);
}

/**
 * Uses a popup, so that this window keeps its unsaved input.
 * @returns {Promise<string>} The token.
 */
export function signInWithPopup() {
  const channelName = randomString();
  const channel = new BroadcastChannel(channelName);
  open(getRedirectUri() + POPUP_HASH_PREFIX + channelName, "_blank", "popup,width=520,height=680");
  return new Promise((resolve) => {
    channel.addEventListener("message", ({ data }) => {
      channel.close();
      resolve(data);
    });
  });
}

/**
 * Continues a sign-in, if this page load is the provider's redirect or a newly opened popup.
 * @returns {Promise<string | null>} An error message, if it failed.
 */
export async function resumeSignIn() {
  const callback = new URLSearchParams(location.search);
  const isPopup = location.hash.startsWith(POPUP_HASH_PREFIX);
  if (!isPopup && !callback.has("state")) return null;
  const provider = await fetchProvider();
  if (provider && isPopup) {
    await signIn(provider, location.hash.slice(POPUP_HASH_PREFIX.length));
    return new Promise(() => {});
  }

  /** @type {PendingSignIn | null} */
  const pending = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
  sessionStorage.removeItem(STORAGE_KEY);
  history.replaceState(
    null,
    "",
    getRedirectUri() + (pending && !pending.channelName ? pending.hash : ""),
  );
  if (!provider || !pending || pending.state !== callback.get("state")) {
    return "This sign-in was not started here.";
  }
  const code = callback.get("code");
  if (!code)
    return callback.get("error_description") ?? callback.get("error") ?? "No code came back.";
  try {
    const token = await exchangeCode(provider, code, pending.verifier);
    setToken(token);
    if (pending.channelName) {
      new BroadcastChannel(pending.channelName).postMessage(token);
      close();
    }
    return null;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/**
 * @param {Provider} provider
 * @param {string} code
 * @param {string} verifier
 * @returns {Promise<string>} The access token, unless only the ID token is for the server's audience.
 */
async function exchangeCode(provider, code, verifier) {
  const body = new URLSearchParams({
    grant_type: "authorization_code",
    client_id: provider.clientId,
    redirect_uri: getRedirectUri(),
    code,
    code_verifier: verifier,
  });
  const tokens = await (await fetch(provider.tokenEndpoint, { method: "POST", body })).json();
  if (!tokens.access_token) throw new Error(tokens.error_description ?? tokens.error);
  /** @param {string} token */
  const hasServerAudience = (token) =>
    [decodeClaims(token ?? "").aud].flat().includes(provider.audience);
  return [tokens.access_token, tokens.id_token].find(hasServerAudience) ?? tokens.access_token;
}

function randomString() {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/** @param {Uint8Array} bytes */
function base64url(bytes) {
  const base64 = btoa(String.fromCharCode(...bytes));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
