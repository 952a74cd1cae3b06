// The hash of each migration's source, which tells whether a released one has been edited.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { REPOSITORY } from "../../../bench/lib/binary.js";

const FOLDER = join(REPOSITORY, "migration/src");

export function hashMigrations() {
  const names = readdirSync(FOLDER).filter((name) => /^m\d+_.*\.rs$/.test(name));
  const hash = (name) => {
    const source = readFileSync(join(FOLDER, name), "utf8").replaceAll("\r\n", "\n");
    return createHash("sha256").update(source).digest("hex");
  };
  return Object.fromEntries(names.toSorted().map((name) => [name, hash(name)]));
}
