// One plan: its status, its changes, and what it would do to today's tree.

import { getActorName } from "../access/users.js";
import { fetchOutcomeNames, renderOutcome } from "../changes/outcome.js";
import { formatNumber, t } from "../i18n.js";
import { explainProblems } from "../nodes/problems.js";
import { linkTo } from "../route.js";
import { h, renderProperties } from "../ui/elements.js";
import { renderProblems } from "../ui/problems.js";
import { longTable } from "../ui/table.js";
import { renderActions } from "./actions.js";
import { formatPlanTime, renderStatus, toEntries } from "./labels.js";
import { dryRunAsNew, dryRunPlan, fetchPlan } from "./query.js";
import { loadTrees, renderTrees } from "./trees.js";

/**
 * @import { Workspace } from "../workspace.js"
 * @import { Plan } from "./query.js"
 * @typedef {Awaited<ReturnType<typeof loadDetails>>} Details
 */

/**
 * @param {Workspace} workspace
 * @param {string} id
 */
export async function loadDetails(workspace, id) {
  const plan = await fetchPlan(workspace, id);
  if (!plan) return null;
  const [entries, failures, preview] = await Promise.all([
    toEntries(workspace, plan.changes),
    explainProblems(workspace, plan.problems),
    plan.status === "APPLIED" ? null : loadPreview(workspace, plan),
  ]);
  return { plan, entries, failures, preview };
}

/**
 * @param {Workspace} workspace
 * @param {Plan} plan
 */
async function loadPreview(workspace, plan) {
  const asSaved = await dryRunPlan(plan);
  const problems = await explainProblems(workspace, asSaved.userErrors);
  const isOnlyStale =
    problems.length > 0 && asSaved.userErrors.every(({ code }) => code === "STALE");
  const outcome = isOnlyStale ? await dryRunAsNew(workspace, plan) : asSaved;
  if (!outcome.preview) return { problems };
  const [trees, names] = await Promise.all([
    loadTrees(workspace, outcome),
    fetchOutcomeNames(workspace, outcome),
  ]);
  return { problems, result: { outcome, trees, names } };
}

/**
 * @param {Workspace} workspace
 * @param {Details} details
 */
export function renderDetails(workspace, details) {
  const back = h("p", {}, h("a", { href: linkTo({ params: {} }) }, t("allPlans")));
  if (!details) return [back, h("p", { class: "card", role: "status" }, t("planNotFound"))];
  const { plan, entries, failures, preview } = details;
  const numbered = entries.map(({ label }, index) => [formatNumber(index + 1), t(...label)]);
  const revision =
    plan.revision !== null && t("revisionNumber", { revision: String(plan.revision) });
  return [
    back,
    h(
      "section",
      { class: "card stack" },
      h("div", { class: "title" }, h("h2", {}, plan.title), renderStatus(plan)),
      renderProperties([
        [t("planTime"), formatPlanTime(plan)],
        [t("savedBy"), getActorName(plan.savedBy)],
        [t("storedAs"), revision && h("a", { href: linkTo({ page: "changes" }) }, revision)],
      ]),
      renderNotice(t("planFailed"), failures),
      renderActions(workspace, plan, entries),
      h(
        "div",
        { class: "plan-changes" },
        longTable(t("planChanges"), [t("changeNumber"), t("change")], numbered, (row) => row),
      ),
    ),
    preview && h("section", { class: "card stack" }, ...renderPreview(workspace, preview)),
  ];
}

/**
 * @param {Workspace} workspace
 * @param {Awaited<ReturnType<typeof loadPreview>>} preview
 */
function renderPreview(workspace, { problems, result }) {
  const head = [h("h2", {}, t("planToday")), renderNotice(t("planWouldFail"), problems)];
  if (!result) return head;
  const { notices, details } = renderOutcome(workspace, result.outcome, result.names);
  return [
    ...head,
    problems.length > 0 && h("p", {}, t("ifSavedAgain")),
    ...notices,
    ...renderTrees(result.trees, workspace.organization.locale),
    ...details,
  ];
}

/** @type {(lead: string, problems: import("../api/error.js").Problem[]) => HTMLElement | false} */
function renderNotice(lead, problems) {
  const lines = [h("p", {}, h("strong", {}, lead)), ...renderProblems(problems)];
  return problems.length > 0 && h("div", { class: "notice stack" }, ...lines);
}
