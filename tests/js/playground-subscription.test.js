// The playground's subscription example, in both editors.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { isSubscription } from "../../web/shared/subscribe.js";
import { CDN, launchBrowser, openPage } from "./harness/browser.js";
import { onSqlite } from "./harness/databases.js";
import { startOrganization } from "./harness/organization.js";

test("a subscription is distinguished from other operations", () => {
  const both = `query A { subscription } # }\n subscription B($a: X = { b: "}" }) { c }`;
  assert.ok(isSubscription({ query: both, operationName: "B" }));
  assert.ok(!isSubscription({ query: both, operationName: "A" }));
  assert.ok(isSubscription({ query: "fragment F on T { a } subscription { ...F }" }));
  assert.ok(!isSubscription({ query: "# subscription\nquery subscription { a }" }));
});

onSqlite((databases) => {
  let browser;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  async function open(t, options) {
    const org = await startOrganization(t, databases);
    const link = `${org.server.url}/playground#token=${org.token}`;
    return { org, page: await openPage(t, browser, link, options) };
  }

  /** The example has no cursor, and the page cannot tell when the server starts listening. */
  async function renameUntilShown(org, pane) {
    for (let attempt = 0; attempt < 20; attempt++) {
      await org.rename(`Renamed ${attempt}`);
      const shown = pane.getByText(`"Renamed ${attempt}"`).first().waitFor({ timeout: 1000 });
      if (await shown.then(() => true).catch(() => false)) return;
    }
    assert.fail("no event was shown");
  }

  async function assertClickClosesStream(page, button) {
    const isStream = (request) => request.headers().accept === "text/event-stream";
    await Promise.all([page.waitForEvent("requestfailed", isStream), button.click()]);
  }

  test("GraphiQL shows an event, and closes the stream on Stop and on signing out", async (t) => {
    const { org, page } = await open(t, { cdn: CDN.working });
    const [pane, button] = [".result-window", ".graphiql-execute-button"].map((selector) =>
      page.locator(selector),
    );
    await page.locator(".graphiql-tab-button", { hasText: "FollowChanges" }).click();
    await page.locator(".graphiql-query-editor").getByText("FollowChanges").waitFor();
    await button.click();
    await pane.getByText("Listening").waitFor();
    await renameUntilShown(org, pane);
    await assertClickClosesStream(page, button);

    await button.click();
    await pane.getByText("Listening").waitFor();
    await assertClickClosesStream(page, page.getByRole("button", { name: "Sign out" }));
  });

  test("the built-in editor lists events, stops, and reports a lost server", async (t) => {
    const { org, page } = await open(t);
    const button = (name) => page.getByRole("button", { name });
    await page.getByRole("tab", { name: "Follow changes" }).click();
    await button("Run").click();
    await page.getByText("Listening: 0 events").waitFor();
    await renameUntilShown(org, page.locator("#answer"));

    await page.getByRole("tab", { name: "Tree" }).click();
    await org.apply([org.buildCreateChange("While away")]);
    await page.getByRole("tab", { name: "Follow changes" }).click();
    await page.getByText('"While away"').waitFor();
    const shown = (await page.locator("#answer").textContent()).split("\n\n");
    const kinds = shown.map((text) => JSON.parse(text).data.nodeChanged.kind);
    assert.deepEqual(kinds.slice(0, 2), ["CREATED", "UPDATED"]);
    await assertClickClosesStream(page, button("Stop"));
    await page.getByText(`Stopped: ${kinds.length} events`).waitFor();

    await button("Run").click();
    await page.getByText("Listening: 0 events").waitFor();
    await org.server.kill("SIGTERM");
    await page.getByText("Failed: 0 events").waitFor();
    await page.getByText("The connection to the server was lost").waitFor();
    await button("Run").waitFor();
  });
});
