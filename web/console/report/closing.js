// The view that closes a period: what to check first, and the closings so far.

import { linkToActivity } from "../activity/filter.js";
import { fetchSilentUnits, renderSilentUnits } from "../activity/silent.js";
import { formatPeriod, t } from "../i18n.js";
import { button, h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { longTable } from "../ui/table.js";
import { openCloseDialog, openReopenDialog } from "./closing-dialogs.js";
import { fetchMoves, renderMoves } from "./moves.js";
import { linkToReport, readParams } from "./params.js";
import { renderUnassigned } from "./parts.js";
import {
  describeClosing,
  describeReopening,
  fetchPeriods,
  isClosed,
  listClosedDuring,
  renderClosedNotice,
} from "./periods.js";
import { fetchReport } from "./query.js";

/**
 * @import { ClosingFragment as Closing } from "#graphql"
 * @import { Child } from "../ui/elements.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {NonNullable<Awaited<ReturnType<typeof fetchChecks>>>} Checks
 */

const LISTED_SILENT_UNITS = 5;

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createClosingView(workspace) {
  const [content, mayClose] = [
    h("div", { class: "stack", tabindex: "-1" }),
    workspace.hasPermissionEverywhere("UPDATE"),
  ];
  async function load() {
    const [params, closings] = [
      { ...readParams(workspace), unit: "" },
      await fetchPeriods(workspace),
    ];
    const [closed] = listClosedDuring(closings, params);
    return {
      closings,
      closed,
      checks: mayClose && !closed ? await fetchChecks(workspace, params) : null,
    };
  }
  const refresh = createLoader(
    content,
    load,
    ({ closings, closed, checks }) => [
      closed && renderClosedNotice(closed),
      checks && renderChecks(workspace, checks),
      h(
        "section",
        { class: "card stack" },
        h("h2", {}, t("closings")),
        renderClosings(workspace, closings, mayClose),
      ),
    ],
    () => readParams(workspace),
  );
  return { content: [content], refresh };
}

/**
 * Null before the organization existed.
 * @param {Workspace} workspace
 * @param {import("./params.js").ReportParams} params
 */
async function fetchChecks(workspace, params) {
  const [report, silent, moves] = await Promise.all([
    fetchReport(workspace, params),
    fetchSilentUnits(workspace, params, LISTED_SILENT_UNITS),
    fetchMoves(workspace, params),
  ]);
  return report && { params, report, silent, moves };
}

/** @type {(workspace: Workspace, checks: Checks) => HTMLElement} */
function renderChecks(workspace, { params, report, silent, moves }) {
  /** @type {(title: import("../i18n.js").MessageKey, ...content: Child[]) => HTMLElement} */
  const check = (title, ...content) =>
    h("div", { class: "stack check" }, h("h3", {}, t(title)), ...content);
  const close = button(t("closePeriod"), () => openCloseDialog(workspace, params, report), {
    class: "button primary",
  });
  return h(
    "section",
    { class: "card stack" },
    h("div", { class: "page-header" }, h("h2", {}, t("beforeClosing")), close),
    silent?.totalCount
      ? check(
          "notReported",
          renderSilentUnits(workspace, silent, params),
          h("p", {}, linkToActivity(t("showAllSilent"), params, "", "silent")),
        )
      : check("notReported", h("p", {}, t("allHaveReported"))),
    check("unassigned", renderUnassigned(report, params) || h("p", {}, t("nothingUnassigned"))),
    check("movedOrNewId", h("p", { class: "muted" }, t("movesText")), ...renderMoves(moves)),
  );
}

/** @type {(workspace: Workspace, closings: Closing[], mayReopen: boolean) => HTMLElement} */
function renderClosings(workspace, closings, mayReopen) {
  if (closings.length === 0) return h("p", {}, t("noClosings"));
  /** @param {Closing} closing */
  function toRow(closing) {
    const [{ id, from, to }, period] = [closing, formatPeriod(closing)];
    const reopen = button(t("reopen"), () => openReopenDialog(workspace, closing), {
      "aria-label": t("reopenTitle", { period }),
    });
    return [
      linkToReport(period, { from, to, closing: id, "as-of": "", view: "" }, { "data-key": id }),
      h("div", {}, describeClosing(closing), h("div", {}, describeReopening(closing))),
      mayReopen && isClosed(closing) && reopen,
    ];
  }
  const headers = [t("report"), t("status"), h("span", { class: "visually-hidden" }, t("actions"))];
  return longTable(t("closingsCaption"), headers, closings, toRow, [], { stacksOnPhone: true });
}
