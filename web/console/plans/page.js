// The plans page: the list of plans, or the one that the address names.

import { getActorName } from "../access/users.js";
import { t } from "../i18n.js";
import { getRoute, parseId } from "../route.js";
import { h } from "../ui/elements.js";
import { createLoader } from "../ui/loader.js";
import { longTable } from "../ui/table.js";
import { loadDetails, renderDetails } from "./details.js";
import { formatPlanTime, linkToPlan, renderStatus } from "./labels.js";
import { fetchPlans } from "./query.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @returns {import("../pages/index.js").Page}
 */
export function createPlansPage(workspace) {
  const content = h("div", { class: "stack", tabindex: "-1" });
  const getId = () => parseId(getRoute().params.plan);
  /** @type {string | undefined} */
  let title;
  const refresh = createLoader(
    content,
    async () => (getId() ? loadDetails(workspace, getId()) : fetchPlans(workspace)),
    (loaded) => {
      title = Array.isArray(loaded) ? undefined : loaded?.plan.title;
      return Array.isArray(loaded) ? renderList(loaded) : renderDetails(workspace, loaded);
    },
    getId,
  );
  const element = h("div", { class: "page plans" }, h("h1", {}, t("plans")), content);
  return { element, refresh, getSubject: () => title };
}

/** @param {import("#graphql").PlanFieldsFragment[]} plans */
function renderList(plans) {
  const headers = [t("planTitle"), t("status"), t("planTime"), t("savedBy")];
  /** @param {(typeof plans)[number]} plan */
  const toRow = (plan) => [
    linkToPlan(plan),
    renderStatus(plan),
    formatPlanTime(plan),
    getActorName(plan.savedBy),
  ];
  const caption = t("planCount", { count: plans.length });
  return [
    h("p", { class: "lead" }, t("plansText")),
    plans.length > 0
      ? h(
          "div",
          { class: "card" },
          longTable(caption, headers, plans, toRow, [], { stacksOnPhone: true }),
        )
      : h("p", { class: "card", role: "status" }, t("noPlans")),
  ];
}
