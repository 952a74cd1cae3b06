// A receiver ends with an exact copy of the tree, whatever fails on the way.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { Webhook } from "standardwebhooks";

import { freePort } from "../../bench/lib/postgres.js";
import { onBothDatabases } from "./harness/databases.js";
import { assertCheckPasses, createTempFolder, waitUntil } from "./harness/faults.js";
import { REPOSITORY } from "./harness/server.js";
import { startReceiver, startWithWebhooks } from "./harness/webhooks.js";

const SEED = Number(process.env.ORGTREE_TEST_SEED ?? 1);
const FAULT_MS = Number(process.env.ORGTREE_TEST_FAULT_SECONDS ?? 30) * 1000;
/** A kill or a hang holds a webhook up for 20 seconds, so there are many to meet the faults. */
const WEBHOOKS = 12;
const NODE_FIELDS = [
  "parentId",
  "name",
  "status",
  "path",
  "depth",
  "sortOrder",
  "metadata",
  "version",
];

/** Gives a function for whole numbers below a limit. */
function createRandom(seed) {
  let state = seed * 7919;
  return (limit) =>
    Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * limit);
}

async function readTree(org, on, fields) {
  const { orgNodes } = await org.read(`orgNodes { nodes { id ${fields.join(" ")} } }`, { on });
  return Object.fromEntries(orgNodes.nodes.map(({ id, ...node }) => [id, node]));
}

/** Built from events alone. It notes each POST that breaks a promise, since a throw would only be retried. */
function createStrictCopy({ secret }, cursor) {
  const copy = { nodes: {}, cursor, errors: [], faultsInRow: 0, repeats: 0, isAnswering: false };
  const pick = (state) =>
    state ? Object.fromEntries(NODE_FIELDS.map((name) => [name, state[name]])) : undefined;
  let last;
  /** Checks a POST, and gives a function that stores it. */
  copy.check = ({ body, headers, data }) => {
    new Webhook(secret).verify(body, headers);
    assert.ok(!copy.isAnswering, "two POSTs at once");
    const sent = [headers["webhook-id"], body];
    if (data.after === last?.after) {
      assert.deepEqual(sent, last.sent, "a retry differs");
      copy.repeats++;
    } else assert.equal(data.after, copy.cursor, "a POST was skipped");
    last = { after: data.after, sent };
    return () => {
      if (data.cursor === copy.cursor) return;
      for (const { nodeId, before, after } of data.events) {
        assert.deepEqual(pick(before), copy.nodes[nodeId], "an event was skipped or repeated");
        if (after) copy.nodes[nodeId] = pick(after);
        else delete copy.nodes[nodeId];
      }
      copy.cursor = data.cursor;
    };
  };
  return copy;
}

/** It may be refused, or lost with its server. */
async function changeAtRandom(org, on, random) {
  const ids = Object.keys(await readTree(org, on, []));
  const any = () => ids[random(ids.length)];
  const create = () => org.buildCreateChange(`Node ${random(1000)}`, { parentId: any() });
  const kinds = [
    create,
    create,
    () => ({ move: { id: any(), parentId: any() } }),
    () => ({ update: { id: any(), name: `Name ${random(1000)}`, metadata: { n: random(1000) } } }),
    () => ({ delete: { id: any() } }),
  ];
  // Now and then, a revision that takes two POSTs.
  await org.apply(
    random(80) === 0 ? Array.from({ length: 130 }, create) : [kinds[random(kinds.length)]()],
    on,
  );
}

