// Clients are written against the contract, so the schema may only add to it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { buildSchema, findBreakingChanges, validateSchema } from "graphql";

import { REPOSITORY } from "./harness/server.js";

/** The contract's files that the server implements. */
const FILES = ["core.graphql", "events.graphql", "activity.graphql"];

const folder = process.env.ORGTREE_CONTRACT;
const skip = !folder && "ORGTREE_CONTRACT does not name the contract's folder";

const read = (...path) => readFileSync(join(...path), "utf8");
const schema = () => buildSchema(read(REPOSITORY, "schema.graphql"));

test("schema.graphql is a valid schema", () => {
  assert.deepEqual(validateSchema(schema()), []);
});

test("schema.graphql breaks nothing in the contract", { skip }, () => {
  const contract = buildSchema(FILES.map((file) => read(folder, file)).join("\n"));
  assert.deepEqual(findBreakingChanges(contract, schema()), []);
});
