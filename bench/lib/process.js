// The time and memory that a process takes. Memory is read from /proc, and so needs Linux.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";

const SAMPLE_MS = 5;

/**
 * Current and peak resident bytes. Undefined once the process has ended.
 * @param {number | undefined} pid
 */
export function readMemory(pid) {
  let status;
  try {
    status = readFileSync(`/proc/${pid}/status`, "utf8");
  } catch {
    return undefined;
  }
  const [current, peak] = [/^VmRSS:\s*(\d+)/m, /^VmHWM:\s*(\d+)/m].map(
    (line) => Number(line.exec(status)?.[1]) * 1024,
  );
  return peak ? { current, peak } : undefined;
}

/**
 * Runs a command to completion, and throws if it fails. The environment is not inherited.
 * @param {string} command
 * @param {string[]} args
 * @param {{ env?: Record<string, string>, signal?: AbortSignal }} options
 */
export async function measureCommand(command, args, { env = {}, signal } = {}) {
  signal?.throwIfAborted();
  const started = performance.now();
  const child = spawn(command, args, { env, signal, stdio: ["ignore", "pipe", "inherit"] });
  let [output, peakBytes] = ["", 0];
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  // The kernel keeps the peak, so sampling can only miss what is added after the last sample.
  const sample = () => (peakBytes = readMemory(child.pid)?.peak ?? peakBytes);
  const sampling = setInterval(sample, SAMPLE_MS);
  const [status, endedBy] = await once(child, "close").finally(() => clearInterval(sampling));
  const seconds = (performance.now() - started) / 1000;

  if (status !== 0) {
    throw new Error(`${command} ended with ${status ?? endedBy}:\n${output.slice(0, 2000)}`);
  }
  if (!peakBytes) throw new Error(`The memory of ${command} could not be read from /proc.`);
  return { seconds, peakBytes, output };
}

/** Aborts on Ctrl-C or SIGTERM instead of exiting, so that `finally` blocks get to clean up. */
export function createInterruptSignal() {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => controller.abort());
  return controller.signal;
}
