// Introspection, as graphql-js asks for it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import {
  buildClientSchema,
  buildSchema,
  findBreakingChanges,
  getIntrospectionQuery,
} from "graphql";

import { OPERATOR, REPOSITORY, startServer } from "./harness/server.js";

/** Read from graphql-js itself, so that an option which it gains is tried too. */
const DEFAULTS = /optionsWithDefault = \{(.*?)\.\.\./s.exec(String(getIntrospectionQuery))[1];
const FLAGS = [...DEFAULTS.matchAll(/(\w+): (?:true|false)/g)].map(([, name]) => name);
const WRITTEN = buildSchema(readFileSync(join(REPOSITORY, "schema.graphql"), "utf8"));

let server, token;
before(async () => {
  server = await startServer();
  token = server.tokenFor(OPERATOR);
});
after(() => server?.stop());

test("every combination of the options is answered, and gives the schema", async () => {
  assert.ok(FLAGS.includes("oneOf") && FLAGS.length >= 7, String(FLAGS));
  for (let bits = 0; bits < 2 ** FLAGS.length; bits++) {
    const options = Object.fromEntries(
      FLAGS.map((name, bit) => [name, Boolean((bits >> bit) & 1)]),
    );
    const query = getIntrospectionQuery({ ...options, typeDepth: [3, 9, 20, 50][bits % 4] });
    const answer = await server.graphql(token, query);
    const schema = buildClientSchema(answer);
    // graphql-js has its own, newer, definition of `@deprecated`.
    const breaks = findBreakingChanges(WRITTEN, schema);
    assert.deepEqual(
      breaks.filter(({ type }) => type !== "DIRECTIVE_LOCATION_REMOVED"),
      [],
    );
    assert.equal(schema.getType("ChangeInput").isOneOf, options.oneOf);
    for (const { isDeprecated, deprecationReason } of answer.__schema.directives) {
      const expected = options.experimentalDirectiveDeprecation
        ? [false, null]
        : [undefined, undefined];
      assert.deepEqual([isDeprecated, deprecationReason], expected);
    }
  }
});

test("the deprecation of directives can be asked for under other names", async () => {
  const query =
    "{ a: __schema { b: directives { c: isDeprecated __typename d: deprecationReason } } }";
  const { a } = await server.graphql(token, query);
  assert.equal(JSON.stringify(a.b[0]), '{"c":false,"__typename":"__Directive","d":null}');
});
