// A server and the commands on one database. It turns a request, which is plain JSON, into an answer.

import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { startServer } from "../../../bench/lib/server.js";
import { signToken } from "../../js/harness/server.js";

const HEADERS = ["content-type", "content-disposition", "www-authenticate"];
const TIMEOUT_MS = 60_000;

/** The parts of an output that a program can rely on, by a request's `output`. */
const OUTPUTS = {
  json: JSON.parse,
  text: (text) => text.replace(/^Made .*$/m, "Made"),
  codes: (text) => text.match(/\b[A-Z]+(_[A-Z]+)+\b( [\da-f-]{36})?/g) ?? [],
  metrics: (text) => {
    const series = text.replaceAll(/="[^"]*"/g, "").match(/^\w+(\{.*\})?/gm);
    return Object.fromEntries(series.map((name) => [name, true]));
  },
  ignored: () => undefined,
};

export class Installation {
  /** The commands run in a scratch folder, which starts with the files `export.*` of `folder`. */
  static async start(binary, database, folder) {
    const server = await startServer(binary, { ORGTREE_DATABASE_URL: database.url });
    const scratch = mkdtempSync(join(tmpdir(), "orgtree-commands-"));
    for (const name of readdirSync(folder).filter((name) => name.startsWith("export."))) {
      cpSync(join(folder, name), join(scratch, name));
    }
    return Object.assign(new Installation(), { binary, database, folder, server, scratch });
  }

  /** Stops the server as an operator would, which leaves a SQLite database in one file. */
  async stop() {
    await this.server.kill("SIGTERM");
    await this.server.stop();
    rmSync(this.scratch, { recursive: true, force: true });
  }

  /** The answer as it is after a trip through JSON. */
  async send(request) {
    let answer;
    if (request.command) answer = await this.#runCommand(request);
    else if (request.sql) answer = { rows: await this.database.run(request.sql) };
    else if (request.subscription) answer = await this.#subscribe(request);
    else if (request.query) answer = await this.#callGraphql(request);
    else answer = await this.#callRoute(request);
    return JSON.parse(JSON.stringify(answer));
  }

  #callGraphql({ query, variables, headers, ...request }) {
    return this.#callRoute({
      ...request,
      path: "/graphql",
      headers: { "Content-Type": "application/json", ...headers },
      body: JSON.stringify({ query, variables }),
    });
  }

  async #callRoute({ output = "json", file, ...request }) {
    const body = file ? await readFile(join(this.scratch, file)) : request.body;
    const response = await this.#fetch({ ...request, body });
    const headers = [...response.headers].filter(([name]) => HEADERS.includes(name));
    // `response.text()` would drop a byte-order mark.
    const text = Buffer.from(await response.arrayBuffer()).toString();
    const read = OUTPUTS[response.ok || output === "ignored" ? output : "json"];
    return { status: response.status, headers: Object.fromEntries(headers), body: read(text) };
  }

  /** The first `count` responses, or all of them if the stream ends before that. */
  async #subscribe({ as, subscription, variables, count }) {
    const response = await this.#fetch({
      as,
      path: "/graphql",
      headers: { "Content-Type": "application/json", Accept: "text/event-stream" },
      body: JSON.stringify({ query: subscription, variables }),
    });
    let [text, responses] = ["", []];
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      text += chunk;
      responses = [...text.matchAll(/^event: next\ndata: (.*)\n\n/gm)].map(([, json]) =>
        JSON.parse(json),
      );
      if (responses.length >= count) break;
    }
    return { status: response.status, responses: responses.slice(0, count) };
  }

  #fetch({ as, claims, path, headers, body }) {
    const authorization = as && {
      Authorization: `Bearer ${signToken(this.server, { sub: as, ...claims })}`,
    };
    return fetch(this.server.url + path, {
      method: body === undefined ? "GET" : "POST",
      headers: { ...authorization, ...headers },
      body,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
  }

  #runCommand({ command, input = "", output = "text", urlVariable = "ORGTREE_DATABASE_URL" }) {
    const env = { [urlVariable]: this.database.url, ORGTREE_JWT_SECRET: this.server.secret };
    const options = { cwd: this.scratch, env, timeout: TIMEOUT_MS };
    return new Promise((resolve) => {
      const child = execFile(this.binary, command, options, (_, stdout) =>
        resolve({ status: child.exitCode, stdout: stdout && OUTPUTS[output](stdout) }),
      );
      // A command that is refused may exit before it has read its input.
      child.stdin.on("error", () => {}).end(input);
    });
  }
}
