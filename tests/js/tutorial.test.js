// The tutorial, followed from top to bottom in one shell.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";

import { freePort } from "../../bench/lib/postgres.js";
import { onBothDatabases } from "./harness/databases.js";
import { createTempFolder } from "./harness/faults.js";
import { BINARY, REPOSITORY } from "./harness/server.js";

const END_OF_STEP = "--- end of step ---";

/** Each `sh` block, with the `text` block right after it as its output. */
function readSteps(address) {
  const page = readFileSync(join(REPOSITORY, "docs/tutorial.md"), "utf8");
  const blocks = page
    .replaceAll("127.0.0.1:8000", address)
    .matchAll(/```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?/gs);
  const steps = [...blocks].map(([, commands, output = ""]) => ({ commands, output }));
  assert.equal(
    steps.length + steps.filter(({ output }) => output).length,
    page.match(/^```\w/gm).length,
  );
  return steps;
}

onBothDatabases((databases) => {
  test("the commands of docs/tutorial.md print what it shows", async (t) => {
    const [cwd, address] = [await createTempFolder(t), `127.0.0.1:${await freePort()}`];
    symlinkSync(BINARY, join(cwd, "orgtree"));
    const env = {
      PATH: cwd + delimiter + process.env.PATH,
      ORGTREE_DATABASE_URL: (await databases.createDatabase()).url,
      ORGTREE_LISTEN: address,
    };
    const steps = readSteps(address);
    const script = steps.map(({ commands }) => `${commands}echo "${END_OF_STEP}"\n`).join("");

    // `timeout` ends the server too, since it signals its whole process group.
    const args = ["120", "bash", "-e", "-c", `trap 'kill $SERVER' ERR\n${script}`];
    const shell = spawn("timeout", args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
    const [stdout, stderr] = await Promise.all([text(shell.stdout), text(shell.stderr)]);

    const outputs = stdout.split(`${END_OF_STEP}\n`);
    assert.equal(stderr, "");
    assert.deepEqual(
      steps.map(({ commands }, index) => ({ commands, output: outputs[index] })),
      steps,
    );
    assert.equal(outputs.length, steps.length + 1, "the last step failed");
  });
});
