// Translation and formatting, in Norwegian bokmål or English. The default is the browser's
// language.

import { timeZone } from "./days.js";
import { MESSAGES } from "./messages/index.js";

/** @typedef {keyof typeof MESSAGES} MessageKey */

const STORAGE_KEY = "orgtree.language";

/** @type {"nb" | "en"} */
export let language = detectLanguage();

/** @param {"nb" | "en"} chosen */
export function setLanguage(chosen) {
  language = chosen;
  try {
    localStorage.setItem(STORAGE_KEY, chosen);
  } catch {
    // Without storage, the choice lasts until the next page load.
  }
}

/**
 * @param {MessageKey} key
 * @param {Record<string, string | number>} [values] For each `{name}` in the text.
 */
export function t(key, values = {}) {
  return translateToParts(key, values).join("");
}

/**
 * As `t`, for a text with elements in it.
 * @template Value
 * @param {MessageKey} key
 * @param {Record<string, Value | number>} values
 * @returns {(Value | string)[]}
 */
export function translateToParts(key, values) {
  const text = MESSAGES[key][language === "nb" ? 1 : 0] ?? key;
  return text.split(/\{(\w+)\}/).map((part, index) => {
    const value = index % 2 ? (values[part] ?? "") : part;
    return typeof value === "number" ? formatNumber(value) : value;
  });
}

/**
 * Translates an enum value or field name of the API. Enums may grow, so unknown values pass
 * through.
 * @param {string} value
 */
export function translateValue(value) {
  return isMessageKey(value) ? t(value) : value;
}

/**
 * @param {string} text
 * @returns {text is MessageKey}
 */
export function isMessageKey(text) {
  return Object.hasOwn(MESSAGES, text);
}

/** What Excel expects between the cells of CSV. */
export const getCsvDelimiter = () => (language === "nb" ? ";" : ",");

const getLocale = () => (language === "nb" ? "nb-NO" : "en-GB");

/** @param {number} value */
export function formatNumber(value) {
  return value.toLocaleString(getLocale());
}

/**
 * In the organization's time zone, which it names if the user's own clock shows another time.
 * @param {string} instant
 */
export function formatTime(instant) {
  const [inZone, own] = [timeZone, undefined].map((timeZone) =>
    new Date(instant).toLocaleString(getLocale(), {
      dateStyle: "medium",
      timeStyle: "short",
      timeZone,
    }),
  );
  return inZone === own ? `${inZone}` : `${inZone} (${timeZone})`;
}

/** @type {(isoDay: string, options: Intl.DateTimeFormatOptions) => string} */
function formatDate(isoDay, options) {
  return new Date(isoDay).toLocaleDateString(getLocale(), { ...options, timeZone: "UTC" });
}

/** @param {string} isoDay */
export const formatDay = (isoDay) => formatDate(isoDay, { dateStyle: "long" });

/** @param {string} isoDay */
export const formatShortDay = (isoDay) => formatDate(isoDay, { dateStyle: "medium" });

/** @type {(isoDay: string, month: "short" | "long") => string} The long form has the year. */
export const formatMonth = (isoDay, month) =>
  formatDate(isoDay, { month, year: month === "long" ? "numeric" : undefined });

/** @param {{ from: string, to: string }} period */
export const formatPeriod = ({ from, to }) =>
  t("period", { from: formatDay(from), to: formatDay(to) });

function detectLanguage() {
  const preferences = [...navigator.languages];
  try {
    preferences.unshift(localStorage.getItem(STORAGE_KEY) ?? "");
  } catch {
    // Without storage, only the browser's languages count.
  }
  const first = preferences.find((tag) => /^(nb|nn|no|en)\b/.test(tag));
  return first?.startsWith("n") ? "nb" : "en";
}
