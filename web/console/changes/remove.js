// Archiving a node, making it active again, and deleting it.

import { t } from "../i18n.js";
import { go } from "../route.js";
import { announce, button, explain, h } from "../ui/elements.js";
import { Dialog, field, input } from "../ui/form.js";
import { addToSetButton, store } from "./apply.js";

/**
 * @import { OrgNode } from "../tree/details.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {(workspace: Workspace, node: OrgNode) => void} Action
 */

const CURED_BY_ARCHIVING = ["DELETE_REQUIRES_NO_CHILDREN", "NODE_HAS_ACTIVITIES"];

/** @type {Action} */
export function archiveNode(workspace, { id, displayName: name }) {
  const [change, label, reason] = [
    { archive: { id } },
    t("archiveTitle", { name }),
    input("reason"),
  ];
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: label,
    body: [h("p", {}, t("archiveText")), field(t("reason"), reason)],
    confirm: t("archive"),
    others: [
      addToSetButton(
        workspace,
        () => dialog,
        () => ({ change, label }),
      ),
    ],
    submit: () =>
      store(workspace, [change], { dialog, reason: reason.value, done: t("archived", { name }) }),
  });
}

/** @type {(workspace: Workspace, node: OrgNode) => Promise<void>} */
export async function restoreNode(workspace, { id, displayName: name }) {
  const [problem] = await store(workspace, [{ update: { id, status: "ACTIVE" } }], {
    done: t("restored", { name }),
  });
  if (problem) announce(explain(problem));
}

/** @type {Action} */
export function deleteNode(workspace, { id, parentId, status, displayName: name }) {
  const [change, label, reason] = [{ delete: { id } }, t("deleteTitle", { name }), input("reason")];
  const archive = () =>
    store(workspace, [{ archive: { id } }], {
      dialog,
      reason: reason.value,
      done: t("archived", { name }),
    });
  const instead = button(t("archiveInstead"), () => dialog.run(archive), {
    class: "button primary",
    hidden: "",
  });
  /** @type {Dialog} */
  const dialog = new Dialog({
    title: label,
    body: [h("p", {}, t("deleteText")), field(t("reason"), reason)],
    confirm: t("delete"),
    others: [
      instead,
      addToSetButton(
        workspace,
        () => dialog,
        () => ({ change, label }),
      ),
    ],
    async submit() {
      const problems = await store(workspace, [change], {
        dialog,
        reason: reason.value,
        done: t("deleted", { name }),
      });
      if (problems.length === 0) go({ node: parentId ?? "" });
      if (status !== "ARCHIVED" && problems.some(({ code }) => CURED_BY_ARCHIVING.includes(code))) {
        instead.hidden = false;
        instead.focus();
        dialog.confirm.hidden = true;
      }
      return problems;
    },
  });
  dialog.confirm.classList.add("danger");
}
