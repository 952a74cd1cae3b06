// Reads JSON without rounding the long numbers that metadata may hold.

/** Not yet in TypeScript's library, nor in older browsers. */
const { rawJSON } = /** @type {{ rawJSON?: (text: string) => object }} */ (JSON);

/** A double holds any 15 digits. */
const MAY_HAVE_LONG_NUMBER = /[\d.]{16}/;

/**
 * As `JSON.parse`, but a number that would be rounded becomes an object that `JSON.stringify` writes
 * with all its digits. An older browser rounds it.
 * @param {string} text
 */
export function parseJson(text) {
  if (!rawJSON || !MAY_HAVE_LONG_NUMBER.test(text)) return JSON.parse(text);
  /** @type {(key: string, value: unknown, context?: { source?: string }) => unknown} */
  const keepDigits = (_, value, { source = "" } = {}) =>
    typeof value === "number" && MAY_HAVE_LONG_NUMBER.test(source) && String(value) !== source
      ? rawJSON(source)
      : value;
  return JSON.parse(text, keepDigits);
}
