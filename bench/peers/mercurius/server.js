// @ts-nocheck: its packages are installed only when the benchmark runs.
// mercurius over orgtree's tables, without authentication or logging. It takes orgtree's own queries.
//
//   [SUBQUERIES=1] node server.js PORT DATABASE_URL

import { runWorkers } from "../workers.js";

await runWorkers(async (port, databaseUrl, poolSize) => {
  const { default: Fastify } = await import("fastify");
  const { default: mercurius } = await import("mercurius");
  const { createApi } = await import("./api.js");
  const app = Fastify();
  app.register(mercurius, {
    ...createApi(databaseUrl, poolSize, Boolean(process.env.SUBQUERIES)),
    jit: 1,
    // The rows hold only strings and numbers, which need no conversion.
    compilerOptions: { disableLeafSerialization: true },
  });
  await app.listen({ port, host: "127.0.0.1" });
});
