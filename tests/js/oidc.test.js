// Tokens from an OpenID provider, mocked by `oauth2-mock-server`.

import assert from "node:assert/strict";
import { createHmac, createPublicKey } from "node:crypto";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { fetchStatus, waitUntil } from "./harness/faults.js";
import { AUDIENCE, startProvider, SUBJECT } from "./harness/provider.js";
import { OPERATOR, startServer } from "./harness/server.js";
import { connectWebSocket } from "./harness/streams.js";

const VIEWER = "{ viewer { isOperator user { subject name email } } }";
const UNTRUSTED = /not signed with a key that this server trusts/;
const NO_SECRET = { ORGTREE_JWT_SECRET: "" };

const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
const encode = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");

async function startServerTrusting(t, provider, settings = NO_SECRET) {
  const server = await startServer({ ...provider.settings, ...settings });
  t.after(server.stop);
  async function queryViewer(token) {
    const response = await fetch(
      `${server.url}/graphql?${new URLSearchParams({ query: VIEWER })}`,
      {
        headers: { Authorization: `Bearer ${token}` },
      },
    );
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  }
  return {
    ...server,
    queryViewer,
    async assertAccepts(token) {
      assert.equal((await server.graphql(token, VIEWER)).viewer.user.subject, SUBJECT);
    },
    async assertRejects(token, reason) {
      const { status, headers, errors } = await queryViewer(token);
      assert.deepEqual([status, errors?.[0].extensions.code], [401, "UNAUTHENTICATED"]);
      assert.equal(headers.get("WWW-Authenticate"), "Bearer");
      assert.match(errors[0].message, reason);
      assert.equal(await connectWebSocket(t, server, token).closed, 4403);
    },
  };
}

for (const algorithm of ["RS256", "ES256"]) {
  test(`${algorithm}: a good token works, over HTTP and WebSocket`, async (t) => {
    const provider = await startProvider(t, algorithm);
    const server = await startServerTrusting(t, provider);
    const profile = { name: "Member 17", email: "member-17@example.org" };
    const token = await provider.token({ claims: profile });
    const viewer = { isOperator: false, user: { subject: SUBJECT, ...profile } };
    assert.deepEqual(await server.graphql(token, VIEWER), { viewer });
    assert.deepEqual(
      await connectWebSocket(t, server, token).run({ query: VIEWER }).next(),
      viewer,
    );

    await server.assertAccepts(await provider.token({ claims: { aud: ["other", AUDIENCE] } }));
    await server.assertAccepts(await provider.token({ claims: { nbf: inSeconds(3) } }));
    await server.assertAccepts(await provider.token({ header: { kid: undefined } }));
    assert.equal(provider.keyFetches(), 1);
  });

  test(`${algorithm}: a correctly signed token with a wrong claim gets 401`, async (t) => {
    const provider = await startProvider(t, algorithm);
    const server = await startServerTrusting(t, provider);
    for (const [claims, reason] of [
      [{ exp: inSeconds(-1) }, /expired/],
      [{ exp: inSeconds(-60) }, /expired/],
      [{ nbf: inSeconds(600) }, /not valid yet/],
      [{ aud: "other" }, /another audience/],
      [{ iss: "https://id.example.org" }, /another issuer/],
      ...["aud", "iss", "exp", "sub"].map((name) => [{ [name]: undefined }, RegExp(`\`${name}\``)]),
    ]) {
      await server.assertRejects(await provider.token({ claims }), reason);
    }
  });

  test(`${algorithm}: a token cannot choose how it is verified`, async (t) => {
    const [provider, untrustedProvider] = [
      await startProvider(t, algorithm),
      await startProvider(t, algorithm),
    ];
    const good = await provider.token();
    const [header, claims, signature] = good.split(".");
    const [jwk] = provider.publicKeys();
    const { kid } = jwk;
    const key = createPublicKey({ key: jwk, format: "jwk" });
    const keyEncodings = ["pem", "der"].map((format) => key.export({ type: "spki", format }));
    const otherAlgorithm = algorithm === "RS256" ? "ES256" : "RS256";

    for (const settings of [NO_SECRET, {}]) {
      const server = await startServerTrusting(t, provider, settings);
      await server.assertAccepts(good);
      await server.assertRejects(`${encode({ alg: "none", kid })}.${claims}.`, /not a signed JWT/);
      await server.assertRejects(`${header}.${claims}.`, /signed/);
      await server.assertRejects(
        `${encode({ alg: otherAlgorithm, kid })}.${claims}.${signature}`,
        /signed/,
      );
      for (const secret of [...keyEncodings, JSON.stringify(jwk), ""]) {
        const signed = `${encode({ alg: "HS256", kid })}.${claims}`;
        const mac = createHmac("sha256", secret).update(signed).digest("base64url");
        await server.assertRejects(`${signed}.${mac}`, UNTRUSTED);
      }
      const ownKey = {
        jwk: untrustedProvider.publicKeys()[0],
        jku: `${untrustedProvider.settings.ORGTREE_OIDC_ISSUER}/jwks`,
      };
      const iss = provider.settings.ORGTREE_OIDC_ISSUER;
      await server.assertRejects(
        await untrustedProvider.token({ header: { kid, ...ownKey }, claims: { iss } }),
        UNTRUSTED,
      );
    }
    assert.equal(untrustedProvider.keyFetches(), 0);
  });
}

