// The real binary, on a free loopback port, with a folder and a database of its own.

import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { on, once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

/** @typedef {Record<string, string>} Settings Environment variables. */

export const OPERATOR = "operator";

const START_TIMEOUT_MS = 60_000;
/** Node 20 has the option `close`, though its types lack it. */
const UNTIL_CLOSED = /** @type {{}} */ ({ close: ["close"] });

/**
 * `orgtree demo`. Its `link` opens the playground signed in with its `token`.
 * @param {string} binary
 * @param {Settings} settings
 */
export async function startDemo(binary, settings = {}) {
  const { server, printed } = await start(
    binary,
    "demo",
    settings,
    /http\S+\/playground#token=(\S+)/,
  );
  return { ...server, link: printed[0], token: printed[1] };
}

/**
 * `orgtree serve` with OPERATOR as its operator, on an empty database unless the settings name one.
 * `startReplica` starts another with the same settings, which must then name the database.
 * @param {string} binary
 * @param {Settings} settings
 */
export async function startServer(binary, settings = {}) {
  const env = {
    ORGTREE_JWT_SECRET: randomBytes(32).toString("hex"),
    ORGTREE_OPERATORS: OPERATOR,
    ...settings,
  };
  const { server } = await start(binary, "serve", env, /^Listening on /);
  /** @param {string} subject */
  function tokenFor(subject, ttl = "1h") {
    const args = ["token", "--subject", subject, "--ttl", ttl];
    return execFileSync(binary, args, { env, encoding: "utf8" }).trim();
  }
  /** @param {Settings} [overrides] */
  const startReplica = (overrides) => startServer(binary, { ...env, ...overrides });
  return { ...server, secret: env.ORGTREE_JWT_SECRET, tokenFor, startReplica };
}

/**
 * Waits for a line of output that matches `ready`. The environment is not inherited.
 * @param {string} binary
 * @param {string} command
 * @param {Settings} settings
 * @param {RegExp} ready
 */
async function start(binary, command, settings, ready) {
  const folder = await mkdtemp(join(tmpdir(), "orgtree-"));
  const env = { ORGTREE_LISTEN: "127.0.0.1:0", ...settings };
  const child = spawn(binary, [command], { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (log += text));
  const ended = once(child, "close").catch((error) => (log += error.message));

  /**
   * Returns the exit status, which is null if the signal itself ended the process.
   * @param {NodeJS.Signals} signal
   */
  async function kill(signal) {
    child.kill(signal);
    await ended;
    return child.exitCode;
  }

  async function stop() {
    await kill("SIGKILL");
    await rm(folder, { recursive: true, force: true });
  }

  const deadline = setTimeout(() => child.kill("SIGKILL"), START_TIMEOUT_MS);
  try {
    let url;
    for await (const [line] of on(createInterface(child.stdout), "line", UNTIL_CLOSED)) {
      url ??= /^Listening on (\S+)$/.exec(line)?.[1];
      const printed = ready.exec(line);
      if (url && printed) {
        const server = { url, pid: child.pid, kill, stop, log: () => log, graphql: clientOf(url) };
        return { server, printed };
      }
    }
  } finally {
    clearTimeout(deadline);
  }
  await stop();
  throw new Error(`${binary} ${command} did not start. Is it built?\n${log}`);
}

/**
 * @param {string} url
 * @returns {(token: string, query: string, variables?: object) => Promise<any>}
 */
export function clientOf(url) {
  return async (token, query, variables) => {
    const response = await fetch(`${url}/graphql`, {
      method: "POST",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${token}` },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = await response.json();
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  };
}
