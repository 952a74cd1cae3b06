// The playground's start: sign in, fit the examples to the caller, and open an editor.

import { byId } from "../shared/dom.js";
import { isUnauthenticated, send } from "../shared/graphql.js";
import { findProvider, resumeSignIn, signIn, signInBeside } from "../shared/oidc.js";
import { subscribe } from "../shared/subscribe.js";
import {
  adoptTokenFromAddress,
  currentToken,
  findToken,
  hasExpired,
  keepToken,
} from "../shared/token.js";
import { openEditor } from "./editor.js";
import { examplesFor } from "./examples.js";
import { openGraphiQL } from "./graphiql.js";
import { survey } from "./sample.js";

const SCREENS = /** @type {const} */ (["loading", "sign-in", "trouble", "workspace"]);

const workspace = byId("workspace", HTMLElement);
const tokenField = byId("token", HTMLInputElement);
const providerButton = byId("provider", HTMLButtonElement);
const signOut = byId("sign-out", HTMLButtonElement);

/**
 * It stays behind the sign-in form when a token expires, so that nothing typed is lost.
 * @type {{ owner: string, close: () => void } | null}
 */
let editor = null;

/** Starts take turns, so that a second link or click cannot open a second editor. */
let starting = Promise.resolve();

/** @type {import("../shared/oidc.js").Provider | null} */
let provider = null;

/** @param {string} [problem] What to say if there is no token. */
function start(problem = "") {
  starting = starting.then(() => open(problem)).catch((error) => showTrouble(String(error)));
}

/** @param {string} problem */
async function open(problem) {
  provider ??= await findProvider();
  if (!currentToken()) return askForToken(problem);
  show("loading");
  const { sample, answer } = await survey();
  if (isUnauthenticated(answer)) return tokenRefused();
  if (!sample) return showTrouble(answer.errors?.[0]?.message ?? "The server sent no data.");

  const { user, organization } = sample;
  const owner = `${user.id}:${organization?.id ?? ""}`;
  if (editor?.owner === owner) {
    show("workspace");
  } else {
    closeEditor();
    const setup = { examples: examplesFor(sample), run, follow, reveal: () => show("workspace") };
    const close = await openGraphiQL(workspace, setup, owner).catch((error) => {
      console.warn("Using the built-in editor.", error);
      return openEditor(workspace, setup);
    });
    editor = { owner, close };
  }
  const where = organization?.name ?? "no organization";
  byId("caller", HTMLElement).textContent = `${user.name ?? user.subject} · ${where}`;
}

/** @type {typeof send} */
async function run(operation, options) {
  const answer = await send(operation, options);
  noticeRefusal(answer, options?.headers);
  return answer;
}

/** @type {typeof subscribe} */
function follow(operation, sink, options) {
  const token = currentToken();
  /** @type {typeof sink.next} */
  function next(answer) {
    // A stream can outlive its token's place in this tab.
    if (token === currentToken()) noticeRefusal(answer, options?.headers);
    sink.next(answer);
  }
  return subscribe(operation, { ...sink, next }, options);
}

/**
 * @param {import("../shared/graphql.js").Answer} answer
 * @param {Record<string, string>} [headers] Those that were typed into the editor.
 */
function noticeRefusal(answer, headers = {}) {
  const names = Object.keys(headers);
  const broughtOwnToken = names.some((name) => name.toLowerCase() === "authorization");
  if (isUnauthenticated(answer) && !broughtOwnToken) tokenRefused();
}

function closeEditor() {
  editor?.close();
  editor = null;
}

function tokenRefused() {
  const token = currentToken();
  if (!token) return;
  keepToken(null);
  askForToken(
    hasExpired(token)
      ? "The token has expired. Get a new one to go on."
      : "The server did not accept the token. It may be from another server or an earlier demo.",
  );
}

/** @param {string} problem */
function askForToken(problem) {
  show("sign-in");
  byId("caller", HTMLElement).textContent = "";
  byId("sign-in-problem", HTMLElement).textContent = problem;
  providerButton.hidden = !provider;
  byId("use-token", HTMLElement).classList.toggle("primary", !provider);
  (provider ? providerButton : tokenField).focus();
}

/** @param {string} problem */
function showTrouble(problem) {
  show("trouble");
  byId("trouble-problem", HTMLElement).textContent = problem;
}

/** @param {(typeof SCREENS)[number]} screen */
function show(screen) {
  for (const id of SCREENS) byId(id, HTMLElement).hidden = id !== screen;
  signOut.hidden = screen === "loading" || screen === "sign-in";
}

byId("sign-in-form", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  const token = findToken(tokenField.value);
  if (!token) {
    askForToken("That is not a token. One starts with eyJ and holds two dots.");
    return tokenField.focus();
  }
  tokenField.value = "";
  keepToken(token);
  start();
});
providerButton.addEventListener("click", async () => {
  if (editor) {
    keepToken(await signInBeside());
    start();
  } else if (provider) {
    await signIn(provider).catch((error) => askForToken(`Signing in failed: ${error.message}`));
  }
});
signOut.addEventListener("click", () => {
  keepToken(null);
  closeEditor();
  start();
});
byId("retry", HTMLButtonElement).addEventListener("click", () => start());
addEventListener("hashchange", () => adoptTokenFromAddress() && start());

adoptTokenFromAddress();
const cause = await resumeSignIn();
start(cause ? `Signing in failed: ${cause}` : "");
