// The routes beside GraphQL, and the requests that are turned away before they run.

import { OPERATOR } from "../../../../bench/lib/server.js";

const BASE = "/organizations/fjell";
const YEAR = "from=2025-01-01&to=2025-12-31";
export const NEW_CHAPTER = "code,parent,name,type\n9001,R1,Elverum,lokallag\n";
export const BAD_ROWS = "code,parent,name,type\n9001,R1, ,lokallag\n9002,R9,Tynset,fylke\n";

export async function recordFileRoutes(record, organization) {
  await record("export as CSV", { path: `${BASE}/export?delimiter=;`, output: "text" });
  await record("export as JSON", { path: `/organizations/${organization.id}/export?format=json` });
  await record("export as XLSX", { path: `${BASE}/export?format=xlsx`, output: "ignored" });
  await record("report as JSON", { path: `${BASE}/report?${YEAR}&format=json` });
  await record("report of a subtree as CSV", {
    path: `${BASE}/report?${YEAR}&format=csv&subtree=R1&asOf=1`,
    output: "text",
  });
  await record("import as a dry run", { path: `${BASE}/import?dry-run`, body: NEW_CHAPTER });
  await record("import of bad rows", { path: `${BASE}/import`, body: BAD_ROWS });
}

export async function recordOtherRoutes(record) {
  const as = "admin";
  const query = "{ __typename }";
  const strict = { Accept: "application/graphql-response+json" };
  const requests = {
    "no token": { query },
    "an expired token": { as, claims: { exp: 1 }, query },
    "a query by GET": { as, path: `/graphql?query=${encodeURIComponent(query)}` },
    "a mutation by GET": {
      as,
      path: `/graphql?query=${encodeURIComponent("mutation { __typename }")}`,
    },
    "a body of another type": { as, path: "/graphql", body: query },
    "a body that is not JSON": {
      as,
      path: "/graphql",
      body: "{",
      headers: { "Content-Type": "application/json" },
    },
    "an Accept that cannot be met": { as, query, headers: { Accept: "text/html" } },
    "a query that does not parse": { as, query: "{ viewer }}" },
    "a query that is not valid": { as, query: "{ nothing }", headers: strict },
    "a wrong variable": {
      as,
      query: "query ($id: ID!) { node(id: $id) { id } }",
      variables: { id: [] },
    },
    "a wrong id": { as, query: '{ node(id: "1") { id } }' },
    "a wrong cursor": {
      as,
      query: '{ organization(slug: "fjell") { events(after: "x") { nodes { kind } } } }',
    },
    "a query past a limit": { as, query: `${"{ a ".repeat(61)}${"}".repeat(61)}` },
    "an unknown organization": { as, path: "/organizations/nobody/export" },
    "an unknown option": { as, path: `${BASE}/export?colour=red` },
    "a wrong option": { as, path: `${BASE}/export?format=pdf` },
    "a missing option": { as, path: `${BASE}/report?from=2025-01-01` },
    "a period that ends before it starts": {
      as,
      path: `${BASE}/report?from=2025-02-01&to=2025-01-01`,
    },
    "a report as XLSX": { as, path: `${BASE}/report?${YEAR}&format=xlsx`, output: "ignored" },
    "a stale import": { as, path: `${BASE}/import?expected_revision=1`, body: NEW_CHAPTER },
    "an import with options": {
      as: OPERATOR,
      path: `/organizations/dal/import?create=true&root=Dal&levels=1,2&noHeader=1&column=external_id=3&json`,
      body: "Nord;Alta;1\nNord;Vadsø;2\n",
    },
    "a released export": {
      as: OPERATOR,
      path: "/organizations/vidde/import?create",
      file: "export.xlsx",
    },
    "/healthz": { path: "/healthz", output: "text" },
    "/readyz": { path: "/readyz", output: "text" },
    "/auth/config": { path: "/auth/config" },
    "/": { path: "/", output: "ignored" },
    "/playground": { path: "/playground", output: "ignored" },
    "/metrics": { path: "/metrics", output: "metrics" },
  };
  for (const [name, request] of Object.entries(requests)) await record(name, request);
}
