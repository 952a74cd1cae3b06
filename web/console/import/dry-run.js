// Finds the options to read a file with: the server's guess, and the user's choices on top of it.

import { carryOver, describePlacement, toParameters } from "./mapping.js";

/**
 * @import { ImportState } from "../state.js"
 * @import { Reading, Summary } from "./summary.js"
 * @typedef {string[][]} Parameters Pairs of name and value.
 * @typedef {(parameters: Parameters) => Promise<Summary>} Send Makes a dry run.
 *
 * @typedef {object} Guess What the file is without the user's corrections.
 * @property {Reading[]} readings The best first.
 * @property {Reading | undefined} reading The chosen one, or else the best.
 * @property {boolean} isUndecided
 * @property {import("./mapping.js").Column[]} columns
 */

const AUTO = ["auto", "true"];
const COLUMN_OPTIONS = ["column", "levels", "level-ids"];
/** They say how to read the columns that place a row, and do not hold for other columns. */
const SHAPE_OPTIONS = [
  "no-parent",
  "fill-down",
  "path-separator",
  "ldap",
  "prefix-lengths",
  "indent",
];

/**
 * Makes `state.guess` first, if there is none.
 * @param {ImportState} state
 * @param {Send} send
 */
export async function dryRun(state, send) {
  /** @param {Parameters} parameters */
  const sendWith = (parameters) => send(addUserOptions(parameters, state));
  if (!state.guess) {
    const { guess, summary } = await makeGuess(state.chosenReading, sendWith);
    state.guess = guess;
    if (state.correctedColumns && guess.columns.length > 0)
      state.correctedColumns = carryOver(state.correctedColumns, guess.columns);
    if (!state.correctedColumns || guess.columns.length === 0) return summary;
  }
  const [{ reading, columns }, corrected] = [state.guess, state.correctedColumns];
  if (!corrected || columns.length === 0) return sendWith(reading ? parseOptions(reading) : [AUTO]);

  const placement = describePlacement(corrected);
  const isSameShape = reading && placement === describePlacement(columns);
  const dropped = [...COLUMN_OPTIONS, ...(isSameShape ? [] : SHAPE_OPTIONS)];
  const kept = (reading ? parseOptions(reading) : []).filter(
    ([name = ""]) => !dropped.includes(name),
  );
  const parameters = [...kept, ...toParameters(corrected)];
  if (isSameShape || !placement) return sendWith(parameters);
  // The server finds what the new shape needs, such as the mark that stands for no parent.
  const summary = await sendWith([AUTO, ...parameters]);
  const [best] = summary.readings;
  return summary.undecided && best ? sendWith(parseOptions(best)) : summary;
}

/**
 * The parameters that store exactly what the dry run showed.
 * @param {Summary} summary
 * @param {ImportState} state
 */
export function listStoringParameters({ reading, revision }, state) {
  const parameters = addUserOptions(reading ? parseOptions(reading) : [], state);
  return [...parameters, ["expected-revision", String(revision)]];
}

/**
 * What tells a reading from the others, whatever the user has typed.
 * @param {Reading} reading
 */
export function identifyReading({ options }) {
  return options.filter((option) => !/^(root|value)=/.test(option)).join("&");
}

/** @type {(chosenId: string | null, send: Send) => Promise<{ guess: Guess, summary: Summary }>} */
async function makeGuess(chosenId, send) {
  const first = await send([AUTO]);
  const { readings, undecided } = first;
  const chosen = readings.find((reading) => identifyReading(reading) === chosenId);
  const reading = chosen ?? readings[0];
  const isFirstRight = !reading || (reading === readings[0] && !undecided);
  const summary = isFirstRight ? first : await send(parseOptions(reading));
  const guess = { readings, reading, isUndecided: undecided && !chosen, columns: summary.columns };
  return { guess, summary };
}

/** @param {Reading} reading */
function parseOptions({ options }) {
  return [...new URLSearchParams(options.join("&"))];
}

/** @type {(parameters: Parameters, state: ImportState) => Parameters} */
function addUserOptions(parameters, { options, meanings }) {
  const given = Object.entries(options).filter(([, value]) => value);
  const replaced = ["value", ...given.map(([name]) => name)];
  return [
    ...parameters.filter(([name = ""]) => !replaced.includes(name)),
    ...given,
    ...[...meanings].map(([word, meaning]) => ["value", `${word}=${meaning}`]),
  ];
}
