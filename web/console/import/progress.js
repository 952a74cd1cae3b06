// Sends a file, and shows how far that has come.

import { upload } from "../api/files.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";

/**
 * @template Summary
 * @param {HTMLElement} status It gets the progress bar.
 * @param {string} path
 * @param {File} file
 * @param {string[][]} parameters
 * @returns {Promise<Summary>}
 */
export function uploadWithProgress(status, path, file, parameters) {
  const [label, bar] = [h("span", {}, t("uploading")), h("progress", { value: "0" })];
  const isDryRun = parameters.some(([name]) => name === "dry-run");
  status.replaceChildren(h("label", { class: "progress" }, label, bar));
  return upload(`${path}?${new URLSearchParams(parameters)}`, file, (fraction) => {
    bar.value = fraction || 0;
    if (fraction < 1) return;
    bar.removeAttribute("value");
    label.textContent = t(isDryRun ? "checking" : "importing");
  });
}
