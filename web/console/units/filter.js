// The fields that filter the table of units.

import { t } from "../i18n.js";
import { createBranchFilter } from "../nodes/branch-filter.js";
import { NODE_TYPES, STATUSES } from "../nodes/labels.js";
import { setParams } from "../route.js";
import { button, h } from "../ui/elements.js";
import { choiceGroup, field, input, toChoices } from "../ui/fields.js";
import { ParamsForm } from "../ui/params-form.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {() => unknown} onChange
 */
export function createFilterForm(workspace, onChange) {
  const form = new ParamsForm(onChange);
  const branch = createBranchFilter(workspace, form, workspace.state.units.branch, t("inBranch"));
  function clear() {
    setParams({});
    form.showParams();
    branch.clear();
    return onChange();
  }
  form.element.className = "card stack";
  form.element.ariaLabel = t("filter");
  form.add(
    h("div", { class: "field-pair" }, field(t("searchHint"), input("text")), branch.element),
    h(
      "div",
      { class: "choice-groups" },
      choiceGroup(t("nodeType"), "checkbox", "type", toChoices(NODE_TYPES)),
      choiceGroup(t("status"), "checkbox", "status", toChoices(STATUSES)),
      choiceGroup(t("bufdirUnitId"), "radio", "bufdir", [
        ["", t("withOrWithout")],
        ["with", t("with")],
        ["without", t("without")],
      ]),
      button(t("clearFilter"), clear),
    ),
  );
  function refresh() {
    form.showParams();
    return branch.refresh();
  }
  return { element: form.element, refresh };
}
