// The pages of an organization, and who may open each.

import { createAccessPage } from "../access/page.js";
import { createActivityPage } from "../activity/page.js";
import { mayStartTree } from "../nodes/lookup.js";
import { createPlansPage } from "../plans/page.js";
import { createReportPage } from "../report/page.js";
import { RevisionsPage } from "../revisions/page.js";
import { TreePage } from "../tree/page.js";
import { UnitsPage } from "../units/page.js";
import { createFilesPage } from "./files.js";
import { createSettingsPage } from "./settings.js";

/**
 * @import { Workspace } from "../workspace.js"
 *
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {() => unknown} refresh Called after creation, and whenever the URL or the data changes.
 * @property {() => string | undefined} [getSubject] What it shows, for the window's title.
 *
 * @typedef {object} PageType
 * @property {import("../i18n.js").MessageKey} name Also its name in the address.
 * @property {(workspace: Workspace) => Page} create
 * @property {import("#graphql").Permission} permission
 * @property {boolean} [isForWholeOrganization] The permission is needed everywhere.
 */

/** @type {PageType[]} */
const PAGES = [
  { name: "tree", permission: "READ", create: (workspace) => new TreePage(workspace) },
  { name: "units", permission: "READ", create: (workspace) => new UnitsPage(workspace) },
  {
    name: "changes",
    permission: "READ_HISTORY",
    create: (workspace) => new RevisionsPage(workspace),
  },
  { name: "plans", permission: "UPDATE", create: createPlansPage },
  { name: "activity", permission: "READ_ACTIVITY", create: createActivityPage },
  { name: "report", permission: "REPORT", create: createReportPage },
  { name: "files", permission: "EXPORT", create: createFilesPage },
  { name: "access", permission: "MANAGE_ACCESS", create: createAccessPage },
  {
    name: "settings",
    permission: "UPDATE",
    isForWholeOrganization: true,
    create: createSettingsPage,
  },
];

/**
 * The tree is always among them, also while the user's only grant is on a hidden node.
 * @param {Workspace} workspace
 */
export function listPages(workspace) {
  return PAGES.filter(({ name, permission, isForWholeOrganization }) =>
    isForWholeOrganization
      ? workspace.hasPermissionEverywhere(permission)
      : name === "tree" || workspace.hasPermissionAnywhere(permission),
  );
}

/**
 * An empty organization opens on the import, for those who may fill it.
 * @param {Workspace} workspace
 */
export async function findStartPage(workspace) {
  return (await mayStartTree(workspace)) ? "files" : "tree";
}
