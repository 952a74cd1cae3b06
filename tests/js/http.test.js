// GraphQL over HTTP: the audits of `graphql-http`, compression, CORS and the pages' headers.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";

import { getIntrospectionQuery } from "graphql";
import { serverAudits } from "graphql-http";

import { OPERATOR, startServer } from "./harness/server.js";

const LISTED = ["https://app.example.org", "http://localhost:5173"];
const UNLISTED = ["https://other.example.org", "http://app.example.org", "null"];

let server, token;
before(async () => {
  server = await startServer({ ORGTREE_CORS_ORIGINS: LISTED.join(",") });
  token = server.tokenFor(OPERATOR);
});
after(() => server?.stop());

function fetchWithToken(url, init = {}) {
  const headers = new Headers(init.headers);
  if (!headers.has("Authorization")) headers.set("Authorization", `Bearer ${token}`);
  return fetch(url, { ...init, headers });
}

function post(query, headers, variables) {
  return fetchWithToken(`${server.url}/graphql`, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify({ query, variables }),
  });
}

describe("every audit of graphql-http, the optional ones too", () => {
  const audits = serverAudits({ url: () => `${server.url}/graphql`, fetchFn: fetchWithToken });
  assert.ok(audits.length >= 60);
  for (const { id, name, fn } of audits) {
    test(`${id} ${name}`, async () => {
      const { status, reason } = await fn();
      assert.equal(status, "ok", reason);
    });
  }
});

describe("the status of a request that cannot run follows Accept", () => {
  for (const [code, query, variables] of [
    ["GRAPHQL_PARSE_FAILED", "{"],
    ["GRAPHQL_VALIDATION_FAILED", "{ missing }"],
    ["BAD_USER_INPUT", "query ($id: ID!) { node(id: $id) { id } }", { id: true }],
    ["LIMIT_EXCEEDED", `{ orgNode(id: "") { ${"parent { ".repeat(200)}id${" }".repeat(202)}`],
  ]) {
    test(code, async () => {
      for (const [type, status] of [
        ["json", 200],
        ["graphql-response+json", 400],
      ]) {
        const response = await post(query, { Accept: `application/${type}` }, variables);
        const { data, errors } = await response.json();
        assert.deepEqual(
          [response.status, data, errors[0].extensions.code],
          [status, undefined, code],
        );
      }
    });
  }
});

describe("compression", () => {
  test("a large response is the same with gzip as without", async () => {
    const request = (encoding) => post(getIntrospectionQuery(), { "Accept-Encoding": encoding });
    const [compressed, plain] = [await request("gzip"), await request("identity")];
    assert.equal(compressed.headers.get("Content-Encoding"), "gzip");
    assert.match(compressed.headers.get("Vary"), /accept-encoding/i);
    assert.equal(plain.headers.get("Content-Encoding"), null);
    assert.deepEqual(await compressed.json(), await plain.json());
  });

  test("a small response and a stream are not compressed", async () => {
    const gzip = { "Accept-Encoding": "gzip" };
    const small = await post("{ __typename }", gzip);
    assert.equal(small.headers.get("Content-Encoding"), null);
    const stream = await post(getIntrospectionQuery(), { ...gzip, Accept: "text/event-stream" });
    assert.equal(stream.headers.get("Content-Encoding"), null);
    assert.match(await stream.text(), /^event: complete$/m);
  });
});

describe("CORS", () => {
  const getAllowHeader = (response, suffix) =>
    response.headers.get(`Access-Control-Allow-${suffix}`);
  const preflight = (origin, on = server) =>
    fetch(`${on.url}/graphql`, {
      method: "OPTIONS",
      headers: {
        Origin: origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type",
      },
    });

  for (const origin of LISTED) {
    test(`${origin} passes the preflight with no token, and can read 200 and 401 responses`, async () => {
      const preflightResponse = await preflight(origin);
      assert.ok(preflightResponse.ok);
      assert.deepEqual(
        ["Origin", "Methods", "Headers", "Credentials"].map((suffix) =>
          getAllowHeader(preflightResponse, suffix),
        ),
        [origin, "GET,POST", "authorization,content-type", null],
      );
      for (const [status, headers] of [[200], [401, { Authorization: "Bearer none" }]]) {
        const response = await post("{ __typename }", { Origin: origin, ...headers });
        assert.deepEqual([response.status, getAllowHeader(response, "Origin")], [status, origin]);
        assert.match(response.headers.get("Vary"), /\borigin\b/i);
        const exposed = response.headers.get("Access-Control-Expose-Headers");
        assert.match(exposed, /x-request-id,retry-after/);
      }
    });
  }

  for (const origin of UNLISTED) {
    test(`${origin} is not allowed`, async () => {
      assert.equal(getAllowHeader(await preflight(origin), "Origin"), null);
      assert.equal(
        getAllowHeader(await post("{ __typename }", { Origin: origin }), "Origin"),
        null,
      );
    });
  }

  test("no origin is allowed by default", async (t) => {
    const defaultServer = await startServer();
    t.after(defaultServer.stop);
    assert.equal(getAllowHeader(await preflight(LISTED[0], defaultServer), "Origin"), null);
  });

  test("a wildcard stops the server from starting", async () => {
    const started = startServer({ ORGTREE_CORS_ORIGINS: "*" }).then(({ stop }) => stop());
    await assert.rejects(started, /name each origin in full/);
  });
});

describe("security headers", () => {
  for (const path of ["/", "/playground", "/assets/playground/index.html"]) {
    test(`${path} cannot be framed, sniffed, or made to run inline script`, async () => {
      const { status, headers } = await fetch(server.url + path);
      assert.equal(status, 200);
      assert.equal(headers.get("X-Content-Type-Options"), "nosniff");
      assert.equal(headers.get("X-Frame-Options"), "DENY");
      assert.equal(headers.get("Referrer-Policy"), "no-referrer");
      assert.equal(headers.get("Cross-Origin-Opener-Policy"), "same-origin");
      const policy = headers.get("Content-Security-Policy").split(/;\s*/);
      for (const directive of ["default-src", "base-uri", "form-action", "frame-ancestors"]) {
        assert.ok(policy.includes(`${directive} 'none'`), directive);
      }
      assert.ok(policy.includes("connect-src 'self'"));
      assert.doesNotMatch(
        policy.find((directive) => directive.startsWith("script-src")),
        /unsafe|\*/,
      );
    });
  }
});
