// The problems of changes that the user has not just made in a form: those of an undo or a plan.

import { isMessageKey } from "../i18n.js";
import { fetchNames } from "./lookup.js";

/** @import { Problem } from "../api/error.js" */

/**
 * The console's own texts speak of the unit in the open dialog, so here they get its name. STALE keeps
 * the server's text, which says what has been changed.
 * @param {import("../workspace.js").Workspace} workspace
 * @param {Problem[]} problems
 * @returns {Promise<Problem[]>}
 */
export async function explainProblems(workspace, problems) {
  const explained = problems.map(({ code, message, childCount, nodeId, field }) => {
    const keepsText = code === "STALE" && field !== "expectedVersion";
    return { code: keepsText ? "" : code, message, childCount, nodeId };
  });
  const unnamed = explained.filter(({ code }) => isMessageKey(code));
  const names = await fetchNames(
    workspace,
    unnamed.map(({ nodeId }) => nodeId),
  );
  return explained.map((problem) => ({
    ...problem,
    nodeName: isMessageKey(problem.code) ? names[problem.nodeId ?? ""] : undefined,
  }));
}
