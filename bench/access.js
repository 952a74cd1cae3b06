// What an API key costs a read, and what an erasure costs a server and its other tenants.
// docs/performance.md has the method.
//
//   node bench/access.js [--rounds 5] [--scale 1]

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { measureErasure } from "./access/erasure.js";
import { compareKeyWithToken } from "./access/keys.js";
import { findBinary } from "./lib/binary.js";
import { readOptions } from "./lib/options.js";
import { startPostgres } from "./lib/postgres.js";
import { createInterruptSignal } from "./lib/process.js";
import { describeMachine } from "./lib/report.js";

const { rounds, scale } = readOptions(5);
const [binary, signal] = [findBinary(), createInterruptSignal()];
const [folder, cluster] = [await mkdtemp(join(tmpdir(), "orgtree-bench-")), await startPostgres()];
try {
  console.log(`${describeMachine()}.\n`);
  await compareKeyWithToken(
    { binary, folder, signal, url: (await cluster.createDatabase()).url },
    rounds,
  );
  const databases = {
    PostgreSQL: (await cluster.createDatabase()).url,
    SQLite: `sqlite://${join(folder, "erasure.db")}`,
  };
  await measureErasure(binary, databases, Math.ceil(100_000 * scale), signal);
} finally {
  await Promise.all([cluster.remove(), rm(folder, { recursive: true, force: true })]);
}
