// The console's pages load only what they show. Bytes are counted, and nothing is timed.

import assert from "node:assert/strict";
import { test } from "node:test";

import { createTenant, measureSteps } from "../../bench/console/steps.js";
import { launchBrowser } from "./harness/browser.js";
import { startServer } from "./harness/server.js";

test("with 10,000 chapters, no step loads a tenth of what their ids and names take", async (t) => {
  const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  t.after(() => Promise.all([server.stop(), browser.close()]));
  const tenant = await createTenant(server, 10_000);
  const list = `{ organization(slug: "${tenant.slug}") { orgNodes(first: 10000) { nodes { id displayName } } } }`;
  const names = JSON.stringify(await server.graphql(server.tokenFor(tenant.central), list));

  const steps = await measureSteps(await browser.newPage({ locale: "en-GB" }), server, tenant);
  assert.ok(steps.every(({ bytes }) => bytes > 0));
  assert.deepEqual(
    steps.filter(({ bytes }) => bytes > names.length / 10),
    [],
  );
});
