// Runs a Node.js peer as two worker processes on one port.

import cluster from "node:cluster";
import { once } from "node:events";

const WORKERS = 2;
/** Per worker, since one worker may get all of wrk's connections. */
const POOL_SIZE = 16;

/**
 * Reads the port and the database's URL from the command line.
 * @param {(port: number, databaseUrl: string, poolSize: number) => Promise<void>} listen
 */
export async function runWorkers(listen) {
  const [port, databaseUrl] = process.argv.slice(2);
  if (!cluster.isPrimary) return listen(Number(port), databaseUrl, POOL_SIZE);
  const workers = Array.from({ length: WORKERS }, () => cluster.fork());
  cluster.on("exit", () => process.exit(1));
  await Promise.all(workers.map((worker) => once(worker, "listening")));
  console.log("Listening", ...workers.map((worker) => worker.process.pid));
}
