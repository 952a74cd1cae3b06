// A set of changes: previewed together, and stored whole or not at all.

import { t } from "../i18n.js";
import { button, explain, h, refill } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { Preview } from "./preview.js";

/** @import { Problem } from "../api.js" */

/** @param {import("../workspace.js").Workspace} workspace */
export function reviewSet(workspace) {
  const [list, preview, reason] = [
    h("ol", { class: "set", tabindex: "-1" }),
    new Preview(workspace),
    input("reason"),
  ];
  const changes = () => workspace.planned.map(({ change }) => change);

  /**
   * Lists the changes, each with its own problems.
   * @param {Problem[]} problems
   */
  function draw(problems) {
    const items = workspace.planned.map((planned, index) => {
      const own = problems.filter((problem) => problem.index === index);
      const remove = button(t("remove"), () => drop(planned), {
        "aria-label": `${t("remove")}: ${planned.label}`,
      });
      const notes = own.map((problem) =>
        h("p", { class: "problem", role: "alert" }, explain(problem)),
      );
      return h("li", {}, h("div", {}, h("span", {}, planned.label), remove), ...notes);
    });
    refill(list, ...items);
    return problems.filter((problem) => typeof problem.index !== "number");
  }

  /** @param {import("../workspace.js").Planned} planned */
  function drop(planned) {
    workspace.plan(workspace.planned.filter((other) => other !== planned));
    if (workspace.planned.length === 0) dialog.close();
    else tryOut();
  }

  function tryOut() {
    draw([]);
    preview.clear();
    dialog.runSoon(async () => draw(await preview.show(changes())));
  }

  /** @type {Dialog} */
  const dialog = new Dialog({
    title: t("setTitle"),
    body: [field(t("reason"), reason), list, preview.element],
    confirm: t("applyAll"),
    async submit() {
      const { isStored, problems } = await preview.confirm(changes(), {
        dialog,
        reason: reason.value,
        done: t("setApplied"),
      });
      if (isStored) workspace.plan([]);
      return draw(problems);
    },
  });
  tryOut();
}
