// SQL through each database's own command-line client.

import { execFile } from "node:child_process";
import { promisify } from "node:util";

import { PSQL } from "./postgres.js";

/**
 * @typedef {object} Client
 * @property {(sql: string) => Promise<string>} run Returns the rows, with `|` between cells.
 * @property {(query: string) => Promise<{ ms: number, rows: string[][] }>} time
 *   Runs a query twice, and returns the client's own timing of the second run, on a warm
 * connection.
 */

/** @type {(file: string, signal: AbortSignal) => Client} */
export function sqliteClient(file, signal) {
  const args = ["-init", "/dev/null", "-batch", "-bail", "-cmd", ".timeout 5000", file];
  const timer = { on: ".timer on", line: /^Run Time: real ([\d.]+).*\n/m, unitMs: 1000 };
  return createClient("sqlite3", args, timer, signal);
}

/** @type {(url: string, signal: AbortSignal) => Client} */
export function postgresClient(url, signal) {
  const args = ["-X", "--quiet", "--no-align", "--tuples-only", "-v", "ON_ERROR_STOP=1", "-d", url];
  return createClient(
    PSQL,
    args,
    { on: "\\timing on", line: /^Time: ([\d.]+) ms.*\n/m, unitMs: 1 },
    signal,
  );
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {{ on: string, line: RegExp, unitMs: number }} timer `unitMs` converts its timings to ms.
 * @param {AbortSignal} signal
 * @returns {Client}
 */
function createClient(command, args, timer, signal) {
  /** @param {string} sql */
  async function run(sql) {
    const env = { PATH: process.env.PATH };
    const running = promisify(execFile)(command, args, { env, signal, maxBuffer: 1e8 });
    running.child.stdin?.end(`${sql}\n`);
    return (await running).stdout;
  }

  /** @param {string} query */
  async function time(query) {
    const [, , rows, elapsed] = (await run(`${timer.on}\n${query};\n${query};`)).split(timer.line);
    if (!elapsed) throw new Error(`${command} printed no timing.`);
    const lines = rows.trimEnd().split("\n");
    return { ms: Number(elapsed) * timer.unitMs, rows: lines.map((line) => line.split("|")) };
  }
  return { run, time };
}
