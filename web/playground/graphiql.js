// GraphiQL, from a CDN. Each file is pinned to the hash of the one in its npm package; the versions
// are those in package.json, from which the browser tests serve them.

import { createElement } from "../shared/dom.js";
import { isSubscription } from "../shared/subscribe.js";

/** @typedef {{ path: string, integrity: string }} PinnedFile */

const CDN = "https://cdn.jsdelivr.net/npm/";

/** @type {PinnedFile} */
const STYLE = {
  path: "graphiql@4.1.2/dist/style.css",
  integrity: "sha384-1el1QShFBnnXTx9x/Cprg82hZWKt0ry29OAYIXt05swbi0KcZDFoj0CWguMpopJr",
};

/** @type {PinnedFile[]} Each needs the one before it. */
const SCRIPTS = [
  {
    path: "react@18.3.1/umd/react.production.min.js",
    integrity: "sha384-DGyLxAyjq0f9SPpVevD6IgztCFlnMF6oW/XQGmfe+IsZ8TqEiDrcHkMLKI6fiB/Z",
  },
  {
    path: "react-dom@18.3.1/umd/react-dom.production.min.js",
    integrity: "sha384-gTGxhz21lVGYNMcdJOyq01Edg0jhn/c22nsx0kyqP0TxaV5WVdsSH1fSDUf5YJj1",
  },
  {
    path: "graphiql@4.1.2/dist/index.umd.js",
    integrity: "sha384-9XdHu7ajgGJziD4J1zNBKQ842Q/+zZfDv+ib1eMhZWBH6hPAs806x+Jbcf0yNO6B",
  },
];

/** Behind a firewall that drops packets, loading hangs instead of failing. */
const TIMEOUT_MS = 4000;

/** @type {Promise<unknown> | undefined} */
let loading;

/**
 * The current user's key prefix. GraphiQL never lets go of the first storage that it is given, so
 * the prefix changes instead.
 */
let prefix = "";
const storage = createPrefixedStorage();

/**
 * Rejects, with the container left empty, if GraphiQL cannot be loaded in time or shown.
 * @param {HTMLElement} container
 * @param {import("./examples.js").EditorOptions} options
 * @param {string} owner Whose tabs and history to restore after a reload.
 * @returns {Promise<() => void>} Closes it.
 */
export async function openGraphiQL(container, { examples, run, subscribe, showContainer }, owner) {
  loading ??= Promise.all([loadStyle(), loadScripts()]);
  await Promise.race([
    loading,
    new Promise((_, reject) => setTimeout(reject, TIMEOUT_MS, new Error(`${CDN} is too slow`))),
  ]);

  prefix = `orgtree.playground:${owner}:`;
  // GraphiQL takes the first tab's query from `defaultTabs`, but its variables only from storage.
  if (storage.getItem("graphiql:query") === null && storage.getItem("graphiql:tabState") === null) {
    storage.setItem("graphiql:query", examples[0]?.query ?? "");
    storage.setItem("graphiql:variables", examples[0]?.variables ?? "");
  }

  /** GraphiQL runs one operation at a time, and does not stop it when it is closed. */
  let unsubscribe = () => {};
  /**
   * @param {import("../shared/graphql.js").Operation} requested
   * @param {{ headers?: Record<string, string> }} [options]
   */
  function fetcher(requested, { headers } = {}) {
    const operation = dropStaleOperationName(requested);
    if (!isSubscription(operation)) return run(operation, { headers });
    return {
      /** @param {{ next: (shown: unknown) => void, complete: () => void }} observer */
      subscribe({ next, complete }) {
        const open = () => next("Listening. The latest event will be shown here.");
        unsubscribe = subscribe(operation, { open, next, complete }, { headers });
        return { unsubscribe };
      },
    };
  }

  const { React, ReactDOM, GraphiQL } = /** @type {any} */ (window);
  const page = React.createElement(GraphiQL, {
    fetcher,
    defaultTabs: examples.map(({ query, variables }) => ({ query, variables })),
    defaultEditorToolsVisibility: "variables",
    forcedTheme: "system",
    showPersistHeadersSettings: false,
    storage,
  });
  showContainer();
  const root = ReactDOM.createRoot(container);
  try {
    ReactDOM.flushSync(() => root.render(page));
  } catch (error) {
    root.unmount();
    throw error;
  }
  return () => {
    unsubscribe();
    root.unmount();
  };
}

/**
 * For a moment after a change of tab, GraphiQL still sends the name of the other tab's operation.
 * @param {import("../shared/graphql.js").Operation} operation
 */
function dropStaleOperationName(operation) {
  const isInQuery = operation.query.split(/\W+/).includes(operation.operationName ?? "");
  return isInQuery ? operation : { ...operation, operationName: null };
}

function loadStyle() {
  return loadPinnedFile(
    createElement("link", { rel: "stylesheet", href: CDN + STYLE.path }),
    STYLE,
  );
}

async function loadScripts() {
  for (const script of SCRIPTS)
    await loadPinnedFile(createElement("script", { src: CDN + script.path }), script);
}

/**
 * @param {HTMLScriptElement | HTMLLinkElement} tag
 * @param {PinnedFile} file
 */
function loadPinnedFile(tag, { path, integrity }) {
  return new Promise((resolve, reject) => {
    tag.integrity = integrity;
    tag.crossOrigin = "anonymous";
    tag.addEventListener("load", resolve);
    tag.addEventListener("error", () => reject(new Error(`${CDN}${path} could not be loaded`)));
    document.head.append(tag);
  });
}

/** GraphiQL's default, localStorage, would bring back tabs with another user's or database's ids. */
function createPrefixedStorage() {
  const keys = () => Object.keys(sessionStorage).filter((key) => key.startsWith(prefix));
  return {
    /** @param {string} key */
    getItem: (key) => sessionStorage.getItem(prefix + key),
    /** @type {(key: string, value: string) => void} */
    setItem: (key, value) => sessionStorage.setItem(prefix + key, value),
    /** @param {string} key */
    removeItem: (key) => sessionStorage.removeItem(prefix + key),
    clear: () => keys().forEach((key) => sessionStorage.removeItem(key)),
    get length() {
      return keys().length;
    },
  };
}
