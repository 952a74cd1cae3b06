// The banner that tells an admin, on every page, of plans that failed.

import { t, translateToParts } from "../i18n.js";
import { linkTo } from "../route.js";
import { h, replaceContent } from "../ui/elements.js";
import { linkToPlan } from "./labels.js";

/** @type {(container: HTMLElement, workspace: import("../workspace.js").Workspace) => void} */
export function renderFailedPlansBanner(container, { plans: { failed } }) {
  const [first, second] = failed;
  if (!first) return replaceContent(container);
  const list = h("a", { href: linkTo({ page: "plans", node: "", params: {} }) }, t("allPlans"));
  const text = second
    ? translateToParts("plansFailedBanner", { count: failed.length, list })
    : translateToParts("planFailedBanner", { title: linkToPlan(first) });
  replaceContent(container, h("p", { class: "banner warning" }, h("span", {}, ...text)));
}
