// nginx with deploy/nginx.conf, in which only the three addresses are changed.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, open, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { freePort } from "../../../bench/lib/postgres.js";
import { clientOf } from "../../../bench/lib/server.js";
import { createTempFolder, fetchStatus, waitUntil } from "./faults.js";
import { REPOSITORY } from "./server.js";

export async function startProxy(test, replicas) {
  const address = `127.0.0.1:${await freePort()}`;
  const addresses = {
    "listen 8080": `listen ${address}`,
    "replica-1:8000": new URL(replicas[0].url).host,
    "replica-2:8000": new URL(replicas[1].url).host,
  };
  let configuration = await readFile(join(REPOSITORY, "deploy/nginx.conf"), "utf8");
  for (const [deployed, local] of Object.entries(addresses)) {
    assert.ok(configuration.includes(deployed), deployed);
    configuration = configuration.replace(deployed, local);
  }

  const folder = await createTempFolder(test);
  // Started by root, the workers run as another user.
  await chmod(folder, 0o755);
  const [file, logFile] = [join(folder, "nginx.conf"), join(folder, "log")];
  await writeFile(file, configuration);
  // A file, because nginx cannot open /dev/stdout when that is one of Node's sockets.
  const output = await open(logFile, "a");
  const nginx = spawn("nginx", ["-e", "stderr", "-p", folder, "-c", file], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ["ignore", output.fd, output.fd],
  });
  await once(nginx, "spawn").finally(() => output.close());
  test.after(() => nginx.kill());

  const url = `http://${address}`;
  const proxy = { url, graphql: clientOf(url), log: () => readFile(logFile, "utf8") };
  await waitUntil(async () => {
    assert.equal(nginx.exitCode, null, await proxy.log());
    return (await fetchStatus(proxy, "/readyz").catch(() => 0)) === 200;
  });
  return proxy;
}