test("a new key works at once, and a withdrawn one stops with the next fetch", async (t) => {
  const provider = await startProvider(t);
  const server = await startServerTrusting(t, provider);
  const old = await provider.token();
  await server.assertAccepts(old);
  await server.assertAccepts(await provider.token({ kid: await provider.addKey("ES256") }));
  await server.assertAccepts(old);
  await provider.replaceKeys("RS256");
  await server.assertAccepts(await provider.token());
  await server.assertRejects(old, UNTRUSTED);
});

test("known keys keep working while the provider is down", async (t) => {
  const provider = await startProvider(t);
  const server = await startServerTrusting(t, provider);
  const known = await provider.token();
  await server.assertAccepts(known);
  await provider.stop();
  const unknown = await provider.token({ kid: await provider.addKey("ES256") });
  await server.assertRejects(unknown, UNTRUSTED);
  await server.assertAccepts(known);
  await provider.restart();
  await server.assertAccepts(unknown);
});

test("a server starts while the provider is down, and recovers with it", async (t) => {
  const provider = await startProvider(t);
  await provider.stop();
  const [server, token] = [await startServerTrusting(t, provider, {}), await provider.token()];
  const { status, errors } = await server.queryViewer(token);
  assert.deepEqual([status, errors[0].extensions.code], [503, "UNAVAILABLE"]);
  assert.equal(await connectWebSocket(t, server, token).closed, 1013);
  assert.equal((await server.graphql(server.tokenFor(OPERATOR), VIEWER)).viewer.isOperator, true);
  await provider.restart();
  await server.assertAccepts(token);
});

test("unknown key ids cause at most three fetches, and then one in 5 seconds", async (t) => {
  const provider = await startProvider(t, "ES256");
  const server = await startServerTrusting(t, provider);
  await server.assertAccepts(await provider.token());
  const tokens = await Promise.all(
    Array.from({ length: 60 }, (_, n) => provider.token({ header: { kid: `unknown-${n}` } })),
  );
  const started = performance.now();
  for (const { status } of await Promise.all(tokens.map(server.queryViewer)))
    assert.equal(status, 401);
  const periods = Math.floor((performance.now() - started) / 5000);
  const fetches = provider.keyFetches() - 1;
  assert.ok(fetches >= 1 && fetches <= 3 + periods, `${fetches} fetches`);

  await sleep(5000);
  await server.assertAccepts(await provider.token({ kid: await provider.addKey("ES256") }));
});

test("while the provider hangs, requests share one fetch, and pages do not wait", async (t) => {
  const provider = await startProvider(t);
  provider.behaviour.hangs = true;
  const settings = { ...NO_SECRET, ORGTREE_OIDC_CLIENT_ID: "pages" };
  const [server, token] = [
    await startServerTrusting(t, provider, settings),
    await provider.token(),
  ];
  const order = [];
  const requests = Array.from({ length: 12 }, async () => {
    order.push((await server.queryViewer(token)).status);
  });
  const socket = connectWebSocket(t, server, token).closed;
  for (const path of ["/", "/playground", "/auth/config"])
    order.push(await fetchStatus(server, path));
  await Promise.all(requests);
  assert.deepEqual(order, [200, 200, 200, ...Array(12).fill(503)]);
  assert.equal(await socket, 1013);
  assert.ok(provider.userAgents.length <= 2, `${provider.userAgents.length} fetches`);

  provider.behaviour.hangs = false;
  await waitUntil(async () => (await (await fetch(`${server.url}/auth/config`)).json()).oidc);
  await server.assertAccepts(token);
});

test("while the provider hangs, a known key works and an unknown one gets 503", async (t) => {
  const provider = await startProvider(t);
  const [server, known] = [await startServerTrusting(t, provider), await provider.token()];
  await server.assertAccepts(known);
  provider.behaviour.hangs = true;
  const unknown = server.queryViewer(await provider.token({ kid: await provider.addKey("ES256") }));
  await server.assertAccepts(await provider.token({ claims: { name: "Not cached" } }));
  assert.equal((await unknown).status, 503);
});

test("the server names itself to the provider", async (t) => {
  const provider = await startProvider(t);
  await (await startServerTrusting(t, provider)).assertAccepts(await provider.token());
  for (const userAgent of provider.userAgents) assert.match(userAgent ?? "", /^orgtree\/\d/);
});

test("an RSA modulus may begin with a zero byte", async (t) => {
  const provider = await startProvider(t);
  provider.behaviour.rewriteKey = (key) => {
    const n = Buffer.concat([Buffer.from([0]), Buffer.from(key.n, "base64url")]);
    return { ...key, n: n.toString("base64url") };
  };
  await (await startServerTrusting(t, provider)).assertAccepts(await provider.token());
});

test("an issuer without an audience stops the server from starting", async (t) => {
  const { settings } = await startProvider(t, "ES256");
  const started = startServer({ ...settings, ORGTREE_OIDC_AUDIENCE: "" }).then(({ stop }) =>
    stop(),
  );
  await assert.rejects(started, /set both ORGTREE_OIDC_ISSUER and ORGTREE_OIDC_AUDIENCE/);
});
