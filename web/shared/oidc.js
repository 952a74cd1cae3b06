// Signing in at the server's OpenID provider: the authorization code flow, with PKCE.

import { claimsOf, keepToken } from "./token.js";

/**
 * @typedef {object} Provider
 * @property {string} authorizationEndpoint
 * @property {string} tokenEndpoint
 * @property {string} clientId
 * @property {string} audience
 * @property {string} scope
 *
 * @typedef {{ state: string, verifier: string, hash: string, relay?: string }} Attempt
 */

const KEY = "orgtree.sign-in";
const RELAY = "#sign-in=";

const returnAddress = () => location.origin + location.pathname;

/** @returns {Promise<Provider | null>} Null if the server has none, or cannot say. */
export async function findProvider() {
  const response = await fetch("/auth/config").catch(() => null);
  return response?.ok ? (await response.json()).oidc : null;
}

/**
 * Leaves the page for the provider's.
 * @param {Provider} provider
 * @param {string} [relay] The channel on which another window waits for the token.
 */
export async function signIn(provider, relay) {
  if (!isSecureContext) throw new Error("This page must be served over https to sign in.");
  /** @type {Attempt} */
  const attempt = { state: random(), verifier: random(), hash: location.hash, relay };
  sessionStorage.setItem(KEY, JSON.stringify(attempt));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier));
  const address = new URL(provider.authorizationEndpoint);
  const parameters = {
    response_type: "code",
    client_id: provider.clientId,
    redirect_uri: returnAddress(),
    scope: provider.scope,
    audience: provider.audience,
    state: attempt.state,
    code_challenge: base64url(new Uint8Array(digest)),
    code_challenge_method: "S256",
  };
  for (const [name, value] of Object.entries(parameters)) address.searchParams.set(name, value);
  // A window with one entry in its history may close itself, though its opener is cut off.
  if (relay) location.replace(address);
  else location.assign(address);
}

/**
 * Signs in through another window, so that this one keeps what was typed.
 * @returns {Promise<string>} The token.
 */
export function signInBeside() {
  const relay = random();
  const channel = new BroadcastChannel(relay);
  open(returnAddress() + RELAY + relay, "_blank", "popup,width=520,height=680");
  return new Promise((resolve) => {
    channel.addEventListener("message", ({ data }) => {
      channel.close();
      resolve(data);
    });
  });
}

/**
 * Goes on with a sign-in that this load of the page is a step of, if it is one.
 * @returns {Promise<string | null>} Why it failed.
 */
export async function resumeSignIn() {
  const answer = new URLSearchParams(location.search);
  const isRelay = location.hash.startsWith(RELAY);
  if (!isRelay && !answer.has("state")) return null;
  const provider = await findProvider();
  if (provider && isRelay) {
    await signIn(provider, location.hash.slice(RELAY.length));
    return new Promise(() => {});
  }

  /** @type {Attempt | null} */
  const attempt = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
  sessionStorage.removeItem(KEY);
  history.replaceState(null, "", returnAddress() + (attempt && !attempt.relay ? attempt.hash : ""));
  if (!provider || !attempt || attempt.state !== answer.get("state")) {
    return "This sign-in was not started here.";
  }
  const code = answer.get("code");
  if (!code) return answer.get("error_description") ?? answer.get("error") ?? "No code came back.";
  try {
    const token = await redeem(provider, code, attempt.verifier);
    keepToken(token);
    if (attempt.relay) {
      new BroadcastChannel(attempt.relay).postMessage(token);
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
async function redeem(provider, code, verifier) {
  const body = new URLSearchParams({
    grant_type: "authorization_code",
    client_id: provider.clientId,
    redirect_uri: returnAddress(),
    code,
    code_verifier: verifier,
  });
  const answer = await (await fetch(provider.tokenEndpoint, { method: "POST", body })).json();
  if (!answer.access_token) throw new Error(answer.error_description ?? answer.error);
  /** @param {string} token */
  const isForUs = (token) => [claimsOf(token ?? "").aud].flat().includes(provider.audience);
  return [answer.access_token, answer.id_token].find(isForUs) ?? answer.access_token;
}

function random() {
  return base64url(crypto.getRandomValues(new Uint8Array(32)));
}

/** @param {Uint8Array} bytes */
function base64url(bytes) {
  const base64 = btoa(String.fromCharCode(...bytes));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
