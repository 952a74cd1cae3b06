// An OpenID provider on loopback, which can go down and withdraw its keys.

import { once } from "node:events";
import { createServer } from "node:http";

import { OAuth2Issuer, OAuth2Service } from "oauth2-mock-server";

export const AUDIENCE = "orgtree";
export const SUBJECT = "member-17";

/** It begins with one key, and is stopped when the test ends. */
export async function startProvider(test, algorithm = "RS256") {
  let service;
  let keyFetches = 0;
  const [authorizations, tokenRequests] = [[], []];
  const behaviour = { hangs: false, rewriteKey: undefined };
  const userAgents = [];
  const http = createServer((request, response) => {
    userAgents.push(request.headers["user-agent"]);
    if (behaviour.hangs) return;
    if (request.url === "/jwks") keyFetches++;
    if (request.url === "/jwks" && behaviour.rewriteKey) {
      const keys = service.issuer.keys.toJSON().map(behaviour.rewriteKey);
      return response.end(JSON.stringify({ keys }));
    }
    service.requestHandler(request, response);
  });
  const listen = (port) => once(http.listen(port, "127.0.0.1"), "listening");
  const stop = () => new Promise((resolve) => http.close(resolve).closeAllConnections());
  await listen(0);
  test.after(stop);
  const { port } = http.address();
  const url = `http://127.0.0.1:${port}`;

  async function replaceKeys(algorithm) {
    const issuer = Object.assign(new OAuth2Issuer(), { url });
    await issuer.keys.generate(algorithm);
    service = new OAuth2Service(issuer);
    service.on("beforeAuthorizeRedirect", (_, request) =>
      authorizations.push({ ...request.query }),
    );
    service.on("beforeResponse", (_, request) => tokenRequests.push({ ...request.body }));
    service.on("beforeTokenSigning", ({ payload }) => {
      payload.sub = SUBJECT;
      payload.aud ??= AUDIENCE;
    });
  }
  await replaceKeys(algorithm);

  return {
    settings: { ORGTREE_OIDC_ISSUER: url, ORGTREE_OIDC_AUDIENCE: AUDIENCE },
    url,
    /** Set `hangs` to answer nothing, or `rewriteKey` to change each key that is published. */
    behaviour,
    /** One for each request. */
    userAgents,
    /** The parameters of each authorization request, and of each successful token request. */
    authorizations,
    tokenRequests,
    /** Lets `alter` change the address that the next sign-in returns to. */
    onNextRedirect: (alter) => service.once("beforeAuthorizeRedirect", ({ url }) => alter(url)),
    stop,
    restart: () => listen(port),
    replaceKeys,
    /** Returns the new key's id. */
    addKey: async (algorithm) => (await service.issuer.keys.generate(algorithm)).kid,
    publicKeys: () => service.issuer.keys.toJSON(),
    keyFetches: () => keyFetches,
    /** A valid token, with overrides for claims and header fields. `kid` picks the signing key. */
    token: ({ kid, claims, header } = {}) =>
      service.issuer.buildToken({
        kid,
        scopesOrTransform(defaultHeader, defaultClaims) {
          Object.assign(defaultHeader, header);
          Object.assign(defaultClaims, { sub: SUBJECT, aud: AUDIENCE }, claims);
        },
      }),
  };
}
