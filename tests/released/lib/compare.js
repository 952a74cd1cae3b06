// What a later release may change in an answer, and in the schema.

import {
  buildSchema,
  DangerousChangeType,
  findBreakingChanges,
  findDangerousChanges,
  isInputObjectType,
} from "graphql";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Keys whose values are written for people. They must be there, in any wording. */
const WORDING = {
  message: (value) => typeof value === "string" && value !== "",
  notes: Array.isArray,
};

/** One line for each place where `actual` departs from `recorded`. An object may have new keys. */
export function findDifferences(recorded, actual, path = "") {
  if (isObject(recorded) && isObject(actual)) {
    return Object.entries(recorded).flatMap(([key, value]) =>
      Object.hasOwn(WORDING, key) && WORDING[key](actual[key])
        ? []
        : findDifferences(value, actual[key], `${path}.${key}`),
    );
  }
  if (Array.isArray(recorded) && Array.isArray(actual) && recorded.length === actual.length) {
    return recorded.flatMap((item, index) =>
      findDifferences(item, actual[index], `${path}[${index}]`),
    );
  }
  if (recorded === actual) return [];
  return [`${path} was ${JSON.stringify(recorded)}, and is ${JSON.stringify(actual) ?? "missing"}`];
}

/** One line for each change that could break a client. Both schemas are given as text. */
export function findSchemaBreaks(releasedText, currentText) {
  const [released, current] = [releasedText, currentText].map((text) => buildSchema(text));
  const argumentDefaults = findDangerousChanges(released, current).filter(
    ({ type }) => type === DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE,
  );
  return [
    ...[...findBreakingChanges(released, current), ...argumentDefaults].map(
      (one) => one.description,
    ),
    ...findDifferences(inputDefaults(released), inputDefaults(current), "the default of "),
  ];
}

/** graphql-js compares the defaults of arguments, but not those of input fields. */
function inputDefaults(schema) {
  const fields = Object.values(schema.getTypeMap())
    .filter(isInputObjectType)
    .flatMap((type) => Object.values(type.getFields()).map((field) => [type, field]))
    .filter(([, field]) => field.defaultValue !== undefined);
  return Object.fromEntries(
    fields.map(([type, field]) => [`${type}.${field.name}`, field.defaultValue]),
  );
}
