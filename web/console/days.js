// Days and times in the open organization's time zone.

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
/** The API takes no later one. */
const LAST_TIME = Date.parse("9999-12-31T23:59:59.999Z");

/** @type {string | undefined} Undefined, for the browser's, until an organization is open. */
export let timeZone;
/** It is kept, since every link asks for today, and a format is slow to make. */
let dayFormat = createDayFormat(undefined);

/** @param {string | undefined} name A zone that the browser does not know counts as UTC. */
export function setTimeZone(name) {
  try {
    dayFormat = createDayFormat(name);
  } catch {
    dayFormat = createDayFormat("UTC");
  }
  timeZone = name && dayFormat.resolvedOptions().timeZone;
}

export const today = () => getDayAt(Date.now());

/**
 * Searches for the day's first minute, since midnight may be skipped or come twice.
 * @param {string} day
 */
export function startOfDay(day) {
  let [before, start] = [Date.parse(day) - DAY_MS, Date.parse(day) + DAY_MS];
  while (start - before > MINUTE_MS) {
    const middle = before + Math.floor((start - before) / 2 / MINUTE_MS) * MINUTE_MS;
    if (Date.parse(getDayAt(middle)) < Date.parse(day)) before = middle;
    else start = middle;
  }
  return new Date(start).toISOString();
}

/** @param {string} day */
export function endOfDay(day) {
  return new Date(Math.min(Date.parse(startOfDay(addDays(day, 1))) - 1, LAST_TIME)).toISOString();
}

/**
 * The day and the time of day, as HH:MM, that the organization's clocks show.
 * @param {string} instant
 */
export function splitTime(instant) {
  const time = new Date(instant);
  const clock = time.toLocaleTimeString("en-GB", { timeZone, timeStyle: "short" });
  return { day: getDayAt(time.getTime()), clock };
}

/**
 * When the organization's clocks show this time. Of one that comes twice it is the first, and one that
 * is skipped is as much later as the clocks jump.
 * @type {(day: string, clock: string) => string}
 */
export function findTime(day, clock) {
  const wanted = Date.parse(`${day}T${clock}Z`);
  /** @param {number} time */
  function getOffset(time) {
    const local = splitTime(new Date(time).toISOString());
    return Date.parse(`${local.day}T${local.clock}Z`) - time;
  }
  const [early, late] = [wanted - getOffset(wanted - DAY_MS), wanted - getOffset(wanted + DAY_MS)];
  const shown = [early, late].find((time) => time + getOffset(time) === wanted);
  return new Date(shown ?? early).toISOString();
}

/** @type {(day: string, count: number) => string} */
export function addDays(day, count) {
  return toDay(new Date(Date.parse(day) + count * DAY_MS));
}

/**
 * The last day of a month gives the last day of that month, however long February is.
 * @param {string} day
 */
export function getSameDayLastYear(day) {
  const next = new Date(addDays(day, 1));
  const date = next.getUTCDate() === 1 ? next : new Date(day);
  date.setUTCFullYear(date.getUTCFullYear() - 1);
  return addDays(toDay(date), date === next ? -1 : 0);
}

/**
 * The first day of each month that the period has a day of.
 * @param {{ from: string, to: string }} period
 * @param {number} limit It stops after so many.
 */
export function listMonths({ from, to }, limit) {
  /** @type {string[]} */
  const months = [];
  const date = new Date(`${from.slice(0, 8)}01`);
  for (; date <= new Date(to) && months.length < limit; date.setUTCMonth(date.getUTCMonth() + 1))
    months.push(toDay(date));
  return months;
}

/** @param {Date} date */
const toDay = (date) => date.toISOString().slice(0, -14);

/** @param {string | undefined} timeZone */
function createDayFormat(timeZone) {
  return Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "numeric", day: "numeric" });
}

/** @param {number} time */
function getDayAt(time) {
  const [month = 1, day = 1, year = 1] = dayFormat.format(time).split("/").map(Number);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return toDay(date);
}
