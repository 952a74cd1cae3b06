// Checks the console's GraphQL documents against the schema, and writes their types for `tsc`.
//
// A document is the argument of a `gql` call. The types are keyed by its text.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { codegen } from "@graphql-codegen/core";
import * as typescriptOperations from "@graphql-codegen/typescript-operations";
import { buildSchema, concatAST, Kind, parse, Source, validate } from "graphql";

const [folder = "web/console", output = "target/web/graphql.d.ts"] = process.argv.slice(2);
const SCALARS = {
  Date: "string",
  DateTime: "string",
  ID: "string",
  JSON: "unknown",
  Long: "number",
};

/** @param {string} path */
function readDocuments(path) {
  const code = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
  return [...code.matchAll(/\bgql\(\s*`([^`]*)`/g)].map(({ 1: text = "", index }) => {
    const line = code.slice(0, index).split("\n").length;
    return { text, document: parse(new Source(text, path, { line, column: 1 })) };
  });
}

/** @param {ReturnType<typeof readDocuments>[number]} source */
function writeEntry({ text, document: { definitions } }) {
  const [definition] = definitions;
  if (definition?.kind !== Kind.OPERATION_DEFINITION) return "";
  const { name, operation } = definition;
  const type = name?.value + operation.charAt(0).toUpperCase() + operation.slice(1);
  return `  ${JSON.stringify(text)}: { data: ${type}; variables: ${type}Variables };\n`;
}

const schemaText = readFileSync("schema.graphql", "utf8");
const sources = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".js"))
  .flatMap((name) => readDocuments(join(folder, name)));

const errors = validate(
  buildSchema(schemaText),
  concatAST(sources.map(({ document }) => document)),
);
if (errors.length > 0) {
  console.error(errors.join("\n\n"));
  process.exit(1);
}

const types = await codegen({
  filename: output,
  schema: parse(schemaText),
  documents: sources.map(({ document }) => ({ document })),
  config: { scalars: SCALARS, strictScalars: true },
  plugins: [{ operations: {} }],
  pluginMap: { operations: typescriptOperations },
});
mkdirSync(dirname(output), { recursive: true });
writeFileSync(
  output,
  `${types}\nexport interface Operations {\n${sources.map(writeEntry).join("")}}\n`,
);
