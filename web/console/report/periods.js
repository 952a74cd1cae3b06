// The organization's closings.

import { getActorName } from "../access/users.js";
import { gql } from "../api/graphql.js";
import { formatPeriod, formatTime, t } from "../i18n.js";
import { h } from "../ui/elements.js";
import { NO_CLOSING } from "./params.js";

/** @import { ClosingFragment as Closing } from "#graphql" */

gql(`fragment Closing on ClosedPeriod {
  id from to revision closedAt closedBy { ...UserName } reopenedAt reopenedBy { ...UserName } reopenReason
  previous { from to closedAt }
}`);

const PERIODS = gql(`query Periods($organizationId: ID!) {
  organization(id: $organizationId) { periods { ...Closing } }
}`);

/**
 * Newest first.
 * @param {import("../workspace.js").Workspace} workspace
 */
export async function fetchPeriods(workspace) {
  return (await workspace.read(PERIODS, {}))?.periods ?? [];
}

/** @param {Closing} closing */
export const isClosed = (closing) => !closing.reopenedAt;

/**
 * Those that are still closed, and have a day of this period.
 * @type {(closings: Closing[], period: import("../activity/filter.js").Period) => Closing[]}
 */
export function listClosedDuring(closings, { from, to }) {
  return closings.filter(
    (closing) => isClosed(closing) && closing.from <= to && from <= closing.to,
  );
}

/** @param {Closing} closing */
export function renderClosedNotice(closing) {
  return h("p", { class: "banner" }, t("periodIsClosed", { period: formatPeriod(closing) }));
}

/**
 * The closing whose report is shown: the one that the address names, or else that of a closed period.
 * @param {Closing[]} closings
 * @param {import("./params.js").ReportParams} params
 */
export function findShownClosing(closings, { from, to, closing: id, "as-of": asOf }) {
  if (asOf || id === NO_CLOSING) return undefined;
  const ofPeriod = closings.filter((closing) => closing.from === from && closing.to === to);
  return ofPeriod.find((closing) => closing.id === id) ?? ofPeriod.find(isClosed);
}

/** @param {Closing} closing */
export function describeClosing({ closedAt, closedBy }) {
  return t("closedBy", { time: formatTime(closedAt), name: getActorName(closedBy) });
}

/** @param {Closing} closing */
export function describeReopening({ reopenedAt, reopenedBy, reopenReason }) {
  if (!reopenedAt) return "";
  const values = {
    time: formatTime(reopenedAt),
    name: getActorName(reopenedBy),
    reason: reopenReason ?? "",
  };
  return t("reopenedBy", values);
}
