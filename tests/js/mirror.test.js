// The mirror that the manual shows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { mirror } from "../../examples/mirror.js";
import { onBothDatabases } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";
import { REPOSITORY } from "./harness/server.js";
import { socketUrl } from "./harness/streams.js";

test("docs/events.md shows examples/mirror.js whole", () => {
  const read = (path) => readFileSync(join(REPOSITORY, path), "utf8");
  assert.ok(read("docs/events.md").includes(`\`\`\`js\n${read("examples/mirror.js")}\`\`\`\n`));
});

onBothDatabases((databases) => {
  test("the mirror equals the tree through a dropped connection and a resync", async (t) => {
    const org = await startOrganization(t, databases);
    const [east, west] = [org.buildCreateChange("East"), org.buildCreateChange("West")];
    const inEast = (name) => org.buildCreateChange(name, { parentId: east.create.id });
    const [toMove, toDelete] = [inEast("Leaver"), inEast("Doomed")];
    const moreThanOnePage = Array.from({ length: 1100 }, (_, index) => inEast(`Group ${index}`));
    await org.apply([east, west, toMove, toDelete, ...moreThanOnePage]);
    const revokeEast = await org.grant("registry", "INTEGRATION", east.create.id);

    const [replica, token] = [await org.startReplica(), org.server.tokenFor("registry")];
    const options = {
      url: socketUrl(replica),
      id: org.id,
      getToken: () => token,
      signal: t.signal,
    };
    const states = mirror(options);
    async function assertNextIsCurrent(size) {
      const { value } = await states.next();
      const fields = "revision orgNodes { nodes { id parentId name externalId path status } }";
      const { revision, orgNodes } = await org.read(fields, { as: token });
      const nodes = new Map(orgNodes.nodes.map(({ id, ...node }) => [id, node]));
      assert.deepEqual(value, { revision, nodes });
      assert.equal(nodes.size, size);
    }
    await assertNextIsCurrent(1103);

    await org.apply([inEast("New"), { move: { id: toMove.create.id, parentId: west.create.id } }]);
    await assertNextIsCurrent(1103);

    await replica.kill("SIGKILL");
    await org.apply([{ delete: { id: toDelete.create.id } }]);
    await org.startReplica({ ORGTREE_LISTEN: new URL(replica.url).host });
    await assertNextIsCurrent(1102);

    const revokeWest = await org.grant("registry", "INTEGRATION", west.create.id);
    await assertNextIsCurrent(1104);
    await org.apply([{ archive: { id: toMove.create.id } }]);
    await assertNextIsCurrent(1104);

    await revokeEast();
    await assertNextIsCurrent(2);
    await revokeWest();
    await assert.rejects(states.next(), ([error]) => error.extensions.code === "FORBIDDEN");
  });
});
