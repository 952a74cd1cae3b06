// A node's metadata as keys with labels, and the update that changes some of them.

/**
 * @import { MessageKey } from "../i18n.js"
 * @typedef {Record<string, unknown>} JsonObject
 */

/**
 * The keys that every form offers. Each has its label, and the other keys that mean the same.
 * @type {{ key: string, label: MessageKey, pattern: RegExp }[]}
 */
export const STANDARD_KEYS = [
  { key: "email", label: "contactEmail", pattern: /^(contact|kontakt)?[-_ ]?e-?(mail|post)$/i },
  { key: "address", label: "address", pattern: /^(postal|post)?[-_ ]?(address|adresse)$/i },
  {
    key: "meetingSchedule",
    label: "meetingSchedule",
    pattern: /^(meeting[-_ ]?schedule|m[øo]te(tid|tider|plan))$/i,
  },
];

/**
 * @param {string} key
 * @param {string[]} keys Those that are shown with it. Only the first of a kind gets the label.
 */
export function findLabel(key, keys) {
  const standard = STANDARD_KEYS.find(({ pattern }) => pattern.test(key));
  return standard && keys.find((other) => standard.pattern.test(other)) === key
    ? standard.label
    : null;
}

/**
 * The value of the key that has this label, if it is text.
 * @type {(metadata: unknown, label: MessageKey) => string | null}
 */
export function findStandardText(metadata, label) {
  if (!isObject(metadata)) return null;
  const key = Object.keys(metadata).find((key, _, keys) => findLabel(key, keys) === label);
  const value = key && metadata[key];
  return typeof value === "string" ? value : null;
}

/**
 * False also for the object that keeps the digits of a long number.
 * @param {unknown} value
 * @returns {value is JsonObject}
 */
export function isObject(value) {
  return value instanceof Object && !Array.isArray(value);
}

/**
 * Whether the metadata is empty or an object.
 * @param {unknown} metadata
 * @returns {metadata is JsonObject | null}
 */
export function hasKeys(metadata) {
  return metadata === null || isObject(metadata);
}

/**
 * Undefined if the value has no such key.
 * @type {(value: unknown, key: string) => unknown}
 */
export function getKey(value, key) {
  return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/**
 * The order of keys makes no difference.
 * @type {(one: unknown, other: unknown) => boolean}
 */
export function isSameJson(one, other) {
  if (isObject(one) && isObject(other)) return listChangedKeys(one, other).length === 0;
  return JSON.stringify(one) === JSON.stringify(other);
}

/** @type {(before: unknown, after: unknown) => string[]} */
export function listChangedKeys(before, after) {
  const keys = new Set([before, after].filter(isObject).flatMap(Object.keys));
  return [...keys].filter((key) => !isSameJson(getKey(before, key), getKey(after, key)));
}

/**
 * The update that makes the user's edit, and leaves the keys that she has not touched.
 * @param {unknown} initial What the form started with.
 * @param {unknown} edited
 * @param {unknown} latest What is stored, as far as is known.
 * @returns {{ metadataPatch?: unknown, metadata?: unknown }} Send `metadata` with a version.
 */
export function createMetadataUpdate(initial, edited, latest) {
  if (!hasKeys(initial) || !hasKeys(edited))
    return isSameJson(initial, edited) ? {} : { metadata: edited };
  const changed = listChangedKeys(initial, edited);
  if (changed.length === 0) return {};
  if (!setsNull(initial, edited)) return { metadataPatch: createMergePatch(initial, edited ?? {}) };
  // A merge patch cannot store a null.
  const entries = Object.entries({
    ...(isObject(latest) ? latest : {}),
    ...Object.fromEntries(changed.map((key) => [key, getKey(edited, key)])),
  });
  return { metadata: Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

/** @type {(before: unknown, after: unknown) => unknown} As in RFC 7396. */
function createMergePatch(before, after) {
  if (!isObject(after)) return after ?? null;
  const toEntry = (/** @type {string} */ key) => [
    key,
    createMergePatch(getKey(before, key), getKey(after, key)),
  ];
  return Object.fromEntries(listChangedKeys(before, after).map(toEntry));
}

/** @type {(before: unknown, after: unknown) => boolean} */
function setsNull(before, after) {
  return listChangedKeys(before, after).some((key) => {
    const value = getKey(after, key);
    return value === null || (isObject(value) && setsNull(getKey(before, key), value));
  });
}
