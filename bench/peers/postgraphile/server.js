// @ts-nocheck: its packages are installed only when the benchmark runs.
// PostGraphile over orgtree's tables, without authentication or logging.
//
//   node server.js PORT DATABASE_URL

import { createServer } from "node:http";

import { runWorkers } from "../workers.js";

await runWorkers(async (port, connectionString, poolSize) => {
  const { postgraphile } = await import("postgraphile");
  // Idle connections stay, so that prepared statements last while other servers are measured.
  const pool = { connectionString, max: poolSize, idleTimeoutMillis: 0 };
  const handler = postgraphile(pool, ["public", "peer"], {
    disableDefaultMutations: true,
    disableQueryLog: true,
    // Its usual name clashes with the columns called node_id.
    graphileBuildOptions: { nodeIdFieldName: "globalId" },
    setofFunctionsContainNulls: false,
    simpleCollections: "only",
  });
  await handler.getGraphQLSchema();
  createServer(handler).listen(port, "127.0.0.1");
});
