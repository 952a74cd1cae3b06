// A TCP proxy in front of PostgreSQL, for the faults of a network.

import { once } from "node:events";
import { connect, createServer } from "node:net";

import { withUrlParts } from "./faults.js";

export async function startRelay(test, databaseUrl) {
  const links = new Set();
  let [port, isFrozen, watch] = [Number(new URL(databaseUrl).port), false, undefined];

  const relay = createServer((client) => {
    const link = { sockets: [client, connect(port, "127.0.0.1")], isSilent: false };
    links.add(link);
    for (const [from, to] of [link.sockets, link.sockets.toReversed()]) {
      const close = () => link.isSilent || to.destroy();
      from.setNoDelay().on("error", close).on("close", close);
      from.on("data", (bytes) => {
        if (from === client && watch && bytes.includes(watch.text)) onWatchedText(link);
        if (!link.isSilent) to.write(bytes);
      });
      if (isFrozen) from.pause();
    }
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const sockets = () => [...links].flatMap((link) => link.sockets);
  test.after(() => {
    relay.close();
    for (const socket of sockets()) socket.destroy();
  });

  /** `pick` gets the connection that has sent the text, and gives those to silence. */
  const watchFor = (text, pick) => new Promise((resolve) => (watch = { text, pick, resolve }));
  function onWatchedText(link) {
    for (const silenced of watch.pick(link)) silenced.isSilent = true;
    watch.resolve();
    watch = undefined;
  }
  function setFrozen(value) {
    isFrozen = value;
    for (const socket of sockets()) socket[value ? "pause" : "resume"]();
  }
  return {
    url: withUrlParts(databaseUrl, { port: relay.address().port }),
    /** Holds back all bytes, on new connections too, until `unfreeze`. */
    freeze: () => setFrozen(true),
    unfreeze: () => setFrozen(false),
    /**
     * The connection that next sends this text goes silent for good, and neither end is told. With
     * `silencesAll`, so does every other that is open then. Resolves when it has happened.
     */
    silenceAt: (text, { silencesAll = false } = {}) =>
      watchFor(text, (link) => (silencesAll ? links : [link])),
    /** Resolves when a connection next sends this text. */
    waitFor: (text) => watchFor(text, () => []),
    /** Sends new connections to another server. */
    switchTo: (newPort) => (port = newPort),
  };
}
