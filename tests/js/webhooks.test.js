// What a webhook's receiver gets.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { Webhook } from "standardwebhooks";

import { onBothDatabases } from "./harness/databases.js";
import { fetchMetrics, runOrgtree, runSql, waitUntil } from "./harness/faults.js";
import { startReceiver, startWithWebhooks } from "./harness/webhooks.js";

/** Every field that the schema has today, so that a new one must be sent too. */
async function selectWholeEvent(org) {
  const namesOf = async (type) => {
    const { __type } = await org.server.graphql(
      org.token,
      `{ __type(name: "${type}") { fields { name } } }`,
    );
    return __type.fields.map(({ name }) => name);
  };
  const state = `{ ${(await namesOf("NodeState")).join(" ")} }`;
  const selections = { actor: "{ id }", before: state, after: state };
  return (await namesOf("NodeEvent")).map((name) => name + (selections[name] ?? "")).join(" ");
}

async function readEvents(org, after, filter = "") {
  const selection = `events(after: "${after}", first: 10000 ${filter}) { nodes { ${await selectWholeEvent(org)} } }`;
  return (await org.read(selection)).events.nodes;
}

function assertChained(posts, first) {
  const cursors = posts.map(({ data }) => data.cursor);
  assert.deepEqual(
    posts.map(({ data }) => data.after),
    [first, ...cursors.slice(0, -1)],
  );
  assert.equal(new Set(posts.map(({ headers }) => headers["webhook-id"])).size, posts.length);
}

