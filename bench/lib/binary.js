// Finds the orgtree binary to measure.

import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

/** The one that ORGTREE_BIN names, or else a release build of the working tree. */
export function findBinary() {
  const { ORGTREE_BIN, CARGO_TARGET_DIR } = process.env;
  if (ORGTREE_BIN) return resolve(REPOSITORY, ORGTREE_BIN);
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: REPOSITORY, stdio: "inherit" });
  return resolve(REPOSITORY, CARGO_TARGET_DIR || "target", "release/orgtree");
}
