// The environment of one measurement: a new database, imported trees, and servers to clean up.

import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

import { OPERATOR, startServer } from "../../lib/server.js";
import { postgresClient } from "../../lib/sql.js";

/**
 * @typedef {Awaited<ReturnType<typeof import("../../lib/postgres.js").startPostgres>>} Cluster
 * @typedef {Awaited<ReturnType<typeof createEnvironment>>} Environment
 * @typedef {Awaited<ReturnType<Environment["serve"]>>} Server
 * @typedef {{ label: string, measured: string, target: string, isMet: boolean }} Row
 */

/** @param {{ binary: string, cluster: Cluster, quick: boolean, signal: AbortSignal }} options */
export async function createEnvironment({ binary, cluster, quick, signal }) {
  const { url } = await cluster.createDatabase();
  const folder = await mkdtemp(join(tmpdir(), "orgtree-bench-"));
  const env = { ORGTREE_DATABASE_URL: url };
  const sql = postgresClient(url, signal);
  /** @type {{ stop: () => Promise<void> }[]} */
  const servers = [];

  /** @type {(slug: string, csv: string) => Promise<void>} */
  async function importTree(slug, csv) {
    const file = join(folder, `${slug}.csv`);
    await writeFile(file, csv);
    await promisify(execFile)(binary, ["import", file, "--org", slug, "--create"], { env, signal });
  }

  /** @param {import("../../lib/server.js").Settings} [settings] */
  async function serve(settings) {
    await sql.run("VACUUM ANALYZE;");
    const server = await startServer(binary, { ...env, ORGTREE_RATE_LIMIT: "0", ...settings });
    servers.push(server);
    const token = server.tokenFor(OPERATOR);

    /** @type {(query: string, variables?: object) => Promise<any>} */
    function runQuery(query, variables) {
      signal.throwIfAborted();
      return server.graphql(token, query, variables);
    }

    /** @type {(slug: string, key: string | number) => Promise<Record<string, string>>} */
    async function findNode(slug, key) {
      const node = `orgNode(externalId: "${key}") { id organizationId path }`;
      return (await runQuery(`{ organization(slug: "${slug}") { ${node} } }`)).organization.orgNode;
    }

    /** @param {string} series */
    async function readMetric(series) {
      const lines = (await (await fetch(`${server.url}/metrics`)).text()).split("\n");
      return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
    }
    return { ...server, token, runQuery, findNode, readMetric };
  }

  async function close() {
    await Promise.all(servers.map((server) => server.stop()));
    await rm(folder, { recursive: true, force: true });
  }
  return { binary, quick, signal, folder, sql, importTree, serve, close };
}
