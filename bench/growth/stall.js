// How long a server keeps other requests waiting while it works.

import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const PAUSE_MS = 2;

/**
 * Keeps asking the servers for `/healthz`, from a thread of its own, so that this one's work does not
 * count. `takeLongest` gives the longest wait in milliseconds since it was last called.
 * @param {string[]} urls
 */
export function watchForStalls(urls) {
  const worker = new Worker(new URL(import.meta.url), { workerData: urls });
  return {
    /** @returns {Promise<number>} */
    async takeLongest() {
      worker.postMessage("take");
      return (await once(worker, "message"))[0];
    },
    stop: () => worker.terminate(),
  };
}

if (!isMainThread) {
  let [longest, isAsked] = [0, false];
  parentPort?.on("message", () => (isAsked = true));
  for (;;) {
    for (const url of workerData) {
      const started = performance.now();
      await (await fetch(`${url}/healthz`)).text();
      longest = Math.max(longest, performance.now() - started);
    }
    if (isAsked) {
      parentPort?.postMessage(longest);
      [longest, isAsked] = [0, false];
    }
    await sleep(PAUSE_MS);
  }
}
