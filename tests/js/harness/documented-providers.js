// Mocks of four hosted OpenID providers, on loopback. Each has the addresses, the claims and the
// refusals that its own documentation describes. Capitals are the manual's placeholders.

import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const PERSON = "5d1c7a52-0b6e-4f43-8d0a-2f7c1e9b4a10";
const PROFILE = { name: "Member 17", email: "member-17@example.org" };

/** A subject that is the same only for one client. */
const pairwise = (client) =>
  createHash("sha256")
    .update(PERSON + client)
    .digest("base64url");

/**
 * `claims` gets the authorization request, and whether the recipe's step at the provider was taken.
 * `subject` is who the user is to the server, under the recipe.
 */
export const PROVIDERS = {
  "Microsoft Entra ID": {
    path: "/TENANT_ID/v2.0",
    subject: PERSON,
    refuse: ({ resource }) => resource && "The 'resource' request parameter is not supported.",
    renews: ({ scope }) => scope.includes("offline_access"),
    claims({ scope, client_id }, isSetUp) {
      const user = { sub: pairwise(client_id), oid: PERSON, name: PROFILE.name };
      const version1 = { ...user, ver: "1.0", iss: "https://sts.windows.net/TENANT_ID/" };
      if (!scope.includes("api://API_ID/"))
        return { ...version1, aud: "00000003-0000-0000-c000-000000000000" };
      return isSetUp
        ? { ...user, ver: "2.0", aud: "API_ID" }
        : { ...version1, aud: "api://API_ID" };
    },
  },
  "ID-porten": {
    path: "",
    subject: pairwise("CLIENT_ID"),
    refuse: ({ resource }) => resource && !URL.canParse(resource) && "Invalid resource.",
    claims: ({ resource, client_id }) => ({
      sub: pairwise(client_id),
      aud: resource ?? "unspecified",
      client_id,
    }),
  },
  "Amazon Cognito": {
    path: "/POOL_ID",
    subject: PERSON,
    keepsRefreshToken: true,
    claims: ({ client_id }) => ({ sub: PERSON, token_use: "access", client_id }),
  },
  Keycloak: {
    path: "/realms/REALM",
    subject: PERSON,
    claims: ({ client_id }, isSetUp) => ({
      sub: PERSON,
      azp: client_id,
      aud: isSetUp ? ["orgtree", "account"] : "account",
      ...PROFILE,
    }),
  },
};

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

/** It signs everyone in at once, and is stopped when the test ends. */
export async function startDocumentedProvider(test, name, { isSetUp = true } = {}) {
  const provider = PROVIDERS[name];
  /** The authorization request behind each code and refresh token. */
  const grants = new Map();
  const state = { signIns: 0, renewals: 0, lifetime: 3600, refusesRenewal: false };

  function signToken(claims) {
    const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
    const exp = Math.floor(Date.now() / 1000) + state.lifetime;
    const signed = `${encode({ alg: "RS256", kid: "1" })}.${encode({ iss: issuer, exp, jti: randomUUID(), ...claims })}`;
    return `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
  }
  const accessToken = (request) => signToken(provider.claims(request, isSetUp));

  function remember(request) {
    const secret = randomUUID();
    grants.set(secret, request);
    return secret;
  }

  function authorize(request) {
    const refusal = provider.refuse?.(request);
    const answer = refusal
      ? { error: "invalid_request", error_description: refusal }
      : { code: remember(request) };
    state.signIns++;
    return `${request.redirect_uri}?${new URLSearchParams({ ...answer, state: request.state })}`;
  }

  function giveTokens({ code, code_verifier = "", refresh_token, client_id }) {
    const request = grants.get(code ?? refresh_token);
    const keepsOld = refresh_token && provider.keepsRefreshToken;
    if (!keepsOld) grants.delete(code ?? refresh_token);
    const challenge = createHash("sha256").update(code_verifier).digest("base64url");
    const isValid = code ? challenge === request?.code_challenge : !state.refusesRenewal;
    if (!isValid || request?.client_id !== client_id)
      return { error: "invalid_grant", error_description: "The session has ended." };
    if (refresh_token) state.renewals++;
    return {
      access_token: accessToken(request),
      id_token: signToken({ sub: pairwise(client_id), aud: client_id, ...PROFILE }),
      refresh_token:
        !keepsOld && (provider.renews?.(request) ?? true) ? remember(request) : undefined,
    };
  }

  const http = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    if (pathname === "/authorize")
      return response
        .writeHead(302, { Location: authorize(Object.fromEntries(searchParams)) })
        .end();
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const body = {
      [`${provider.path}/.well-known/openid-configuration`]: () => ({
        issuer,
        jwks_uri: `${url}/keys`,
        authorization_endpoint: `${url}/authorize`,
        token_endpoint: `${url}/token`,
      }),
      "/keys": () => ({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "1", use: "sig" }] }),
      "/token": () => giveTokens(form),
    }[pathname]?.() ?? { error: "not_found" };
    response
      .writeHead(body.error ? 400 : 200, { "Access-Control-Allow-Origin": "*" })
      .end(JSON.stringify(body));
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  test.after(() => new Promise((resolve) => http.close(resolve).closeAllConnections()));
  const url = `http://127.0.0.1:${http.address().port}`;
  const issuer = url + provider.path;
  return { url, state, accessToken };
}
