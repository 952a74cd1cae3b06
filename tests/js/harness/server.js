// Servers that run the binary under test.

import { resolve } from "node:path";

import { REPOSITORY } from "../../../bench/lib/binary.js";
import * as server from "../../../bench/lib/server.js";

export { REPOSITORY };
export const { OPERATOR } = server;
export const BINARY = resolve(REPOSITORY, process.env.ORGTREE_BIN || "target/debug/orgtree");

export const startDemo = () => server.startDemo(BINARY);
export const startServer = (settings) => server.startServer(BINARY, settings);
