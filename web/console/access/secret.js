// The dialog that shows a new link or key, this once.

import { t } from "../i18n.js";
import { copyText } from "../ui/clipboard.js";
import { showResult } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { field, textarea } from "../ui/fields.js";

/**
 * It is copied at once, where the browser allows that.
 * @param {{ title: string, label: string, hint: string }} texts
 * @param {string} secret
 */
export async function showSecret({ title, label, hint }, secret) {
  const control = textarea("secret", secret, { class: "code", readonly: "" });
  control.addEventListener("focus", () => control.select());
  const status = h("p", { role: "status" });
  async function copy() {
    status.textContent = t((await copyText(secret)) ? "secretCopied" : "copyByHand");
  }
  showResult(
    title,
    field(label, control, hint),
    h("div", { class: "buttons" }, button(t("copy"), copy), status),
  );
  await copy();
}
