// The real binary, on a free loopback port, with a folder and a database of its own.

import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { on, once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../../..", import.meta.url));
export const OPERATOR = "operator";

const BINARY = resolve(REPOSITORY, process.env.ORGTREE_BIN || "target/debug/orgtree");
const START_MS = 60_000;

/** `orgtree demo`. Its `link` opens the playground signed in with its `token`. */
export async function startDemo() {
  const { server, printed } = await start("demo", {}, /http\S+\/playground#token=(\S+)/);
  return { ...server, link: printed[0], token: printed[1] };
}

/**
 * `orgtree serve` with OPERATOR as its operator, on an empty database unless the settings name one.
 * `startReplica` starts another with the same settings, which must then name the database.
 */
export async function startServer(settings = {}) {
  const env = {
    ORGTREE_JWT_SECRET: randomBytes(32).toString("hex"),
    ORGTREE_OPERATORS: OPERATOR,
    ...settings,
  };
  const { server } = await start("serve", env, /^Listening on /);
  function tokenFor(subject, ttl = "1h") {
    const args = ["token", "--subject", subject, "--ttl", ttl];
    return execFileSync(BINARY, args, { env, encoding: "utf8" }).trim();
  }
  const startReplica = (more) => startServer({ ...env, ...more });
  return { ...server, secret: env.ORGTREE_JWT_SECRET, tokenFor, startReplica };
}

/** Waits for a line of output that matches `ready`. No setting is inherited. */
async function start(command, settings, ready) {
  const folder = await mkdtemp(join(tmpdir(), "orgtree-"));
  const env = { ORGTREE_LISTEN: "127.0.0.1:0", ...settings };
  const child = spawn(BINARY, [command], { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (log += text));
  const ended = once(child, "close").catch((error) => (log += error.message));

  /** Gives the exit status, which is null if the signal itself ended the process. */
  async function kill(signal) {
    child.kill(signal);
    await ended;
    return child.exitCode;
  }

  async function stop() {
    await kill("SIGKILL");
    await rm(folder, { recursive: true, force: true });
  }

  const deadline = setTimeout(() => child.kill("SIGKILL"), START_MS);
  try {
    let url;
    for await (const [line] of on(createInterface(child.stdout), "line", { close: ["close"] })) {
      url ??= /^Listening on (\S+)$/.exec(line)?.[1];
      const printed = ready.exec(line);
      if (url && printed) return { server: { url, kill, stop, graphql: clientOf(url) }, printed };
    }
  } finally {
    clearTimeout(deadline);
  }
  await stop();
  throw new Error(`${BINARY} ${command} did not start. Is it built?\n${log}`);
}

function clientOf(url) {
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
