// @ts-nocheck: its packages are installed only when the benchmark runs.
// PostGraphile over orgtree's tables, without authentication or logging.
//
//   node server.js PORT DATABASE_URL

import cluster from "node:cluster";
import { once } from "node:events";
import { createServer } from "node:http";

const WORKERS = 2;
/** Per worker, since one worker may get all of wrk's connections. */
const POOL = 16;

if (cluster.isPrimary) {
  const workers = Array.from({ length: WORKERS }, () => cluster.fork());
  cluster.on("exit", () => process.exit(1));
  await Promise.all(workers.map((worker) => once(worker, "listening")));
  console.log("Listening", ...workers.map((worker) => worker.process.pid));
} else {
  const [port, connectionString] = process.argv.slice(2);
  const { postgraphile } = await import("postgraphile");
  // Idle connections stay, so that prepared statements last while other servers are measured.
  const pool = { connectionString, max: POOL, idleTimeoutMillis: 0 };
  const handler = postgraphile(pool, ["public", "peer"], {
    disableDefaultMutations: true,
    disableQueryLog: true,
    // Its usual name clashes with the columns called node_id.
    graphileBuildOptions: { nodeIdFieldName: "globalId" },
    setofFunctionsContainNulls: false,
    simpleCollections: "only",
  });
  await handler.getGraphQLSchema();
  createServer(handler).listen(Number(port), "127.0.0.1");
}
