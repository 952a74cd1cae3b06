// A table of 500 columns without a telling header, in which two give the tree.

const COLUMNS = 500;
const ROWS = 5_000;
const [ID, PARENT, NAME] = [310, 120, 440];

/**
 * The other columns hold numbers, dates, codes and a few or many words, drawn at random.
 * @param {number} scale Multiplies the number of rows.
 * @returns {{ lines: string[], nodes: number }}
 */
export function generateWideTable(scale) {
  const nodes = Math.max(100, Math.round(ROWS * scale));
  let state = 1;
  /** @param {number} limit */
  const random = (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
  /** @type {((column: number) => string)[]} */
  const kinds = [
    () => String(random(nodes)),
    () => `2026-0${1 + random(9)}-1${random(9)}`,
    () => `k${random(nodes * 2)}`,
    (column) => `Valg ${random(2 + (column % 7))}`,
    (column) => `Svar ${random(Math.ceil((nodes * column) / COLUMNS / 4))}`,
  ];
  /** @type {(row: number, column: number) => string} */
  function cell(row, column) {
    if (column === ID) return `k${row}`;
    if (column === PARENT) return row === 0 ? "" : `k${Math.floor((row - 1) / 12)}`;
    return column === NAME ? `Lag ${row}` : kinds[column % kinds.length](column);
  }
  /** @param {(column: number) => string} text */
  const line = (text) => Array.from({ length: COLUMNS }, (_, column) => text(column)).join(";");
  const rows = Array.from({ length: nodes }, (_, row) => line((column) => cell(row, column)));
  return { lines: [line((column) => `f${column}`), ...rows], nodes };
}
