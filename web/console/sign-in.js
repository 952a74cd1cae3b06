// The sign-in form: a page at the start, and a dialog over the work when a token runs out.

import { findProvider, signIn, signInBeside } from "../shared/oidc.js";
import { findToken, keepToken } from "../shared/token.js";
import { t } from "./i18n.js";
import { button, h } from "./ui/elements.js";
import { field, Form, input } from "./ui/form.js";

/**
 * @param {object} setup
 * @param {string} setup.problem Why the user is asked.
 * @param {boolean} setup.isOverWork Whether there is something on the page that must not be lost.
 * @param {() => void} setup.onToken
 */
export async function signInForm({ problem, isOverWork, onToken }) {
  /** @param {string} token */
  function accept(token) {
    keepToken(token);
    onToken();
  }
  const token = input("token", "", { type: "password", required: "" });
  const form = new Form(() => {
    const found = findToken(token.value);
    return found ? accept(found) : [{ code: "notAToken", message: "", field: "token" }];
  });
  const provider = await findProvider();
  const viaProvider = async () =>
    isOverWork ? accept(await signInBeside()) : provider && signIn(provider);
  form.element.append(
    h(
      "div",
      { class: "stack" },
      h(isOverWork ? "h2" : "h1", { id: "sign-in-title" }, t("signIn")),
      problem && h("p", { id: "sign-in-problem", class: "problem", role: "alert" }, problem),
      provider && button(t("signInWithProvider"), viaProvider, { class: "button primary" }),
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
export async function signInOverWork(problem, onToken) {
  if (document.getElementById("sign-in-dialog")) return;
  const labels = { "aria-labelledby": "sign-in-title", "aria-describedby": "sign-in-problem" };
  const dialog = h("dialog", { id: "sign-in-dialog", ...labels });
  document.body.append(dialog);
  dialog.addEventListener("close", () => dialog.remove());
  const done = () => {
    dialog.close();
    onToken();
  };
  dialog.append(await signInForm({ problem, isOverWork: true, onToken: done }));
  dialog.showModal();
}
