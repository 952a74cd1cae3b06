// Receivers that fail, and addresses that a webhook may not post to.

import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { Webhook } from "standardwebhooks";

import { createAuthority } from "./harness/certificates.js";
import { onBothDatabases } from "./harness/databases.js";
import { createTempFolder, fetchMetrics, runSql, waitUntil } from "./harness/faults.js";
import { startReceiver, startWithWebhooks } from "./harness/webhooks.js";

const hang = () => undefined;
const idOf = ({ headers }) => headers["webhook-id"];
const secondsBetween = (earlier, later) => (new Date(later) - new Date(earlier)) / 1000;
const hasFailed = ({ lastError }) => lastError;

async function readLastAuditEntry(org) {
  return (await org.read("auditLog(first: 1) { nodes { action actor { id } detail } }")).auditLog
    .nodes[0];
}

onBothDatabases((databases) => {
  // Most of their time is spent waiting.
  describe("failures", { concurrency: 4 }, () => {
    test("receivers that hang time out, hold no connection, and delay no other", async (t) => {
      const org = await startWithWebhooks(t, databases, { ORGTREE_DATABASE_CONNECTIONS: "2" });
      const [slow, quick] = [await startReceiver(t, hang), await startReceiver(t)];
      const hanging = [];
      for (let count = 0; count < 5; count++) hanging.push(await org.createWebhook(slow.url));
      await org.createWebhook(quick.url);
      for (let number = 1; number <= 3; number++) {
        await org.rename(`Name ${number}`);
        await quick.post(number);
      }
      await slow.post(5);
      assert.equal((await hanging[0].read()).lastError, null);

      const { lastError, failingSince } = await hanging[0].until(hasFailed);
      assert.deepEqual([lastError, slow.posts.length], ["TIMEOUT", 5]);
      const { occurredAt } = slow.posts[0].data.events[0];
      assert.ok(secondsBetween(occurredAt, failingSince) >= 15);
    });

    test("a retry comes after five seconds, with the same id and events, though more have come", async (t) => {
      const org = await startWithWebhooks(t, databases);
      const receiver = await startReceiver(
        t,
        (_, response) => void response.writeHead(500).end("Stack trace"),
      );
      const hook = await org.createWebhook(receiver.url);
      const { cursor } = await hook.read();
      await org.rename("First");
      const failed = await hook.until(hasFailed);
      receiver.answer = () => 202;
      await org.rename("Second");
      assert.deepEqual([failed.lastError, failed.cursor, failed.backlog], ["500", cursor, 1]);
      assert.equal(secondsBetween(failed.failingSince, failed.nextAttemptAt), 5);

      const { lastError, failingSince, nextAttemptAt } = await hook.untilDelivered();
      assert.deepEqual([lastError, failingSince, nextAttemptAt], [null, null, null]);
      const [first, retry, next] = receiver.posts;
      assert.deepEqual([idOf(retry), retry.body], [idOf(first), first.body]);
      assert.ok(retry.time >= Date.parse(failed.nextAttemptAt));
      assert.notEqual(retry.headers["webhook-timestamp"], first.headers["webhook-timestamp"]);
      new Webhook(hook.secret).verify(retry.body, retry.headers);
      assert.deepEqual(
        [next.data.after, next.data.events[0].after.name],
        [first.data.cursor, "Second"],
      );
    });

    test("Retry-After is honoured, and enabling tries again at once without what has been erased", async (t) => {
      const org = await startWithWebhooks(t, databases);
      const busy = (_, response) => void response.writeHead(429, { "Retry-After": "7200" }).end();
      const receiver = await startReceiver(t, busy);
      const hook = await org.createWebhook(receiver.url);
      await org.apply([org.buildCreateChange("Oslo", { metadata: { phone: "555 0100" } })]);
      const { failingSince, nextAttemptAt } = await hook.until(hasFailed);
      assert.equal(secondsBetween(failingSince, nextAttemptAt), 7200);
      await waitUntil(
        async () => (await fetchMetrics(org.server))['webhooks{state="failing"}'] === 1,
      );

      const erase = `mutation { metadataErase(organizationId: "${org.id}", keys: ["phone"]) { affected } }`;
      await org.server.graphql(org.token, erase);
      receiver.answer = () => 204;
      await hook.update({ enabled: true });
      await hook.untilDelivered();
      assert.equal(idOf(receiver.posts[1]), idOf(receiver.posts[0]));
      assert.deepEqual(
        receiver.posts.map(({ body }) => body.includes("555 0100")),
        [true, false, false],
      );
    });

    test("a 410, or three days of failure, disables it, and it goes on from its cursor", async (t) => {
      const [org, receiver] = [
        await startWithWebhooks(t, databases),
        await startReceiver(t, () => 410),
      ];
      const hook = await org.createWebhook(`${receiver.url}/secret-path`);
      async function assertDisabled(cause, lastError) {
        const state = await hook.until(({ enabled }) => !enabled);
        assert.deepEqual([state.lastError, state.nextAttemptAt], [lastError, null]);
        assert.deepEqual(await readLastAuditEntry(org), {
          action: "WEBHOOK_DISABLED",
          actor: null,
          detail: { webhookId: hook.id, origin: receiver.url, enabled: false, cause, lastError },
        });
      }
      await org.rename("First");
      await assertDisabled("GONE", "410");

      receiver.answer = () => 404;
      await hook.update({ enabled: true });
      await hook.until(({ lastError }) => lastError === "404");
      const longAgo = new Date(Date.now() - 72 * 3600_000).toISOString();
      await runSql(
        org.database.url,
        `UPDATE orgtree_webhooks SET failing_since = '${longAgo}', retry_at = NULL, version = version + 1`,
      );
      await assertDisabled("KEPT_FAILING", "404");
      await waitUntil(async () => (await fetchMetrics(org.server)).webhooks_disabled_total === 2);
      assert.match(org.server.log(), /disabled a webhook/);
      assert.doesNotMatch(org.server.log(), /secret-path/);

      await org.rename("Second");
      receiver.answer = () => 204;
      await hook.update({ enabled: true });
      await hook.untilDelivered();
      assert.deepEqual(
        receiver.events("/secret-path").map(({ after }) => after.name),
        ["First", "Second"],
      );
    });

    test("a 410 from the old address does not disable the new one", async (t) => {
      let answer;
      const org = await startWithWebhooks(t, databases);
      const old = await startReceiver(t, () => new Promise((resolve) => (answer = resolve)));
      const [hook, receiver] = [await org.createWebhook(old.url), await startReceiver(t)];
      await org.rename("Moved");
      await old.post(1);
      await hook.update({ url: receiver.url });
      answer(410);
      assert.equal((await hook.untilDelivered()).enabled, true);
      assert.deepEqual(receiver.posts.map(idOf), old.posts.map(idOf));
    });

    test("a redirect, a proxy and an endless answer lead nowhere", async (t) => {
      const elsewhere = await startReceiver(t);
      const proxies = {
        HTTP_PROXY: elsewhere.url,
        http_proxy: elsewhere.url,
        ALL_PROXY: elsewhere.url,
      };
      const [org, receiver] = [
        await startWithWebhooks(t, databases, proxies),
        await startReceiver(t),
      ];
      const hook = await org.createWebhook(receiver.url);
      for (const status of [301, 302, 307, 308]) {
        receiver.answer = (_, response) =>
          void response.writeHead(status, { Location: elsewhere.url }).end();
        assert.equal((await hook.test()).error, String(status));
      }
      receiver.answer = (_, response) => void response.writeHead(200).write("More follows");
      assert.equal((await hook.test()).delivered, true);
      for (const breakOff of [
        (socket) => socket.destroy(),
        (socket) => socket.end("Not HTTP\r\n\r\n"),
      ]) {
        receiver.answer = (_, response) => void breakOff(response.socket);
        assert.equal((await hook.test()).error, "CONNECTION");
      }
      assert.equal(elsewhere.connections, 0);
    });

    test("each attempt checks the address, so a server that allows less posts nothing there", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const hooks = [];
      for (const host of ["127.0.0.1", "localhost", "0x7f.1", "[::ffff:127.0.0.1]"]) {
        hooks.push(await org.createWebhook(`http://${host}:${receiver.port}`));
        assert.equal((await hooks.at(-1).test()).error, null, host);
      }
      await org.server.stop();
      const connections = receiver.connections;
      const on = await org.startReplica({ ORGTREE_WEBHOOK_ALLOW: "" });
      await org.rename("Kept inside", on);
      for (const hook of hooks) {
        const { lastError } = await Object.assign(hook, { on }).until(hasFailed);
        assert.deepEqual(
          [lastError, (await hook.test()).error],
          Array(2).fill("ADDRESS_NOT_ALLOWED"),
        );
      }
      assert.equal(receiver.connections, connections);
    });

    test("a name that is not found is a failure like any other, until the address is corrected", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      // DNS has no label of over 63 bytes, so the lookup fails without asking a name server.
      // Only `http` gets that far with such a name.
      const hook = await org.createWebhook(`http://${"a".repeat(64)}.invalid`);
      await org.rename("Kept");
      const { lastError, enabled, backlog } = await hook.until(hasFailed);
      assert.deepEqual([lastError, enabled, backlog], ["DNS", true, 1]);
      assert.equal((await hook.test()).error, "DNS");

      await hook.update({ url: receiver.url });
      await hook.untilDelivered();
      assert.deepEqual(
        receiver.events("/").map(({ after }) => after.name),
        ["Kept"],
      );
    });

    test("over https, only a certificate for the name from a known authority is accepted", async (t) => {
      const folder = await createTempFolder(t);
      const [known, stranger] = ["known", "stranger"].map((name) => createAuthority(folder, name));
      const org = await startWithWebhooks(t, databases, {
        SSL_CERT_FILE: join(folder, "known.crt"),
      });
      for (const [authority, host, error] of [
        [known, "localhost", null],
        [known, "127.0.0.1", "TLS"],
        [stranger, "localhost", "TLS"],
      ]) {
        const { certificate: cert, key } = authority.certifyLocalhost();
        const receiver = await startReceiver(t, undefined, { cert, key });
        const hook = await org.createWebhook(`https://${host}:${receiver.port}`);
        assert.deepEqual(
          [(await hook.test()).error, receiver.posts.length],
          [error, error ? 0 : 1],
        );
      }
    });

    test("a server that is stopped hands its POSTs over at once", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t, hang)];
      const finishing = await startReceiver(t, () => sleep(500, 204));
      const hooks = [await org.createWebhook(receiver.url), await org.createWebhook(finishing.url)];
      await org.rename("Interrupted");
      await Promise.all([receiver.post(1), finishing.post(1)]);
      assert.equal(await org.server.kill("SIGTERM"), 0);
      const stored =
        "SELECT count(claimed_until), count(last_error), count(last_delivered_at) FROM orgtree_webhooks";
      assert.equal(await runSql(org.database.url, stored), "0|0|1");

      receiver.answer = () => 204;
      const on = await org.startReplica();
      for (const hook of hooks) await Object.assign(hook, { on }).untilDelivered();
      assert.deepEqual(
        [idOf(receiver.posts[1]), finishing.posts.length],
        [idOf(receiver.posts[0]), 1],
      );
    });

    test("a position that SQL has damaged stops that webhook alone", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const damaged = await org.createWebhook(`${receiver.url}/damaged`);
      await runSql(
        org.database.url,
        "UPDATE orgtree_webhooks SET revision_token = 1, old_secrets = '?', batch_size = -1",
      );
      const other = await org.createWebhook(receiver.url);
      await org.rename("Sent once");
      assert.equal((await damaged.until(hasFailed)).lastError, "EVENTS_UNREADABLE");
      await other.untilDelivered();
      assert.deepEqual(
        receiver.posts.map(({ path }) => path),
        ["/"],
      );
      await damaged.delete();
    });

    test("only a few test messages wait for their receivers at once, or in one request", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const hook = await org.createWebhook(receiver.url);
      const aliases = Array.from(
        { length: 50 },
        (_, n) => `a${n}: webhookTest(id: "${hook.id}") { delivered }`,
      );
      await assert.rejects(
        org.server.graphql(org.token, `mutation { ${aliases.join(" ")} }`),
        /LIMIT_EXCEEDED/,
      );
      assert.equal(receiver.posts.length, 3);

      let answer;
      const answered = new Promise((resolve) => (answer = resolve));
      receiver.answer = () => answered;
      const waiting = Array.from({ length: 4 }, hook.test);
      await receiver.post(7);
      await assert.rejects(hook.test(), /4 test messages are on their way/);
      answer(204);
      assert.ok((await Promise.all(waiting)).every(({ delivered }) => delivered));
    });
  });
});