onBothDatabases((databases) => {
  describe("mirrors", { concurrency: true }, () => {
    test("receivers that fail, hang and restart, fed by servers that are killed, miss nothing", async (t) => {
      const [org, receiver] = [await startWithWebhooks(t, databases), await startReceiver(t)];
      const replicas = [
        org.server,
        ...(org.database.url.startsWith("sqlite:") ? [] : [await org.startReplica()]),
      ];
      const { cursor: after } = (await org.read("asOf(revision: 0) { cursor }")).asOf;
      const [copies, hooks, random] = [new Map(), [], createRandom(SEED)];
      const counts = { kills: 0, restarts: 0, hangs: 0, failures: 0, writes: 0 };
      let end = Infinity;
      const isFaulty = () => Date.now() < end && !t.signal.aborted;

      async function answer(copy, post, response) {
        const store = copy.check(post);
        // After many in a row, the next attempt would be minutes away.
        const fault = isFaulty() && copy.faultsInRow < 2 ? random(100) : 100;
        copy.faultsInRow = fault < 20 ? copy.faultsInRow + 1 : 0;
        // Half of the faults come after the events have been stored.
        if (fault >= 20 || fault % 2 === 0) store();
        if (fault < 2) return void counts.hangs++;
        if (fault < 20) counts.failures++;
        if (fault < 4) return void response.destroy();
        if (fault < 20) return void response.writeHead(503, { "Retry-After": "1" }).end();
        copy.isAnswering = true;
        await sleep(fault % 20);
        copy.isAnswering = false;
        return 204;
      }
      receiver.answer = async (post, response) => {
        await waitUntil(() => copies.has(post.path));
        const copy = copies.get(post.path);
        return answer(copy, post, response).catch((error) => copy.errors.push(error) && 400);
      };
      for (let index = 0; index < WEBHOOKS; index++) {
        hooks.push(await org.createWebhook(`${receiver.url}/${index}`, { after }));
        copies.set(`/${index}`, createStrictCopy(hooks[index], after));
      }

      end = Date.now() + FAULT_MS;
      async function repeat(seed, minMs, maxMs, action) {
        const random = createRandom(SEED + seed);
        while (isFaulty()) await sleep(minMs + random(maxMs - minMs)).then(() => action(random));
      }
      await Promise.all([
        repeat(1, 0, 200, (random) => {
          const write = changeAtRandom(org, replicas[random(replicas.length)], random);
          return write.then(
            () => counts.writes++,
            () => {},
          );
        }),
        repeat(2, 500, 5000, async (random) => {
          const index = random(replicas.length);
          await replicas[index].stop();
          replicas[index] = await org.startReplica();
          counts.kills++;
        }),
        repeat(3, 4000, 12_000, async (random) => {
          receiver.stop();
          await sleep(random(300));
          await receiver.start();
          counts.restarts++;
        }),
      ]);

      // Nobody helps: the claims must end and the retries come by themselves.
      const [on] = replicas;
      for (const hook of hooks) await Object.assign(hook, { on }).untilDelivered();
      const [tree, { cursor }] = [
        await readTree(org, on, NODE_FIELDS),
        await org.read("cursor", { on }),
      ];
      for (const copy of copies.values())
        assert.deepEqual([copy.errors, copy.cursor, copy.nodes], [[], cursor, tree]);
      await assertCheckPasses(org.database.url);
      counts.repeats = [...copies.values()].reduce((sum, { repeats }) => sum + repeats, 0);
      t.diagnostic(
        JSON.stringify({
          ...counts,
          posts: receiver.posts.length,
          nodes: Object.keys(tree).length,
        }),
      );
      assert.ok(
        Object.values(counts).every((count) => count > 0),
        JSON.stringify(counts),
      );
    });

    test("when a server dies in a POST, another makes it again once the claim has ended", async (t) => {
      const [org, receiver] = [
        await startWithWebhooks(t, databases),
        await startReceiver(t, () => undefined),
      ];
      await org.createWebhook(receiver.url);
      await org.rename("Taken over");
      const first = await receiver.post(1);
      await org.startReplica();
      await org.server.stop();
      const second = await receiver.post(2);
      assert.deepEqual(
        [second.headers["webhook-id"], second.body],
        [first.headers["webhook-id"], first.body],
      );
      assert.ok(second.time - Date.parse(first.timestamp) >= 20_000);
      t.diagnostic(`taken over after ${second.time - first.time} ms`);
    });

    test("the example follows the tree, also after a backup is restored at either end", async (t) => {
      const [org, cwd, port] = [
        await startWithWebhooks(t, databases),
        await createTempFolder(t),
        await freePort(),
      ];
      const hook = await org.createWebhook(`http://127.0.0.1:${port}`);
      const env = {
        WEBHOOK_SECRET: hook.secret,
        ORGTREE_KEY: org.token,
        ORGTREE_URL: org.server.url,
        PORT: port,
      };
      const example = spawn(process.execPath, [join(REPOSITORY, "examples/receiver.js")], {
        cwd,
        env,
      });
      t.after(() => example.kill());
      await once(example.stdout, "data");
      /** Gives the revision at which the example last read the whole tree. */
      async function assertFollows(changes) {
        await org.apply(changes);
        await hook.untilDelivered();
        const { nodes, revision } = JSON.parse(readFileSync(join(cwd, "tree.json"), "utf8"));
        assert.deepEqual(nodes, await readTree(org, org.server, ["parentId", "name", "status"]));
        return revision;
      }
      const [east, west, lost, found] = ["East", "West", "Lost", "Found"].map((name) =>
        org.buildCreateChange(name),
      );
      assert.equal((await hook.test()).delivered, true);
      assert.equal(await assertFollows([east]), 2);
      assert.equal(await assertFollows([west, { delete: { id: east.create.id } }]), 2);

      const restore = await org.database.backUp();
      assert.equal(await assertFollows([lost]), 2);
      await restore();
      assert.equal(await assertFollows([found]), 4);
      rmSync(join(cwd, "tree.json"));
      assert.equal(await assertFollows([{ archive: { id: west.create.id } }]), 5);

      const forged = await fetch(`http://127.0.0.1:${port}`, { method: "POST", body: "{}" });
      assert.equal(forged.status, 401);
    });
  });
});
