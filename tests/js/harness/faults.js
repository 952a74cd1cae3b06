// Fault injection, and helpers that observe a server: polling, statuses, metrics and commands.

import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

import { PSQL } from "../../../bench/lib/postgres.js";
import { BINARY } from "./server.js";

const TIMEOUT_MS = 60_000;

/** Polls until `condition` returns a truthy value. */
export async function waitUntil(condition) {
  for (const deadline = Date.now() + TIMEOUT_MS; !(await condition()); await sleep(25)) {
    assert.ok(Date.now() < deadline, `never true: ${condition}`);
  }
}

export async function createTempFolder(test) {
  const folder = await mkdtemp(join(tmpdir(), "orgtree-test-"));
  test.after(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export async function fetchStatus(server, path) {
  const response = await fetch(server.url + path);
  await response.arrayBuffer();
  return response.status;
}

/** Each series of /metrics, by its name and labels as they are written. */
export async function fetchMetrics(server) {
  const text = await (await fetch(`${server.url}/metrics`)).text();
  const samples = [...text.matchAll(/^orgtree_(\S+) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, series, value]) => [series, Number(value)]));
}

/** Runs an orgtree command to completion. */
export function runOrgtree(args, url, settings = {}) {
  const options = { env: { ORGTREE_DATABASE_URL: url, ...settings }, timeout: TIMEOUT_MS };
  return new Promise((resolve) => {
    execFile(BINARY, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? error.code : 0, stdout, stderr });
    });
  });
}

export async function assertCheckPasses(url) {
  const { status, stdout, stderr } = await runOrgtree(["check"], url);
  assert.equal(status, 0, stdout + stderr);
}

function sqlShell(url) {
  return url.startsWith("sqlite:")
    ? [
        "sqlite3",
        "-batch",
        "-bail",
        "-cmd",
        `.timeout ${TIMEOUT_MS}`,
        url.slice("sqlite://".length),
      ]
    : [PSQL, "-X", "--quiet", "--no-align", "--tuples-only", "-v", "ON_ERROR_STOP=1", "-d", url];
}

/** Runs SQL in sqlite3 or psql, and returns its output. It rejects if a statement fails. */
export async function runSql(url, sql) {
  const [command, ...args] = sqlShell(url);
  const running = promisify(execFile)(command, args, { timeout: TIMEOUT_MS, maxBuffer: 1e8 });
  running.child.stdin.on("error", () => {}).end(`${sql};\n`);
  return (await running).stdout.trim();
}

/** Runs SQL in a session that stays open until the returned function is called, with its last SQL. */
export async function openSqlSession(test, url, sql) {
  const [command, ...args] = sqlShell(url);
  const shell = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  test.after(() => shell.kill());
  const closed = once(shell, "close");
  let output = "";
  shell.stdout.on("data", (text) => (output += text));
  shell.stdin.write(`${sql};\nSELECT 'has run';\n`);
  await waitUntil(() => output.includes("has run") || shell.exitCode !== null);
  assert.equal(shell.exitCode, null, `${sql} failed`);
  return async (last = "") => {
    shell.stdin.end(`${last};\n`);
    assert.deepEqual(await closed, [0, null], `${last} failed`);
  };
}

/** The same URL with other parts, such as `{ port }` or `{ username }`. */
export const withUrlParts = (url, parts) => Object.assign(new URL(url), parts).href;

/** Takes the lock that writers need, and returns a function that releases it. */
export function holdWriteLock(test, url) {
  const onPostgres = "BEGIN; SELECT 1 FROM organizations FOR UPDATE";
  return openSqlSession(test, url, url.startsWith("sqlite:") ? "BEGIN IMMEDIATE" : onPostgres);
}
