// Signing in at the server's OpenID provider: the authorization code flow, with PKCE.

import { decodeClaims, setToken } from "./token.js";

/**
 * @typedef {object} Provider
 * @property {string} authorizationEndpoint
 * @property {string} tokenEndpoint
 * @property {string} clientId
 * @property {string} audience
 * @property {string} [audienceClaim] `aud` if left out.
 * @property {string} [audienceParameter] `audience` if left out.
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
  const { audienceParameter = "audience" } = provider;
  const parameters = {
    response_type: "code",
    client_id: provider.clientId,
    redirect_uri: getRedirectUri(),
    scope: provider.scope,
    ...(audienceParameter !== "none" && { [audienceParameter]: provider.audience }),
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
 * @returns {Promise<void>} Once the token is stored.
 */
export function signInWithPopup() {
  const channelName = randomString();
  const channel = new BroadcastChannel(channelName);
  open(getRedirectUri() + POPUP_HASH_PREFIX + channelName, "_blank", "popup,width=520,height=680");
  return new Promise((resolve) => {
    channel.addEventListener("message", ({ data }) => {
      channel.close();
      setToken(data.token, data.refreshToken);
      resolve();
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
    const tokens = await requestTokens(provider, {
      grant_type: "authorization_code",
      redirect_uri: getRedirectUri(),
      code,
      code_verifier: pending.verifier,
    });
    setToken(tokens.token, tokens.refreshToken);
    if (pending.channelName) {
      new BroadcastChannel(pending.channelName).postMessage(tokens);
      close();
    }
    return null;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/** The provider has answered, and gives no token. */
export class RefusedByProvider extends Error {}

/**
 * @param {Provider} provider
 * @param {Record<string, string>} grant The parameters of a code or of a refresh token.
 * @returns {Promise<{ token: string, refreshToken: string | null }>} The token is the access token,
 *   unless only the ID token is for the server's audience.
 */
export async function requestTokens(provider, grant) {
  const body = new URLSearchParams({ client_id: provider.clientId, ...grant });
  const response = await fetch(provider.tokenEndpoint, { method: "POST", body });
  const tokens = await response.json();
  if (!tokens.access_token) {
    const Failure = response.status < 500 ? RefusedByProvider : Error;
    throw new Failure(tokens.error_description ?? tokens.error ?? `HTTP ${response.status}`);
  }
  /** @param {string} token */
  const hasServerAudience = (token) =>
    [decodeClaims(token ?? "")[provider.audienceClaim ?? "aud"]].flat().includes(provider.audience);
  return {
    token: [tokens.access_token, tokens.id_token].find(hasServerAudience) ?? tokens.access_token,
    refreshToken: tokens.refresh_token ?? null,
  };
}

function randomString() {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/** @param {Uint8Array} bytes */
function base64url(bytes) {
  const base64 = btoa(String.fromCharCode(...bytes));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
