// A primary and a synchronous standby behind a TCP proxy, with two replicas behind nginx.

import { test } from "node:test";

import { NO_POSTGRES, startPostgres } from "../../bench/lib/postgres.js";
import { runSql, waitUntil } from "./harness/faults.js";
import { assertNothingIsLost } from "./harness/load.js";
import { startOrganization } from "./harness/organization.js";
import { startProxy } from "./harness/proxy.js";
import { startRelay } from "./harness/relay.js";

const options = { skip: NO_POSTGRES, timeout: 300_000 };

test("no acknowledged write or event is lost to a failover", options, async (t) => {
  const primary = await startPostgres({ durable: false });
  t.after(primary.remove);
  const { url } = await primary.createDatabase();
  const standby = await startPostgres({ durable: false, standbyOf: url });
  t.after(standby.remove);
  await runSql(url, "ALTER SYSTEM SET synchronous_standby_names = '*'; SELECT pg_reload_conf()");
  await waitUntil(
    async () => (await runSql(url, "SELECT sync_state FROM pg_stat_replication")) === "sync",
  );

  const relay = await startRelay(t, url);
  const org = await startOrganization(t, { createDatabase: async () => ({ url: relay.url }) });
  const replicas = [org.server, await org.startReplica()];
  const proxy = await startProxy(t, replicas);

  // The proxy switches before the promotion, so the replicas meet a read-only standby first.
  async function failOver() {
    await primary.stop("immediate");
    relay.switchTo(standby.port);
    await waitUntil(() => replicas.some((replica) => replica.log().includes("read-only")));
    await standby.promote();
  }
  await assertNothingIsLost(t, { org, replicas, proxy }, [failOver]);
});
