// Suites that run on SQLite, on PostgreSQL, or on both.

import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe } from "node:test";
import { promisify } from "node:util";

import { NO_POSTGRES, startPostgres } from "../../../bench/lib/postgres.js";

/** A stalled stream must fail its suite, not hang it. */
const TIMEOUT = 300_000;

/** `define` gets an object with `createDatabase`, which works once the suite has begun. */
export function onBothDatabases(define) {
  onSqlite(define);
  onPostgres(define);
}

export function onSqlite(define) {
  describe("on SQLite", { timeout: TIMEOUT }, () => {
    let [folder, count] = [undefined, 0];
    before(async () => (folder = await mkdtemp(join(tmpdir(), "orgtree-sqlite-"))));
    after(() => rm(folder, { recursive: true, force: true }));
    define({ createDatabase: async () => sqliteDatabase(join(folder, `${++count}.db`)) });
  });
}

/** `define` gets the whole cluster from `startPostgres`, so tests can stop and restart it. */
export function onPostgres(define, timeout = TIMEOUT) {
  describe("on PostgreSQL", { skip: NO_POSTGRES, timeout }, () => {
    const cluster = {};
    before(async () => Object.assign(cluster, await startPostgres({ durable: false })));
    after(() => cluster.remove?.());
    define(cluster);
  });
}

function sqliteDatabase(file) {
  const shell = (command) =>
    promisify(execFile)("sqlite3", ["-cmd", ".timeout 5000", file, command]);
  return {
    url: `sqlite://${file}`,
    async backUp() {
      await shell(`.backup '${file}.backup'`);
      return () => shell(`.restore '${file}.backup'`);
    },
  };
}
