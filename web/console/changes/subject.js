// What a dialog is about: one unit, or many.

import { t } from "../i18n.js";

/** @typedef {{ id: string, displayName: string, parentId: string | null }} Unit */

/**
 * For a message's `{name}`.
 * @param {Unit[]} units
 */
export function nameUnits(units) {
  const [first, second] = units;
  return first && !second ? first.displayName : t("unitCount", { count: units.length });
}
