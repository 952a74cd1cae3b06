// The console's view of the webhooks.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Webhook } from "standardwebhooks";

import { createScreenChecker } from "./harness/accessibility.js";
import { assertEventually, describeConsole } from "./harness/console.js";
import { ALLOW_LOOPBACK, createWebhook, startReceiver } from "./harness/webhooks.js";

const PATH = "access?view=webhooks";

/** What the only webhook's card shows under each of these labels. */
async function readCard({ page }, ...labels) {
  const pairs = await page
    .locator(".webhook dl > div")
    .evaluateAll((all) => all.map(({ children }) => [...children].map((part) => part.textContent)));
  return labels.map((label) => Object.fromEntries(pairs)[label]);
}

describeConsole((start) => {
  test("an admin makes a webhook, tests it, replaces its secret and deletes it", async (t) => {
    const [org, receiver] = [await start(t, ALLOW_LOOPBACK), await startReceiver(t)];
    await org.grant("admin", "ORG_ADMIN");
    const admin = await org.open({ as: "admin", path: PATH });
    await admin.waitForText("There is no webhook.");
    await admin.activate("New webhook");
    await admin.type("Address", "crm.example/in");
    await admin.activate("Create");
    await assertEventually(
      async () => /not a web address/.test(await admin.description("Address")),
      true,
    );
    const url = `${receiver.url}/<b>in</b>`;
    await admin.type("Address", `${url} `);
    await admin.selectSearchResult("Applies to", "West");
    await admin.tick("Deleted");
    await admin.tick("Send all earlier changes first");
    await admin.activate("Create");
    const secret = await admin.field("Secret").inputValue();
    await admin.confirm("Done");

    const { body, headers, data } = await receiver.post(1);
    new Webhook(secret).verify(body, headers);
    assert.deepEqual(data.events.map(({ after }) => after.name).sort(), ["Bergen", "Voss", "West"]);
    await admin.heading(url).waitFor();
    await assertEventually(
      () =>
        readCard(admin, "Status", "Changes waiting", "Applies to", "Kinds of change", "Made by"),
      ["On", "0", "West", "Created, Moved, Changed, Moved with a unit above", "admin"],
    );

    await admin.activate("New secret");
    await admin.activate("Create");
    const newSecret = await admin.field("Secret").inputValue();
    await admin.confirm("Done");
    await admin.activate("Send a test message");
    await admin.waitForText("The receiver took the test message.");
    assert.notEqual(newSecret, secret);
    new Webhook(newSecret).verify(receiver.posts[1].body, receiver.posts[1].headers);

    await admin.activate("Delete");
    await admin.confirm("Delete");
    await admin.waitForText("There is no webhook.");
    await admin.activate(admin.link("Log"));
    await admin.waitForText(`The webhook to ${receiver.url} was deleted`);
  });

  test("a failing webhook shows why and how much waits, and goes on when it is mended", async (t) => {
    const refuse = (_, response) => void response.writeHead(308, { "Retry-After": "3600" }).end();
    const [org, receiver] = [await start(t, ALLOW_LOOPBACK), await startReceiver(t, refuse)];
    await createWebhook(org, receiver.url);
    const admin = await org.open({ path: PATH });
    const readState = () => readCard(admin, "Status", "Changes waiting", "Last error");
    await assertEventually(readState, ["On", "0", undefined]);
    for (const name of ["One", "Two"]) await org.rename(name);
    const redirect = "The receiver answered 308, a redirect. Give the address that it leads to.";
    await assertEventually(readState, ["Failing", "2", redirect]);
    const checkScreen = createScreenChecker(t, "en", ["light", "dark"]);
    await checkScreen(admin.page, "failing-webhook");

    receiver.answer = () => 410;
    await admin.activate("Send a test message");
    await admin.waitForText("it wants no more", admin.dialog);
    await checkScreen(admin.page, "failed-test");
    await admin.confirm("Done");
    await admin.activate("Try again now");
    await assertEventually(readState, ["Off", "2", "The receiver answered 410: it wants no more."]);

    const other = await startReceiver(t);
    await admin.activate("Change the address");
    await admin.type("Address", other.url);
    await admin.confirm("Save");
    await admin.activate("Turn on");
    await assertEventually(readState, ["On", "0", undefined]);
    assert.deepEqual(
      other.events().map(({ after }) => after.name),
      ["One", "Two"],
    );
    assert.deepEqual(await admin.page.locator(":focus").allTextContents(), ["Turn off"]);
  });

  test("an admin of a region has no such view, and one whose grant expires is told whom to ask", async (t) => {
    const [org, receiver] = [await start(t, ALLOW_LOOPBACK), await startReceiver(t)];
    await org.grant("regional", "ORG_ADMIN", org.ids.East);
    const regional = await org.open({ as: "regional", path: PATH });
    await regional.link("API keys").waitFor();
    assert.equal(await regional.link("Webhooks").count(), 0);

    await org.grant("temp", "ORG_ADMIN", null, { expiresAt: new Date(Date.now() + 86_400_000) });
    const temp = await org.open({ as: "temp", path: PATH });
    await temp.activate("New webhook");
    await temp.type("Address", receiver.url);
    await temp.activate("Create");
    await temp.waitForText("Ask an admin whose grant does not expire", temp.dialog);
  });
});
