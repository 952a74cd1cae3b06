// Norwegian bokmål or English: by the browser's language, until someone chooses.

import { MESSAGES } from "./messages.js";

/** @typedef {keyof typeof MESSAGES} Key */

const KEY = "orgtree.language";

/** @type {"nb" | "en"} */
export let language = initialLanguage();

/** @param {"nb" | "en"} chosen */
export function chooseLanguage(chosen) {
  language = chosen;
  try {
    localStorage.setItem(KEY, chosen);
  } catch {
    // Where storage is refused, the choice lasts until the page is loaded again.
  }
}

/**
 * @param {Key} key
 * @param {Record<string, string | number>} [values] For each `{name}` in the text.
 */
export function t(key, values = {}) {
  const text = MESSAGES[key][language === "nb" ? 1 : 0] ?? key;
  return text.replace(/\{(\w+)\}/g, (_, name) => {
    const value = values[name] ?? "";
    return typeof value === "number" ? number(value) : value;
  });
}

/**
 * The word for a value of the API. Its enums may grow, so one that is not known is shown as it is.
 * @param {string} value
 */
export function word(value) {
  return isKey(value) ? t(value) : value;
}

/**
 * @param {string} text
 * @returns {text is Key}
 */
export function isKey(text) {
  return Object.hasOwn(MESSAGES, text);
}

const locale = () => (language === "nb" ? "nb-NO" : "en-GB");

/** @param {number} value */
export function number(value) {
  return value.toLocaleString(locale());
}

/** @param {string} instant */
export function time(instant) {
  return new Date(instant).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });
}

/** @param {string} isoDay */
export function day(isoDay) {
  return new Date(`${isoDay}T12:00`).toLocaleDateString(locale(), { dateStyle: "long" });
}

function initialLanguage() {
  const wishes = [...navigator.languages];
  try {
    wishes.unshift(localStorage.getItem(KEY) ?? "");
  } catch {
    // The browser's own languages decide.
  }
  const first = wishes.find((tag) => /^(nb|nn|no|en)\b/.test(tag));
  return first?.startsWith("n") ? "nb" : "en";
}
