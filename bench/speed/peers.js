// Builds and starts the servers in bench/peers.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

import { REPOSITORY } from "../lib/binary.js";
import { freePort } from "../lib/postgres.js";
import { postgresClient } from "../lib/sql.js";

/** @typedef {{ url: string, pids: (number | undefined)[], stop: () => Promise<void> }} RunningServer */

const POSTGRAPHILE = join(REPOSITORY, "bench/peers/postgraphile");
const MERCURIUS = join(REPOSITORY, "bench/peers/mercurius");
const SEAOGRAPHY = join(REPOSITORY, "bench/peers/seaography");
const START_TIMEOUT_MS = 60_000;

export function buildPeers() {
  /** @type {(cwd: string, command: string, ...args: string[]) => unknown} */
  const run = (cwd, command, ...args) =>
    execFileSync(command, args, { cwd, stdio: ["ignore", 2, 2] });
  for (const folder of [POSTGRAPHILE, MERCURIUS]) {
    // npm writes this file last, so an interrupted install is repeated.
    if (!existsSync(join(folder, "node_modules/.package-lock.json"))) {
      run(folder, "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
    }
  }
  run(SEAOGRAPHY, "cargo", "build", "--release", "--locked", "--target-dir", "target");
}

/**
 * Makes the functions and views that the generated servers read.
 * @type {(databaseUrl: string, signal: AbortSignal) => Promise<unknown>}
 */
export function createPeerSchema(databaseUrl, signal) {
  const sql = readFileSync(join(REPOSITORY, "bench/peers/schema.sql"), "utf8");
  return postgresClient(databaseUrl, signal).run(sql);
}

/** @type {(databaseUrl: string, hasSubqueries: boolean) => Promise<RunningServer>} */
export function startMercurius(databaseUrl, hasSubqueries) {
  const env = { NODE_ENV: "production", SUBQUERIES: hasSubqueries ? "1" : "" };
  return start([process.execPath, join(MERCURIUS, "server.js")], databaseUrl, env);
}

/** @param {string} databaseUrl */
export function startPostgraphile(databaseUrl) {
  const env = { NODE_ENV: "production", GRAPHILE_TURBO: "1" };
  return start([process.execPath, join(POSTGRAPHILE, "server.js")], databaseUrl, env);
}

/** @param {string} databaseUrl */
export function startSeaography(databaseUrl) {
  return start([join(SEAOGRAPHY, "target/release/seaography")], databaseUrl);
}

/** @param {string} file A JSON object from request bodies to response bodies. */
export function startStored(file) {
  return start([join(SEAOGRAPHY, "target/release/stored")], file);
}

/**
 * Each peer takes a port, and a database URL or file. When ready it prints "Listening" and its
 * workers' ids.
 * @param {string[]} command
 * @param {string} source
 * @param {Record<string, string>} env
 * @returns {Promise<RunningServer>}
 */
async function start([program, ...args], source, env = {}) {
  const port = await freePort();
  const child = spawn(program, [...args, String(port), source], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  // Workers share the pipe, so this waits for them too. They exit when their primary does.
  const ended = once(child, "close").catch(console.error);
  async function stop() {
    child.kill("SIGKILL");
    await ended;
  }

  const deadline = setTimeout(stop, START_TIMEOUT_MS);
  const printed = await Promise.race([once(createInterface(child.stdout), "line"), ended]);
  clearTimeout(deadline);
  const [word, ...workers] = String(printed?.[0]).split(" ");
  if (word !== "Listening") {
    await stop();
    throw new Error(`${[program, ...args].join(" ")} did not start.`);
  }
  return { url: `http://127.0.0.1:${port}`, pids: [child.pid, ...workers.map(Number)], stop };
}
