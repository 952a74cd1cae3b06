// Pages of the manual, each followed from top to bottom with its own files and commands.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "node:test";

import { onBothDatabases } from "./harness/databases.js";
import { BINARY, REPOSITORY } from "./harness/server.js";

const PAGES = [
  "docs/import.md",
  "docs/shapes.md",
  "docs/reports.md",
  "docs/periods.md",
  "docs/reorganising.md",
];

function examplesOf(path) {
  const page = readFileSync(join(REPOSITORY, path), "utf8");
  // A file is the block after a sentence that ends with its name.
  const files = [...page.matchAll(/`([\w.]+)`:\n\n```(?:csv|json)\n(.*?)```/gs)];
  // Each command of the console blocks, with the output shown under it.
  const steps = [...page.matchAll(/```console\n(.*?)```/gs)].flatMap(([, block]) => [
    ...block.matchAll(/^\$ (.+)\n((?:(?!\$ ).*\n)*)/gm),
  ]);
  assert.equal(files.length, page.match(/^```(csv|json)$/gm).length);
  assert.equal(steps.length, page.match(/^\$ /gm).length);
  return { files, steps };
}

onBothDatabases((databases) => {
  for (const page of PAGES) {
    test(`the commands of ${page} print what it shows`, async (t) => {
      const { files, steps } = examplesOf(page);
      const cwd = mkdtempSync(join(tmpdir(), "orgtree-manual-"));
      t.after(() => rmSync(cwd, { recursive: true, force: true }));
      symlinkSync(BINARY, join(cwd, "orgtree"));
      for (const [, name, text] of files) writeFileSync(join(cwd, name), text);
      const { url } = await databases.createDatabase();
      const env = { PATH: cwd + delimiter + process.env.PATH, ORGTREE_DATABASE_URL: url };

      for (const [, command, shown] of steps) {
        const { stdout, stderr } = spawnSync(command, { shell: true, cwd, env, encoding: "utf8" });
        assert.deepEqual({ command, stdout, stderr }, { command, stdout: shown, stderr: "" });
      }
    });
  }
});
