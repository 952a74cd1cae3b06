// Servers that run the binary under test.

import { createHmac } from "node:crypto";
import { resolve } from "node:path";

import { REPOSITORY } from "../../../bench/lib/binary.js";
import * as server from "../../../bench/lib/server.js";

export { REPOSITORY };
export const { OPERATOR } = server;
export const BINARY = resolve(REPOSITORY, process.env.ORGTREE_BIN || "target/debug/orgtree");

export const startDemo = () => server.startDemo(BINARY);
export const startServer = (settings) => server.startServer(BINARY, settings);

/** A token with these claims, signed with the server's secret and valid for an hour. */
export function signToken({ secret }, claims) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const exp = Math.floor(Date.now() / 1000) + 3600;
  const text = `${encode({ alg: "HS256", typ: "JWT" })}.${encode({ exp, ...claims })}`;
  return `${text}.${createHmac("sha256", secret).update(text).digest("base64url")}`;
}
