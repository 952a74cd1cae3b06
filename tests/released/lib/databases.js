// Saving a database in a recording, and restoring a copy of it. Both kinds have the same methods.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { PSQL } from "../../../bench/lib/postgres.js";
import { postgresClient, sqliteClient } from "../../../bench/lib/sql.js";

const SQLITE_FILE = "database.sqlite";
const POSTGRES_FILE = "dump.sql";
const NEVER_ABORTED = new AbortController().signal;

export function sqliteDatabases() {
  const scratch = mkdtempSync(join(tmpdir(), "orgtree-released-"));
  let count = 0;
  function createEmpty() {
    const file = join(scratch, `${++count}.db`);
    const { run } = sqliteClient(file, NEVER_ABORTED);
    return {
      file,
      url: `sqlite://${file}`,
      run,
      idLiteral: (id) => `x'${id.replaceAll("-", "")}'`,
      listColumns: () =>
        run(`SELECT tables.name, columns.name
          FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
          WHERE tables.type = 'table' ORDER BY tables.name, cid;`),
      describeTables: () => run("SELECT name, sql FROM sqlite_schema ORDER BY name;"),
      saveTo: (folder) => copyFileSync(file, join(folder, SQLITE_FILE)),
    };
  }
  return {
    name: "sqlite",
    createEmpty,
    restoreFrom(folder) {
      const database = createEmpty();
      writeFileSync(database.file, readFileSync(join(folder, SQLITE_FILE)));
      return database;
    },
    remove: () => rmSync(scratch, { recursive: true, force: true }),
  };
}

/** `cluster` is from `startPostgres`. */
export function postgresDatabases(cluster) {
  async function createEmpty() {
    const { url } = await cluster.createDatabase();
    const { run } = postgresClient(url, NEVER_ABORTED);
    return {
      url,
      run,
      idLiteral: (id) => `'${id}'`,
      listColumns: () =>
        run(`SELECT table_name, column_name FROM information_schema.columns
          WHERE table_schema = 'public' ORDER BY table_name, ordinal_position;`),
      describeTables: () => dump(url, "--schema-only"),
      saveTo: (folder) => writeFileSync(join(folder, POSTGRES_FILE), dump(url)),
    };
  }
  return {
    name: "postgres",
    createEmpty,
    async restoreFrom(folder) {
      const database = await createEmpty();
      await database.run(readFileSync(join(folder, POSTGRES_FILE), "utf8"));
      return database;
    },
  };
}

/** Without the `\restrict` lines, which hold a random key and which an older psql refuses. */
function dump(url, ...options) {
  const args = ["--no-owner", "--no-privileges", ...options, "-d", url];
  const sql = execFileSync(join(dirname(PSQL), "pg_dump"), args, { encoding: "utf8" });
  return sql.replaceAll(/^\\(un)?restrict .*\n/gm, "");
}
