// The dialogs that close and reopen a period.

import { getPayload, gql, request } from "../api/graphql.js";
import { today } from "../days.js";
import { formatDay, formatPeriod, t } from "../i18n.js";
import { navigate } from "../route.js";
import { Dialog } from "../ui/dialog.js";
import { h } from "../ui/elements.js";
import { field, textarea } from "../ui/fields.js";
import { showToast } from "../ui/toast.js";

/** @import { Workspace } from "../workspace.js" */

const CLOSE =
  gql(`mutation ClosePeriod($organizationId: ID!, $from: Date!, $to: Date!, $revision: Int!) {
  payload: periodClose(organizationId: $organizationId, from: $from, to: $to, revision: $revision) {
    userErrors { ...ProblemFields }
  }
}`);

const REOPEN = gql(`mutation ReopenPeriod($id: ID!, $reason: String!) {
  payload: periodReopen(id: $id, reason: $reason) { userErrors { ...ProblemFields } }
}`);

/**
 * It closes on the tree that was checked, also if that has changed since.
 * @param {Workspace} workspace
 * @param {import("./params.js").ReportParams} params
 * @param {import("./query.js").Report} report
 */
export function openCloseDialog(workspace, { from, to, "as-of": asOf, measure }, { revision }) {
  const period = formatPeriod({ from, to });
  const dialog = new Dialog({
    title: t("closeTitle", { period }),
    body: [
      h("p", {}, t("closeText")),
      h("p", {}, asOf ? t("closesOnPastTree", { day: formatDay(asOf) }) : t("closesOnTodaysTree")),
      to >= today() && h("p", { class: "notice" }, t("periodNotOver")),
    ],
    confirm: t("closePeriod"),
    async submit() {
      const variables = { organizationId: workspace.organization.id, from, to, revision };
      const { userErrors } = getPayload(await request(CLOSE, variables));
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      showToast(t("didClosePeriod", { period }));
      navigate({ params: { from, to, measure } });
    },
  });
}

/** @type {(workspace: Workspace, closing: import("#graphql").ClosingFragment) => void} */
export function openReopenDialog(workspace, closing) {
  const [period, reason] = [formatPeriod(closing), textarea("reason")];
  const dialog = new Dialog({
    title: t("reopenTitle", { period }),
    body: [h("p", {}, t("reopenText")), field(t("reopenReason"), reason, t("reopenReasonHint"))],
    confirm: t("reopen"),
    async submit() {
      const { userErrors } = getPayload(
        await request(REOPEN, { id: closing.id, reason: reason.value }),
      );
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      showToast(t("didReopenPeriod", { period }));
      workspace.notifyChanged();
    },
  });
}
