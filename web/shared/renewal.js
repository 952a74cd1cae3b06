// Renewing the token at the provider, with no new sign-in, where that has given a refresh token.

import { fetchProvider, RefusedByProvider, requestTokens } from "./oidc.js";
import { getRefreshToken, getToken, hasExpired, setToken } from "./token.js";

/** @type {Promise<void> | null} All requests share one, since a refresh token may work only once. */
let running = null;
/** @type {{ token: string | null, cause: string } | null} */
let lastFailure = null;

/** Why the current token could not be renewed, or "". */
export const getRenewalFailure = () => (lastFailure?.token === getToken() ? lastFailure.cause : "");

/**
 * Sends a request, and once more with a new token after HTTP 401, which means that nothing has run.
 * @template {{ status: number }} Answer
 * @param {(token: string | null) => Promise<Answer>} send
 */
export async function sendWithToken(send) {
  const hasEnded = hasExpired(getToken() ?? "");
  if (hasEnded) await renewToken(getToken());
  const token = getToken();
  const answer = await send(token);
  return answer.status === 401 && !hasEnded && (await renewToken(token))
    ? send(getToken())
    : answer;
}

/**
 * @param {string | null} old The token that no longer works.
 * @returns {Promise<boolean>} Whether there is now another of the same sign-in.
 */
export async function renewToken(old) {
  if (old === getToken()) await (running ??= refresh().finally(() => (running = null)));
  return old !== getToken() && getRefreshToken() !== null;
}

async function refresh() {
  const [token, refreshToken] = [getToken(), getRefreshToken()];
  const provider = refreshToken && (await fetchProvider());
  if (!provider) return;
  // The user may sign out, or in again, before the provider answers.
  const isStillCurrent = () => getToken() === token;
  try {
    const renewed = await requestTokens(provider, {
      grant_type: "refresh_token",
      refresh_token: refreshToken,
    });
    if (isStillCurrent()) setToken(renewed.token, renewed.refreshToken ?? refreshToken);
  } catch (error) {
    lastFailure = { token, cause: error instanceof Error ? error.message : String(error) };
    if (error instanceof RefusedByProvider && isStillCurrent()) setToken(token);
  }
}
