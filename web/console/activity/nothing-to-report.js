// Says that a unit has nothing to report, with an entry whose count is 0.

import { formatPeriod, t } from "../i18n.js";
import { Dialog } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { dateInput, field } from "../ui/fields.js";
import { randomId } from "../ui/random-id.js";
import { NOTHING_TO_REPORT } from "../ui/totals.js";
import { readPeriod } from "./filter.js";
import { chooseDay, finishWrite, recordActivity, SOURCE } from "./record.js";

/**
 * @param {import("../workspace.js").Workspace} workspace
 * @param {{ id: string, displayName: string }} unit
 */
export function createNothingToReportButton(workspace, { id, displayName: name }) {
  const title = t("nothingToReportFor", { name });
  function open() {
    const period = readPeriod();
    const entry = { externalId: randomId(), nodeId: id, kind: NOTHING_TO_REPORT, count: 0 };
    const day = dateInput("occurredOn", chooseDay(period), {
      required: "",
      min: period.from,
      max: period.to,
    });
    const dialog = new Dialog({
      title,
      body: [
        h("p", {}, t("nothingToReportText", { period: formatPeriod(period) })),
        field(t("date"), day),
      ],
      confirm: t("save"),
      async submit() {
        const payload = await recordActivity(workspace, SOURCE, {
          ...entry,
          occurredOn: day.value,
        });
        return finishWrite(workspace, dialog, payload, t("countsAsReported", { name }));
      },
    });
  }
  return button(t("nothingToReport"), open, { "aria-label": title, "data-key": id });
}
