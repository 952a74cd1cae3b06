// The playground's entry point: signs in, builds examples for the caller, and opens an editor.

import { byId } from "../shared/dom.js";
import { isUnauthenticated, sendOperation } from "../shared/graphql.js";
import { fetchProvider, resumeSignIn, signIn, signInWithPopup } from "../shared/oidc.js";
import { getRenewalFailure } from "../shared/renewal.js";
import { subscribe } from "../shared/subscribe.js";
import { extractToken, getToken, hasExpired, setToken, takeTokenFromUrl } from "../shared/token.js";
import { openEditor } from "./editor.js";
import { buildExamples } from "./examples.js";
import { openGraphiQL } from "./graphiql.js";
import { fetchSample } from "./sample.js";

const SCREENS = /** @type {const} */ (["loading", "sign-in", "startup-error", "workspace"]);

const workspace = byId("workspace", HTMLElement);
const tokenField = byId("token", HTMLInputElement);
const providerButton = byId("provider", HTMLButtonElement);
const signOutButton = byId("sign-out", HTMLButtonElement);

/**
 * The editor stays open behind the sign-in form when a token expires, so that nothing typed is
 * lost.
 * @type {{ owner: string, close: () => void } | null}
 */
let editor = null;

/** Starts are queued, so that a second link or click cannot open a second editor. */
let startQueue = Promise.resolve();

/** @type {import("../shared/oidc.js").Provider | null} */
let provider = null;

/** @param {string} [problem] The message to show if there is no token. */
function start(problem = "") {
  startQueue = startQueue
    .then(() => openPlayground(problem))
    .catch((error) => showStartupError(String(error)));
}

/** @param {string} problem */
async function openPlayground(problem) {
  provider ??= await fetchProvider();
  if (!getToken()) return showSignIn(problem);
  showScreen("loading");
  const { sample, result } = await fetchSample();
  if (isUnauthenticated(result)) return handleRejectedToken(result);
  if (!sample) return showStartupError(result.errors?.[0]?.message ?? "The server sent no data.");

  const { user, organization } = sample;
  const owner = `${user.id}:${organization?.id ?? ""}`;
  if (editor?.owner === owner) {
    showScreen("workspace");
  } else {
    closeEditor();
    const editorOptions = {
      examples: buildExamples(sample),
      run: runOperation,
      subscribe: subscribeToOperation,
      showContainer: () => showScreen("workspace"),
    };
    const close = await openGraphiQL(workspace, editorOptions, owner).catch((error) => {
      console.warn("Using the built-in editor.", error);
      return openEditor(workspace, editorOptions);
    });
    editor = { owner, close };
  }
  const organizationName = organization?.name ?? "no organization";
  byId("caller", HTMLElement).textContent = `${user.name ?? user.subject} · ${organizationName}`;
}

/** @type {typeof sendOperation} */
async function runOperation(operation, options) {
  const result = await sendOperation(operation, options);
  checkForRejectedToken(result, options?.headers);
  return result;
}

/** @type {typeof subscribe} */
function subscribeToOperation(operation, sink, options) {
  let token = getToken();
  function open() {
    // It may have been renewed for this request.
    token = getToken();
    sink.open?.();
  }
  /** @type {typeof sink.next} */
  function next(result) {
    // A rejection of a token that has since been replaced must not sign the user out.
    if (token === getToken()) checkForRejectedToken(result, options?.headers);
    sink.next(result);
  }
  return subscribe(operation, { ...sink, open, next }, options);
}

/**
 * @param {import("../shared/graphql.js").GraphqlResult} result
 * @param {Record<string, string>} [headers] Headers that the user typed into the editor.
 */
function checkForRejectedToken(result, headers = {}) {
  const names = Object.keys(headers);
  const hasOwnToken = names.some((name) => name.toLowerCase() === "authorization");
  if (isUnauthenticated(result) && !hasOwnToken) handleRejectedToken(result);
}

function closeEditor() {
  editor?.close();
  editor = null;
}

/** @param {import("../shared/graphql.js").GraphqlResult} result */
function handleRejectedToken(result) {
  const [token, renewalFailure] = [getToken(), getRenewalFailure()];
  if (!token) return;
  setToken(null);
  const problem = hasExpired(token)
    ? "The token has expired. Get a new one to go on."
    : `The server did not accept the token. ${result.errors?.[0]?.message}`;
  showSignIn(renewalFailure ? `${problem} It could not be renewed: ${renewalFailure}` : problem);
}

/** @param {string} problem */
function showSignIn(problem) {
  showScreen("sign-in");
  byId("caller", HTMLElement).textContent = "";
  byId("sign-in-problem", HTMLElement).textContent = problem;
  providerButton.hidden = !provider;
  byId("use-token", HTMLElement).classList.toggle("primary", !provider);
  (provider ? providerButton : tokenField).focus();
}

/** @param {string} problem */
function showStartupError(problem) {
  showScreen("startup-error");
  byId("startup-error-message", HTMLElement).textContent = problem;
}

/** @param {(typeof SCREENS)[number]} screen */
function showScreen(screen) {
  for (const id of SCREENS) byId(id, HTMLElement).hidden = id !== screen;
  signOutButton.hidden = screen === "loading" || screen === "sign-in";
}

byId("sign-in-form", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  const token = extractToken(tokenField.value);
  if (!token) {
    showSignIn("That is not a token. One starts with eyJ, and an API key with orgtree_key_.");
    return tokenField.focus();
  }
  tokenField.value = "";
  setToken(token);
  start();
});
providerButton.addEventListener("click", async () => {
  if (editor) {
    await signInWithPopup();
    start();
  } else if (provider) {
    await signIn(provider).catch((error) => showSignIn(`Signing in failed: ${error.message}`));
  }
});
signOutButton.addEventListener("click", () => {
  setToken(null);
  closeEditor();
  start();
});
byId("retry", HTMLButtonElement).addEventListener("click", () => start());
addEventListener("hashchange", () => takeTokenFromUrl() && start());

takeTokenFromUrl();
const cause = await resumeSignIn();
start(cause ? `Signing in failed: ${cause}` : "");
