// The console's Access page, and the way from an invitation to the tree.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertEventually, describeConsole } from "./harness/console.js";
import { runSql } from "./harness/faults.js";
import { startProvider, SUBJECT } from "./harness/provider.js";
import { signToken } from "./harness/server.js";

const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

const readClipboard = ({ page }) => page.evaluate(() => globalThis.navigator.clipboard.readText());
const readColumn = async (user, table, index) => (await user.cells(table)).map((row) => row[index]);
const readUsers = (user) => readColumn(user, "Who has access", 0);

describeConsole((start) => {
  test("four actions make a link, and after signing in at the provider one shows the chapter", async (t) => {
    const provider = await startProvider(t);
    const { open, visit, grant, read } = await start(t, {
      ...provider.settings,
      ORGTREE_OIDC_CLIENT_ID: "pages",
    });
    await grant("admin", "ORG_ADMIN");
    const admin = await open({ as: "admin", path: "access", ...CLIPBOARD });
    await admin.button("Invite").click();
    await admin.dialog
      .getByRole("combobox", { name: "Applies to" })
      .and(admin.page.locator(":focus"))
      .waitFor();
    await admin.page.keyboard.type("osl");
    await admin.page.getByRole("option", { name: /^Oslo/ }).click();
    await admin.button("Create and copy the link").click();
    await admin.waitForText("Copied.");
    const link = await readClipboard(admin);
    const secret = link.split("#invitation=")[1];

    const urls = [];
    const volunteer = await visit(`${link}.`, { provider });
    volunteer.page.on("request", (request) => urls.push(request.url()));
    await volunteer.waitForText("You have been invited.");
    await volunteer.button("Sign in with your account").click();
    await volunteer.heading("Invitation to Test").waitFor();
    assert.deepEqual(await volunteer.page.locator("dd").allTextContents(), [
      "Coordinator",
      "Oslo",
      SUBJECT,
    ]);
    await volunteer.button("Accept the invitation").click();
    await volunteer.heading("Oslo").waitFor();
    await assertEventually(volunteer.rows, ["Root", "East", "Oslo", "Youth"]);

    const kept = await volunteer.page.evaluate(() =>
      JSON.stringify([globalThis.sessionStorage, globalThis.localStorage]),
    );
    assert.ok(urls.length > 5 && ![...urls, volunteer.page.url(), kept].join().includes(secret));
    await admin.confirm("Done");
    await assertEventually(() => readUsers(admin), ["admin", SUBJECT]);
    assert.deepEqual((await read("invitations { id }")).invitations, []);
  });

  test("a link says when it is one's own or no longer works, and can be put aside", async (t) => {
    const { open, grant } = await start(t);
    await grant("mentor", "PEER_MENTOR");
    const admin = await open({ unit: "Voss" });
    await admin.expandSection("Who has access");
    await admin.activate("Invite");
    await admin.type("Meant for", "The leader");
    await admin.activate("Create and copy the link");
    const link = await admin.field("Link").inputValue();

    await admin.page.goto(link);
    await admin.waitForText("You made this link yourself.");
    await admin.activate("Not now");
    await admin.activate(admin.link("Access"));
    await admin.activate(admin.link("Invitations"));
    await assertEventually(
      async () => (await admin.cells("Open invitations"))[0]?.slice(0, 3),
      ["Voss", "Coordinator", "The leader"],
    );
    await admin.activate("Revoke the invitation for The leader");
    await admin.confirm("Revoke");
    await admin.waitForText("No invitation is waiting");

    const mentor = await open({ as: "mentor" });
    await mentor.page.goto(link);
    await mentor.waitForText("This link does not work.");
    await mentor.activate("Go on");
    await mentor.row("Root").waitFor();
  });

  test("links for many chapters come as a file, with each chapter's address as text", async (t) => {
    const { open, apply, server, ids } = await start(t);
    await apply([
      { update: { id: ids.Oslo, name: "=Oslo", metadata: { "E-post": "oslo@example.org" } } },
      { archive: { id: ids.Voss } },
    ]);
    const admin = await open({ path: "access?view=invitations" });
    await admin.activate("Invite for many units");
    await admin.waitForText("Links to be made: 3");
    await admin.selectSearchResult("In the branch", "East");
    await admin.waitForText("Links to be made: 2");
    const { name, text } = await admin.download("Create and download the links");
    const [headers, ...rows] = text
      .trim()
      .split("\r\n")
      .map((line) => line.split(","));
    assert.equal(name, "test-invitations.csv");
    assert.deepEqual(
      [headers, ...rows].map((row) => row.slice(0, 5)),
      [
        ["Unit", "Under", "External id", "Contact email", "Role"],
        ["'=Oslo", "East", "Oslo", "oslo@example.org", "Coordinator"],
        ["Hamar", "East", "Hamar", "", "Coordinator"],
      ],
    );
    const accept =
      "mutation ($secret: String!) { invitationAccept(secret: $secret) { grant { nodeId } } }";
    const accepted = await server.graphql(server.tokenFor("leader"), accept, {
      secret: rows[1][5].split("=")[1],
    });
    assert.equal(accepted.invitationAccept.grant.nodeId, ids.Hamar);
  });

  test("a unit shows who has access to it and from where, and which grants were never used", async (t) => {
    const { open, grant, read, server, ids } = await start(t);
    for (const [subject, unit] of [
      ["all"],
      ["east", "East"],
      ["oslo", "Oslo"],
      ["youth", "Youth"],
      ["west", "West"],
    ])
      await grant(subject, "ORG_ADMIN", ids[unit]);
    await read("name", { as: signToken(server, { sub: "east", name: "Åse Øst" }) });
    const user = await open({ unit: "Oslo" });
    await user.expandSection("Who has access");
    await assertEventually(
      () => readColumn(user, "Who has access", 2),
      ["The whole organization", "East", "Oslo"],
    );

    await user.activate(user.link("Access"));
    await user.selectSearchResult("Unit", "Oslo");
    await assertEventually(
      () => readUsers(user),
      ["all Never used", "Åse Østeast", "oslo Never used"],
    );
    await user.tick("Only those never used");
    await assertEventually(() => readUsers(user), ["all Never used", "oslo Never used"]);
    await user.page.getByLabel("Access given on it or below it").check();
    await assertEventually(() => readUsers(user), ["oslo Never used", "youth Never used"]);

    const regional = await open({ as: "oslo", path: `access?branch=${ids.Youth}` });
    await regional.waitForText("above your own part of the tree is not shown");
    assert.deepEqual(
      [await readUsers(regional), await regional.link("Erasure").count()],
      [["oslo", "youth Never used"], 0],
    );
  });

  test("20,000 grants are paged and searched, a page at a time", async (t) => {
    const { open, database } = await start(t);
    await runSql(
      database.url,
      `WITH RECURSIVE n (i) AS (SELECT 10000 UNION ALL SELECT i + 1 FROM n WHERE i < 29999)
      INSERT INTO users (id, subject) SELECT randomblob(16), 'user-' || i FROM n;
      INSERT INTO grants (id, organization_id, user_id, role)
      SELECT u.id, o.id, u.id, 'peer_mentor' FROM users u, organizations o WHERE subject LIKE 'user-%'`,
    );
    const user = await open();
    const sizes = [];
    user.page.on("response", (response) => {
      if (response.request().postData()?.includes("grantList"))
        sizes.push(
          response.body().then(
            ({ length }) => length,
            () => 0,
          ),
        );
    });
    await user.activate(user.link("Access"));
    await user.waitForText("1–50 of 20,000");
    await user.button("Next page").click();
    await user.waitForText("51–100 of 20,000");
    assert.equal((await readUsers(user))[0], "user-10050 Never used");
    await user.type("Name, email or id", "23456");
    await assertEventually(() => readUsers(user), ["user-23456 Never used"]);
    const largest = Math.max(...(await Promise.all(sizes)));
    assert.ok(largest > 0 && largest < 30_000, `${largest} bytes`);
  });

  test("a key is shown once, is the actor of its changes, and is named when its maker goes", async (t) => {
    const { open, grant, server, ids } = await start(t);
    await grant("admin", "ORG_ADMIN");
    const admin = await open({ as: "admin", path: "access?view=keys" });
    await admin.activate("New API key");
    await admin.type("Name", "Register");
    await admin.selectOption("Role", "Admin");
    await admin.activate("Create");
    const secret = await admin.field("API key").inputValue();
    await admin.confirm("Done");
    await server.graphql(
      secret,
      `mutation { nodeUpdate(input: { id: "${ids.Oslo}", name: "Kristiania" }) { applied } }`,
    );
    await admin.activate(admin.link("Changes"));
    await admin.waitForText("Register (API key)");

    const operator = await open({ path: "access" });
    await operator.activate("Revoke Admin from admin");
    await operator.activate(operator.button("Revoke", operator.dialog));
    await operator.waitForText('The API key "Register" was made by this user', operator.dialog);
    await operator.confirm("Done");
    await operator.activate(operator.link("API keys"));
    await operator.activate("Revoke the key Register");
    await operator.confirm("Revoke");
    await assert.rejects(server.graphql(secret, "{ __typename }"), /UNAUTHENTICATED/);
    await operator.activate(operator.link("Log"));
    await assertEventually(
      async () => (await operator.cells("Who gave")).map((row) => row.slice(1).join(" | ")),
      [
        "The API key Register was revoked | The whole organization | operator",
        "admin lost the role Admin | The whole organization | operator",
        "The API key Register was made, as Admin | The whole organization | admin",
        "admin got the role Admin | The whole organization | operator",
      ],
    );
  });

  test("a person who has left is found and erased, and so is a field of the units", async (t) => {
    const { open, grant, server, node, ids } = await start(t);
    const revoke = await grant("tuva", "ORG_ADMIN");
    const update = `nodeUpdate(input: { id: "${ids.Oslo}", metadata: { phone: "555", room: 1 } })`;
    await server.graphql(
      signToken(server, { sub: "tuva", name: "Tuva Glemt" }),
      `mutation { ${update} { applied } }`,
    );
    await revoke();

    const user = await open({ path: "access?view=erasure" });
    await user.type("Name, email or id", "glemt");
    await user.press("Enter");
    await user.activate("Erase Tuva Glemt");
    await user.confirm("Erase");
    await user.waitForText("Nobody matches.");
    await user.waitForText("In use today: phone, room");
    await user.type("Fields to erase", "phone");
    await user.activate("Erase contact details");
    await user.waitForText("This erases phone from every unit");
    await user.confirm("Erase");
    assert.deepEqual((await node("Oslo", "metadata")).metadata, { room: 1 });

    await user.activate(user.link("Changes"));
    await user.waitForText("An erased user");
    assert.doesNotMatch(await user.page.locator("main").innerText(), /Tuva|555|orgtree-erased/);
  });
});
