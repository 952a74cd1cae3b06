// The sign-in form: a page at first, and a dialog over the current page when a token expires.

import { fetchProvider, signIn, signInWithPopup } from "../shared/oidc.js";
import { extractToken, setToken } from "../shared/token.js";
import { createProblem } from "./api/error.js";
import { t } from "./i18n.js";
import { removeOnClose } from "./ui/dialog.js";
import { button, h } from "./ui/elements.js";
import { bind, field, input } from "./ui/fields.js";
import { Form } from "./ui/form.js";

/** Outlives the form, which a switch of language builds again. */
const draft = { token: "" };

/**
 * @param {object} options
 * @param {string} options.problem Why the user must sign in, or "".
 * @param {boolean} options.isDialog The page behind it may hold unsaved input, so it must not
 *   navigate.
 * @param {() => void} options.onToken
 */
export async function createSignInForm({ problem, isDialog, onToken }) {
  function finish() {
    draft.token = "";
    onToken();
  }
  const token = bind(input("token", "", { type: "password", required: "" }), draft, "token");
  const form = new Form(() => {
    const found = extractToken(token.value);
    if (!found) return [createProblem("notAToken", "token")];
    setToken(found);
    finish();
  });
  const provider = await fetchProvider();
  const signInWithProvider = async () =>
    isDialog ? signInWithPopup().then(finish) : provider && signIn(provider);
  form.element.append(
    h(
      "div",
      { class: "stack" },
      h(isDialog ? "h2" : "h1", { id: "sign-in-title" }, t("signIn")),
      problem && h("p", { id: "sign-in-problem", class: "problem", role: "alert" }, problem),
      provider && button(t("signInWithProvider"), signInWithProvider, { class: "button primary" }),
      field(t("token"), token, t("tokenHint")),
      h("button", { class: provider ? "button" : "button primary" }, t("useToken")),
    ),
  );
  return form.element;
}

/**
 * @param {string} problem
 * @param {() => void} onToken
 */
export async function openSignInDialog(problem, onToken) {
  if (document.getElementById("sign-in-dialog")) return;
  const labels = { "aria-labelledby": "sign-in-title", "aria-describedby": "sign-in-problem" };
  const dialog = h("dialog", { id: "sign-in-dialog", ...labels });
  document.body.append(dialog);
  removeOnClose(dialog);
  const done = () => {
    dialog.close();
    onToken();
  };
  dialog.append(await createSignInForm({ problem, isDialog: true, onToken: done }));
  dialog.showModal();
}
