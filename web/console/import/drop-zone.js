// The place to choose a file, or to drop one.

import { t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { field, input } from "../ui/fields.js";

/**
 * @param {File | null} chosen
 * @param {(file: File | null) => void} onChoose
 */
export function createDropZone(chosen, onChoose) {
  const fileInput = input("file", "", { type: "file" });
  if (chosen) {
    const transfer = new DataTransfer();
    transfer.items.add(chosen);
    fileInput.files = transfer.files;
  }
  const report = () => onChoose(fileInput.files?.[0] ?? null);
  fileInput.addEventListener("change", report);
  // Choosing the same file again, after editing it, fires "cancel" rather than "change".
  fileInput.addEventListener("cancel", report);

  const element = h(
    "div",
    { class: "drop-zone" },
    field(t("chooseFile"), fileInput, t("fileHint")),
  );
  element.addEventListener("dragover", (event) => {
    event.preventDefault();
    element.classList.add("drag-over");
  });
  element.addEventListener("dragleave", () => element.classList.remove("drag-over"));
  element.addEventListener("drop", (event) => {
    event.preventDefault();
    element.classList.remove("drag-over");
    if (!event.dataTransfer?.files.length) return;
    fileInput.files = event.dataTransfer.files;
    report();
  });
  return { element, clear: () => (fileInput.value = "") };
}
