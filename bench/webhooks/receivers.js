// The receivers, one at each path `/N`. They have a thread of their own, so that they do not delay the
// writer's timing.

import { once } from "node:events";
import { createServer } from "node:http";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

/** @typedef {Map<number, { name: string, time: number }[]>} Receipts By receiver, the changes it took. */

/** Milliseconds, on a clock that all threads share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;

/** @param {number} hanging The receivers below this number never answer. */
export async function startReceivers(hanging) {
  const worker = new Worker(new URL(import.meta.url), { workerData: hanging });
  const [port] = await once(worker, "message");
  /** @type {(hanging: number) => Promise<Receipts>} */
  async function ask(hanging) {
    worker.postMessage(hanging);
    return (await once(worker, "message"))[0];
  }
  return {
    url: `http://127.0.0.1:${port}`,
    stopHanging: () => ask(0),
    read: () => ask(0),
    stop: () => worker.terminate(),
  };
}

/** @param {number} hanging */
function serve(hanging) {
  /** @type {Receipts} */
  const receipts = new Map();
  const server = createServer((request, response) => {
    const [number, chunks] = [Number(request.url?.slice(1)), /** @type {Buffer[]} */ ([])];
    if (number < hanging) return;
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      const [time, taken] = [now(), receipts.get(number) ?? []];
      for (const { after } of JSON.parse(String(Buffer.concat(chunks))).data.events)
        taken.push({ name: after.name, time });
      receipts.set(number, taken);
      response.writeHead(204).end();
    });
  });
  server.listen(0, "127.0.0.1", () =>
    parentPort?.postMessage(/** @type {import("node:net").AddressInfo} */ (server.address()).port),
  );
  parentPort?.on("message", (count) => {
    hanging = count;
    parentPort?.postMessage(receipts);
  });
}

if (!isMainThread) serve(workerData);
