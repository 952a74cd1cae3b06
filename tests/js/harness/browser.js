// Pages in Chromium. CDN requests are served from node_modules.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { REPOSITORY } from "./server.js";

export { launchBrowser } from "../../../bench/lib/browser.js";

const CDN_FILE = /^https:\/\/cdn\.jsdelivr\.net\/npm\/([\w-]+)@([\d.]+)\/(.+)$/;
const CORS = { "Access-Control-Allow-Origin": "*" };
/** Delaying requests at random shows up a test that acts before the page has loaded. */
const MAX_DELAY_MS = Number(process.env.ORGTREE_TEST_DELAY_MS ?? 0);

/** Route handlers that mock the CDN. */
export const CDN = {
  working(route, { name, version, file }) {
    const folder = join(REPOSITORY, "node_modules", name);
    const installed = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).version;
    assert.equal(version, installed, `the page and package.json disagree about ${name}`);
    return route.fulfill({ path: join(folder, file), headers: CORS });
  },
  blocked: (route) => route.abort(),
  silent() {},
  altered: (route) => route.fulfill({ body: "throw new Error('altered');", headers: CORS }),
};

/**
 * A page in a profile of its own, closed when the test ends. The test fails if a script throws, if
 * the page breaks its content security policy, or if it asks for anything but the server, the CDN and
 * the origin of `provider`.
 */
export async function openPage(
  test,
  browser,
  url,
  { cdn = CDN.blocked, provider, ...options } = {},
) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 860 }, ...options });
  context.setDefaultTimeout(20_000);
  const failures = [];
  test.after(async () => {
    await context.close();
    assert.deepEqual(failures, []);
  });
  const { origin } = new URL(url);
  await context.route(
    (requested) => requested.origin !== origin && requested.origin !== provider?.url,
    (route) => {
      const [, name, version, file] = CDN_FILE.exec(route.request().url()) ?? [];
      if (name) return cdn(route, { name, version, file });
      failures.push(`asked for ${route.request().url()}`);
      return route.abort();
    },
  );
  if (MAX_DELAY_MS > 0) {
    await context.route("**/graphql", async (route) => {
      await sleep(Math.random() * MAX_DELAY_MS);
      await route.fallback();
    });
  }
  await context.exposeFunction("reportViolation", (violation) =>
    failures.push(`the policy forbids ${violation}`),
  );
  await context.addInitScript(() => {
    globalThis.addEventListener("securitypolicyviolation", (event) => {
      globalThis.reportViolation(`${event.effectiveDirective} ${event.blockedURI}`);
    });
  });
  context.on("weberror", (thrown) => failures.push(thrown.error().stack));
  const page = await context.newPage();
  await page.goto(url, { waitUntil: "domcontentloaded" });
  return page;
}

/** Replaces an open page's token, so that a test need not wait for one to expire. */
export function replaceToken(page, token) {
  return page.evaluate(
    async (token) => (await import("/assets/shared/token.js")).setToken(token),
    token,
  );
}
