// The view of the audit log: what was done with access, periods, plans and webhooks, newest first.

import { gql } from "../api/graphql.js";
import { formatPeriod, formatTime, isMessageKey, t, translateValue } from "../i18n.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { Pager } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { renderScope } from "./terms.js";
import { getUserName } from "./users.js";

/**
 * @import { LogEntryFragment } from "#graphql"
 * @typedef {{ cause?: string, name?: string, nodeName?: string, expiresAt?: string, keys?: string[],
 *   from?: string, to?: string, reason?: string, title?: string, applyAt?: string, withAffiliates?: boolean,
 *   origin?: string, enabled?: boolean }} Detail
 */

/** @type {Record<string, string>} The text of PERIOD_CLOSED would be taken for that of the problem. */
const MESSAGE_KEYS = { PERIOD_CLOSED: "didClosePeriod", PERIOD_REOPENED: "didReopenPeriod" };

gql(`fragment LogEntry on AuditEntry {
  occurredAt action role nodeId detail
  orgNode { id displayName } actor { ...UserName } user { ...UserName }
}`);

const LOG = gql(`query Log($organizationId: ID!, $after: String) {
  organization(id: $organizationId) {
    auditLog(first: 50, after: $after) { pageInfo { hasNextPage endCursor } nodes { ...LogEntry } }
  }
}`);

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createLogView(workspace) {
  const list = h("div", { class: "card stack access-table", tabindex: "-1" });
  const headers = [t("when"), t("change"), t("scope"), t("who")];
  /** @type {() => Promise<void>} */
  const refresh = createLoader(
    list,
    async () => (await pager.load(null, (after) => workspace.read(LOG, { after })))?.auditLog,
    (log) =>
      log?.nodes.length
        ? [
            table(t("accessLog"), headers, log.nodes.map(renderEntry)),
            pager.render(log.pageInfo, ["showNewer", "showOlder"]),
          ]
        : [h("p", { role: "status" }, t("noLogEntries"))],
  );
  const pager = new Pager(workspace.state.access.logPaging, refresh);
  return { content: [list], refresh };
}

/** @param {LogEntryFragment} entry */
function renderEntry(entry) {
  const [{ actor, user }, action] = [entry, MESSAGE_KEYS[entry.action] ?? entry.action];
  const detail = /** @type {Detail} */ (entry.detail ?? {});
  const { cause, name, nodeName, expiresAt, keys, from, to, reason, applyAt, withAffiliates } =
    detail;
  const values = {
    name: name ?? (user ? getUserName(user) : t("erasedUser")),
    role: translateValue(entry.role ?? ""),
    title: detail.title ?? "",
    origin: detail.origin ?? "",
    state: t(detail.enabled ? "webhookOn" : "webhookOff").toLowerCase(),
    keys: keys?.join(", ") ?? "",
    period: from && to ? formatPeriod({ from, to }) : "",
  };
  const causeKey = `cause_${cause}`;
  const notes = [
    cause && (isMessageKey(causeKey) ? t(causeKey) : cause),
    expiresAt && action.endsWith("_CREATED") && t("untilTime", { time: formatTime(expiresAt) }),
    applyAt && action === "PLAN_SAVED" && t("forTime", { time: formatTime(applyAt) }),
    reason && t("reasonGiven", { reason }),
  ].filter(Boolean);
  return [
    formatTime(entry.occurredAt),
    h(
      "div",
      {},
      isMessageKey(action) ? t(action, values) : action,
      notes.length > 0 && h("div", { class: "hint" }, notes.join(" ")),
    ),
    nodeName ?? renderScope({ ...entry, withAffiliates }),
    actor && getUserName(actor),
  ];
}
