// A private PostgreSQL cluster on loopback, which the caller may stop, restart and restore.

import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const exec = promisify(execFile);

const VERSIONS = "/usr/lib/postgresql";
const BIN = (existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
  .toSorted((a, b) => Number(b) - Number(a))
  .map((version) => join(VERSIONS, version, "bin"))
  .find((folder) => existsSync(join(folder, "initdb")));

/** PostgreSQL refuses to run as root. */
const IS_ROOT = process.getuid?.() === 0;

/** Why no cluster can be started, or false. */
export const NO_POSTGRES = !BIN && `PostgreSQL is not installed under ${VERSIONS}`;

export const PSQL = `${BIN}/psql`;

/**
 * `durable: false` turns fsync off. With `tls` (PEM), the cluster accepts only TLS connections. With
 * `standbyOf`, the URL of another cluster, it is a streaming standby of that one.
 * @param {{ durable?: boolean, tls?: { certificate: string, key: string }, standbyOf?: string }} options
 */
export async function startPostgres({ durable = true, tls, standbyOf } = {}) {
  if (NO_POSTGRES) throw new Error(NO_POSTGRES);
  const folder = await mkdtemp(join(tmpdir(), "orgtree-postgres-"));
  if (IS_ROOT) await exec("chown", ["postgres", folder]);
  const [data, port] = [join(folder, "data"), await freePort()];

  /** @type {(name: string, ...args: string[]) => Promise<unknown>} */
  function runTool(name, ...args) {
    const command = [...(IS_ROOT ? ["runuser", "-u", "postgres", "--"] : []), `${BIN}/${name}`];
    return exec(command[0], [...command.slice(1), ...args], { cwd: folder });
  }
  /** @param {string[]} args */
  const pgCtl = (...args) => runTool("pg_ctl", ...args, "-D", data, "-l", "log", "--wait");
  // The pools of all the compared servers together pass the default of 100 connections.
  const options = `-c max_connections=200${durable ? "" : " -c fsync=off"}`;
  const settings = `-h 127.0.0.1 -p ${port} -k ${folder} ${options}`;
  const start = () => pgCtl("start", "-o", settings);
  const stop = (mode = "fast") => pgCtl("stop", "--mode", mode);
  /** @param {string} name */
  const databaseUrl = (name) => `postgres://orgtree@127.0.0.1:${port}/${name}`;

  let count = 0;
  /** @param {string} options What follows the name in `CREATE DATABASE`. */
  async function createDatabase(options = "") {
    const name = `orgtree_${++count}`;
    const url = databaseUrl(name);
    const create = `CREATE DATABASE ${name} ${options}`;
    await runTool("psql", "-X", "-d", databaseUrl("postgres"), "-c", create);
    return {
      url,
      /** Returns a function that restores the backup over the current contents. */
      async backUp() {
        const file = `backup_${++count}`;
        await runTool("pg_dump", "--format", "custom", "--file", file, "-d", url);
        return () => runTool("pg_restore", "--clean", "--single-transaction", "-d", url, file);
      },
    };
  }

  /** @param {{ certificate: string, key: string }} pem */
  async function requireTls({ certificate, key }) {
    const files = {
      "server.crt": certificate,
      "server.key": key,
      "pg_hba.conf": "hostssl all all 127.0.0.1/32 trust\n",
      "postgresql.auto.conf": "ssl = on\n",
    };
    for (const [name, text] of Object.entries(files)) {
      await writeFile(join(data, name), text, { mode: 0o600 });
      if (IS_ROOT) await exec("chown", ["postgres", join(data, name)]);
    }
  }

  async function remove() {
    if (existsSync(join(data, "postmaster.pid"))) await stop("immediate");
    await rm(folder, { recursive: true, force: true });
  }

  try {
    const text = ["--encoding", "UTF8", "--locale", "C.UTF-8"];
    const create = standbyOf
      ? ["pg_basebackup", "-d", standbyOf, "--write-recovery-conf", "--checkpoint", "fast"]
      : ["initdb", "-U", "orgtree", "--auth", "trust", ...text];
    await runTool(create[0], ...create.slice(1), "-D", data, "--no-sync");
    if (tls) await requireTls(tls);
    await start();
  } catch (error) {
    await remove();
    throw error;
  }
  const [restart, promote] = [() => stop().then(start), () => pgCtl("promote")];
  return { port, createDatabase, start, stop, restart, promote, remove };
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}
