// Which field each column of a file holds, and the import's parameters that say so.

/**
 * @typedef {object} Column
 * @property {string} header
 * @property {number} number From 1.
 * @property {string | null} field As the server names it. Several have ", " between them.
 * @property {number} [editNumber] Of two columns with one field, the one that was edited last has it.
 */

/** @type {[string, import("../i18n.js").MessageKey][]} */
export const FIELDS = [
  ["name", "name"],
  ["external_id", "externalId"],
  ["parent_external_id", "parentExternalId"],
  ["parent_name", "parentName"],
  ["path", "filePath"],
  ["parent_path", "parentPath"],
  ["level", "outlineLevel"],
  ["display_name", "displayNameOverride"],
  ["node_type", "nodeType"],
  ["status", "status"],
  ["bufdir_unit_id", "bufdirUnitId"],
  ["sort_order", "sortOrder"],
  ["depth", "depth"],
  ["id", "id"],
  ["parent_node_id", "parentId"],
  ["affiliation_external_id", "affiliationExternalId"],
  ["affiliation_name", "affiliationName"],
  ["affiliation_id", "affiliationOrgtreeId"],
  ["metadata", "metadata"],
];
export const LEVELS = [1, 2, 3, 4, 5];

/** @param {Column} column */
function listFields({ field }) {
  return field?.startsWith("metadata") ? [field] : (field?.split(", ") ?? []);
}

/** @type {(columns: Column[], field: string) => Column | undefined} */
export function findColumn(columns, field) {
  const holders = columns.filter((column) => listFields(column).includes(field));
  return holders.sort((one, other) => (other.editNumber ?? 0) - (one.editNumber ?? 0))[0];
}

/**
 * Names every field, so that no header is guessed at.
 * @param {Column[]} columns
 */
export function toParameters(columns) {
  /** @param {string} field */
  const identify = (field) => identifyColumn(columns, field);
  const keys = columns
    .flatMap(({ header, field }) => [header, field ?? ""])
    .filter((name) => /^metadata[.+]/.test(name));
  const parameters = mapColumns(columns, [
    ...new Set([...FIELDS.map(([field]) => field), ...keys]),
  ]);

  const named = LEVELS.filter((level) => identify(`level ${level}`));
  const levels = named.length > 0 ? named : LEVELS.filter((level) => identify(`level ${level} id`));
  const [names, ids] = ["", " id"].map((part) =>
    levels.map((level) => identify(`level ${level}${part}`)),
  );
  if (names?.some(Boolean)) parameters.push(["levels", names.join(",")]);
  if (ids?.some(Boolean)) parameters.push(["level-ids", ids.join(",")]);
  return parameters;
}

/**
 * The parameter `column` for each of these fields.
 * @type {(columns: Column[], fields: string[]) => string[][]}
 */
export function mapColumns(columns, fields) {
  return fields.map((field) => ["column", `${field}=${identifyColumn(columns, field)}`]);
}

/**
 * By its number, unless some header is a number. "" if no column holds the field.
 * @type {(columns: Column[], field: string) => string}
 */
function identifyColumn(columns, field) {
  const column = findColumn(columns, field);
  if (!column) return "";
  return columns.some(({ header }) => /^\d+$/.test(header)) ? column.header : String(column.number);
}

/**
 * The columns that say where a row stands in the tree, as text to compare. "" if there is none.
 * @param {Column[]} columns
 */
export function describePlacement(columns) {
  const placing = columns.filter((column) =>
    listFields(column).some((field) => /^(parent|path|level)/.test(field)),
  );
  return placing.map(({ number, field }) => `${number}=${field}`).join();
}

/**
 * The corrections that were made for one file, for the columns of another. Null unless it has every
 * column that they use. A column that is new keeps the server's guess, if that field is free.
 * @param {Column[]} corrected
 * @param {Column[]} columns
 */
export function carryOver(corrected, columns) {
  const left = [...corrected];
  const carried = columns.map((column) => {
    const index = left.findIndex(({ header }) => header === column.header);
    if (index >= 0) return { ...column, ...left.splice(index, 1)[0], number: column.number };
    const isFree = listFields(column).every((field) => !findColumn(corrected, field));
    return isFree ? column : { ...column, field: null };
  });
  return left.some(({ field }) => field) ? null : carried;
}
