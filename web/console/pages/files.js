// The files page: import and export.

import { download } from "../api/files.js";
import { getCsvDelimiter, t } from "../i18n.js";
import { ImportCard } from "../import/card.js";
import { mayStartTree } from "../nodes/lookup.js";
import { linkTo } from "../route.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";

/** @import { Workspace } from "../workspace.js" */

/**
 * @param {Workspace} workspace
 * @returns {import("./index.js").Page}
 */
export function createFilesPage(workspace) {
  const welcome = h("div");
  const renderWelcome = () =>
    h(
      "p",
      { class: "banner" },
      t("startWithFile"),
      h("a", { href: linkTo({ page: "tree" }) }, t("startByHand")),
    );
  const refresh = createLoader(
    welcome,
    () => mayStartTree(workspace),
    (mayStart) => [mayStart && renderWelcome()],
  );
  const element = h(
    "div",
    { class: "page text-width" },
    h("h1", {}, t("files")),
    welcome,
    workspace.hasPermissionAnywhere("UPDATE") && new ImportCard(workspace).element,
    createExportCard(workspace),
  );
  return { element, refresh };
}

/** @param {Workspace} workspace */
function createExportCard({ organization }) {
  const formats = Object.entries({ xlsx: "Excel", csv: "CSV", json: "JSON" });
  const buttons = formats.map(([format, name]) => {
    const query = new URLSearchParams({ format, delimiter: getCsvDelimiter() });
    const path = `/organizations/${organization.id}/export?${query}`;
    return button(t("download", { format: name }), () => download(path));
  });
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, t("export")),
    h("p", {}, t("exportText")),
    h("div", { class: "buttons" }, ...buttons),
  );
}