onBothDatabases((databases) => {
  describe("delivery", { concurrency: 3 }, () => {
    test("it gets the log's events, whole and in order, signed as the specification says", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const { cursor: start } = await org.read("cursor");
      const hook = await org.createWebhook(`${receiver.url}/in?token=a%20b`);
      assert.equal((await hook.read()).cursor, start);

      const east = org.buildCreateChange('Øst "🌲" \\ </script>', {
        externalId: "e",
        metadata: { å: [1.5, null] },
      });
      const west = org.buildCreateChange("Vest", {
        bufdirUnitId: "B-1",
        displayNameOverride: "West",
      });
      const oslo = org.buildCreateChange("Oslo", { parentId: east.create.id });
      const sagene = org.buildCreateChange("Sagene", {
        parentId: oslo.create.id,
        affiliationId: west.create.id,
      });
      await org.apply([east, west, oslo, sagene], org.server, "Årsmøtet");
      await org.apply([{ move: { id: oslo.create.id, parentId: org.rootId } }]);
      await org.apply([{ archive: { id: west.create.id } }, { delete: { id: east.create.id } }]);
      const state = await hook.untilDelivered();

      assert.deepEqual(receiver.events("/in?token=a%20b"), await readEvents(org, start));
      assertChained(receiver.posts, start);
      for (const { method, headers, body, type, timestamp, data } of receiver.posts) {
        assert.deepEqual(new Webhook(hook.secret).verify(body, headers), { type, timestamp, data });
        assert.deepEqual(
          [method, headers["content-type"], type, timestamp, data.organizationId],
          ["POST", "application/json", "node.changed", data.events.at(-1).occurredAt, org.id],
        );
      }
      const { cursor: end } = await org.read("cursor");
      assert.deepEqual([state.cursor, receiver.posts.at(-1).data.cursor], [end, end]);
      assert.ok(state.lastDeliveredAt);
      const metrics = await fetchMetrics(org.server);
      assert.equal(metrics['webhook_posts_total{result="delivered"}'], receiver.posts.length);
      assert.equal(metrics.webhook_delay_seconds_count, receiver.posts.length);
    });

    test("a POST has at most 100 events and 1 MiB, and a webhook can start at any cursor", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const create = (count, fields) =>
        Array.from({ length: count }, (_, n) => org.buildCreateChange(`N${n}`, fields));
      const { cursor: start } = await org.read("cursor");
      await org.apply(create(230));
      await org.apply(create(40, { metadata: "x".repeat(60_000) }));
      const [skipped, ...wanted] = await readEvents(org, start);
      const hook = await org.createWebhook(receiver.url, { after: skipped.cursor });
      await hook.untilDelivered();

      assert.deepEqual(receiver.events(), wanted);
      assertChained(receiver.posts, skipped.cursor);
      // Sixteen of the large ones fit, also beside the last 29 small ones.
      assert.deepEqual(
        receiver.posts.map(({ data }) => data.events.length),
        [100, 100, 45, 16, 8],
      );
      assert.ok(receiver.posts.every(({ body }) => body.length < 2 ** 20));
      // A receiver can go over to polling from any POST.
      assert.deepEqual(await readEvents(org, receiver.posts[0].data.cursor), wanted.slice(100));
    });

    test("subtree and kinds select what they do in the list of events", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const [east, west] = ["East", "West"].map((name) => org.buildCreateChange(name));
      const under = ({ create }, name) => org.buildCreateChange(name, { parentId: create.id });
      const oslo = under(east, "Oslo");
      await org.apply([east, west, oslo]);
      const { cursor: after } = await org.read("cursor");
      // More than one round reads.
      await org.apply(Array.from({ length: 2500 }, (_, n) => under(west, `N${n}`)));
      const inEast = await org.createWebhook(`${receiver.url}/east`, {
        after,
        subtree: east.create.id,
      });
      const moves = await org.createWebhook(`${receiver.url}/moves`, {
        after,
        kinds: ["MOVED", "DELETED"],
      });
      await org.apply([under(oslo, "Sagene"), under(west, "Bergen")]);
      await org.apply([{ move: { id: oslo.create.id, parentId: west.create.id } }]);
      await org.rename("Not selected");
      await Promise.all([inEast.untilDelivered(), moves.untilDelivered()]);

      for (const [path, hook, filter, count] of [
        ["/east", inEast, `subtree: "${east.create.id}"`, 3],
        ["/moves", moves, "kinds: [MOVED, DELETED]", 1],
      ]) {
        const posts = receiver.posts.filter((post) => post.path === path);
        assert.deepEqual(receiver.events(path), await readEvents(org, after, filter));
        assert.equal(receiver.events(path).length, count);
        assertChained(posts, after);
        assert.equal((await hook.read()).cursor, posts.at(-1).data.cursor);
      }
    });

    test("what SQL or a command changes is sent, though nobody reads the tree", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      await org.createWebhook(receiver.url);
      const metadata = '{"n":12345678901234567890123}';
      await runSql(
        org.database.url,
        `UPDATE organization_hierarchy_nodes SET name = 'By SQL', metadata = '${metadata}'`,
      );
      const { body, data } = await receiver.post(1);
      assert.deepEqual([data.events[0].after.name, data.events[0].actor], ["By SQL", null]);
      assert.ok(body.includes(metadata));

      const args = ["revert", "--org", "test", "--revision", String(data.events[0].revision)];
      const { status, stderr } = await runOrgtree(args, org.database.url);
      assert.equal(status, 0, stderr);
      assert.equal((await receiver.post(2)).data.events[0].after.name, "Root");
    });

    test("an old secret signs beside the new one, and a test message changes nothing", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const hook = await org.createWebhook(receiver.url);
      const secrets = [hook.secret, await hook.rotate(), await hook.rotate()];
      assert.equal(new Set(secrets).size, 3);
      const before = await hook.read();
      assert.deepEqual(await hook.test(), { delivered: true, error: null });
      receiver.answer = () => 410;
      assert.deepEqual(await hook.test(), { delivered: false, error: "410" });
      assert.deepEqual(await hook.read(), before);
      const [{ type, data }] = receiver.posts;
      assert.deepEqual(
        [type, data],
        ["webhook.test", { organizationId: org.id, webhookId: hook.id }],
      );

      receiver.answer = () => 200;
      await org.rename("Signed");
      await receiver.post(3);
      for (const { body, headers } of receiver.posts) {
        for (const secret of secrets) new Webhook(secret).verify(body, headers);
        assert.throws(() => new Webhook(hook.secret).verify(`${body} `, headers));
      }
    });

    test("a disabled webhook gets nothing until it is enabled, and a deleted one never", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const hooks = [];
      for (const path of ["/paused", "/deleted", "/kept"])
        hooks.push(await org.createWebhook(receiver.url + path));
      const [paused, deleted, kept] = hooks;
      await paused.update({ enabled: false });
      await deleted.delete();
      for (const name of ["One", "Two"]) await org.rename(name);
      await kept.untilDelivered();
      assert.ok(receiver.posts.every(({ path }) => path === "/kept"));
      assert.equal((await paused.read()).backlog, 2);

      // With no other enabled, the organization's worker has ended.
      await kept.delete();
      await waitUntil(
        async () => (await fetchMetrics(org.server))['webhooks{state="working"}'] === 0,
      );
      await paused.update({ enabled: true });
      await paused.untilDelivered();
      assert.deepEqual(receiver.events("/paused"), receiver.events("/kept"));
    });
  });
});
