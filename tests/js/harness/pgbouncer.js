// The PgBouncer on PATH, in front of a PostgreSQL cluster.

import { spawn, spawnSync } from "node:child_process";
import { chmod, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { freePort } from "../../../bench/lib/postgres.js";
import { createTempFolder, runSql, waitUntil, withUrlParts } from "./faults.js";

const env = { PATH: `${process.env.PATH}:/usr/sbin` };
const version = spawnSync("pgbouncer", ["--version"], { env, encoding: "utf8" }).stdout;
const [, major, minor] = /(\d+)\.(\d+)/.exec(version ?? "") ?? [];

/** Why transaction mode cannot work with this PgBouncer, or false. */
export const NO_PREPARED_STATEMENTS =
  !(major > 1 || minor >= 21) && "PgBouncer keeps prepared statements only from 1.21";

/** Gives the address of the database at `url`, through the pooler. */
export async function startPgBouncer(t, url, { mode, preparedStatements = 0 }) {
  const [folder, port] = [await createTempFolder(t), await freePort()];
  await chmod(folder, 0o755);
  const settings = [
    "[databases]",
    `* = host=127.0.0.1 port=${new URL(url).port} user=orgtree`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = any",
    `pool_mode = ${mode}`,
    "default_pool_size = 50",
    NO_PREPARED_STATEMENTS ? "" : `max_prepared_statements = ${preparedStatements}`,
  ];
  await writeFile(join(folder, "pgbouncer.ini"), `${settings.join("\n")}\n`);
  const user = process.getuid() === 0 ? ["-u", "postgres"] : [];
  const options = { cwd: folder, env, stdio: "ignore" };
  const bouncer = spawn("pgbouncer", [...user, "pgbouncer.ini"], options);
  t.after(() => bouncer.kill("SIGKILL"));
  const pooled = withUrlParts(url, { port });
  await waitUntil(() => runSql(pooled, "SELECT 1").catch(() => false));
  return pooled;
}
