// The built-in editor, for when GraphiQL cannot be loaded. It needs nothing but this server.

import { byId, createElement } from "../shared/dom.js";
import { parseJson } from "../shared/json.js";
import { isSubscription } from "../shared/subscribe.js";
import { highlight } from "./highlight.js";

/**
 * @import { GraphqlResult, Operation } from "../shared/graphql.js"
 * @import { Example, EditorOptions } from "./examples.js"
 *
 * @typedef {object} TabState
 * @property {HTMLElement} button
 * @property {string} answer
 * @property {string} status
 * @property {boolean} running A query or mutation is in flight.
 * @property {() => void} [stop] Set while a subscription is running.
 *
 * @typedef {Example & TabState} Tab
 */

const MAX_EVENTS_SHOWN = 50;

/**
 * @param {HTMLElement} container
 * @param {EditorOptions} options
 * @returns {() => void} Closes it.
 */
export function openEditor(container, { examples, run, subscribe, showContainer }) {
  container.replaceChildren(byId("editor-template", HTMLTemplateElement).content.cloneNode(true));
  const panel = byId("example", HTMLElement);
  const answerPane = byId("answer", HTMLElement);
  const status = byId("run-status", HTMLElement);
  const runButton = byId("run", HTMLButtonElement);
  const setQuery = bindHighlightedTextarea("query", (text) => (current.query = text));
  const setVariables = bindHighlightedTextarea("variables", (text) => (current.variables = text));

  /** @type {Tab[]} */
  const tabs = examples.map((example, index) => ({
    ...example,
    button: createElement(
      "button",
      { id: `tab-${index}`, type: "button", role: "tab", "aria-controls": panel.id },
      example.title,
    ),
    answer: "",
    status: "Not run yet",
    running: false,
  }));
  let current = tabs[0];

  /** @param {Tab} tab */
  function selectTab(tab) {
    current = tab;
    for (const { button } of tabs) {
      button.ariaSelected = String(button === tab.button);
      button.tabIndex = button === tab.button ? 0 : -1;
    }
    panel.setAttribute("aria-labelledby", tab.button.id);
    setQuery(tab.query);
    setVariables(tab.variables);
    showAnswer();
  }

  function showAnswer() {
    answerPane.replaceChildren(highlight(current.answer));
    answerPane.scrollTop = 0;
    status.textContent = current.running ? "Running…" : current.status;
    runButton.textContent = current.stop ? "Stop" : "Run";
  }

  async function runCurrent() {
    const tab = current;
    if (tab.stop) return tab.stop();
    if (tab.running) return;
    const variables = parseVariables(tab.variables);
    if (typeof variables === "string") {
      Object.assign(tab, { answer: "", status: variables });
      return showAnswer();
    }
    const operation = { query: tab.query, variables };
    if (isSubscription(operation)) return runSubscription(tab, operation);
    tab.running = true;
    showAnswer();
    const startedAt = performance.now();
    const result = await run(operation);
    tab.status = `${describeResult(result)} in ${Math.round(performance.now() - startedAt)} ms`;
    tab.answer = JSON.stringify(result, null, 2);
    tab.running = false;
    if (tab === current) showAnswer();
  }

  /**
   * Shows the latest events, newest first. Keeps running while another tab is selected.
   * @param {Tab} tab
   * @param {Operation} operation
   */
  function runSubscription(tab, operation) {
    /** @type {string[]} */
    let events = [];
    let [count, failed] = [0, false];
    /** @param {string} state */
    function show(state) {
      tab.answer = events.join("\n\n");
      tab.status = `${state}: ${count} ${count === 1 ? "event" : "events"}`;
      if (tab === current) showAnswer();
    }
    /** @param {string} state */
    function end(state) {
      unsubscribe();
      tab.stop = undefined;
      show(state);
    }
    const unsubscribe = subscribe(operation, {
      open: () => show("Listening"),
      next(result) {
        events = [JSON.stringify(result, null, 2), ...events].slice(0, MAX_EVENTS_SHOWN);
        failed = !result.data;
        if (!failed) count += 1;
        show("Listening");
      },
      complete: () => end(failed ? "Failed" : "Ended"),
    });
    tab.stop = () => end("Stopped");
    show("Connecting");
  }

  const tabList = byId("tabs", HTMLElement);
  for (const tab of tabs) {
    tab.button.addEventListener("click", () => selectTab(tab));
    tabList.append(tab.button);
  }
  tabList.addEventListener("keydown", (event) => {
    const index = tabs.indexOf(current);
    const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined || event.altKey) return;
    event.preventDefault();
    selectTab(tabs[(target + tabs.length) % tabs.length]);
    current.button.focus();
  });
  runButton.addEventListener("click", runCurrent);

  /** @param {KeyboardEvent} event */
  function runOnShortcut(event) {
    if (container.hidden || event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    runCurrent();
  }
  addEventListener("keydown", runOnShortcut);

  selectTab(current);
  showContainer();
  return () => {
    for (const tab of tabs) tab.stop?.();
    removeEventListener("keydown", runOnShortcut);
    container.replaceChildren();
  };
}

/**
 * Keeps a textarea and its highlighted copy in sync.
 * @param {string} id
 * @param {(text: string) => void} onEdit
 * @returns {(text: string) => void} Replaces the text.
 */
function bindHighlightedTextarea(id, onEdit) {
  const field = byId(id, HTMLTextAreaElement);
  const highlighted = byId(`${id}-highlight`, HTMLElement);
  // A textarea shows a line after a final line break, and a pre does not.
  const updateHighlight = () => highlighted.replaceChildren(highlight(`${field.value}\n`));
  field.addEventListener("input", () => {
    onEdit(field.value);
    updateHighlight();
  });
  return (text) => {
    field.value = text;
    updateHighlight();
  };
}

/**
 * @param {string} text
 * @returns {Record<string, unknown> | string} The variables, or what is wrong with them.
 */
function parseVariables(text) {
  try {
    const value = parseJson(text.trim() || "{}");
    return value?.constructor === Object ? value : "The variables must be a JSON object.";
  } catch (error) {
    return `The variables are not JSON: ${error instanceof Error ? error.message : error}`;
  }
}

/** @param {GraphqlResult} result */
function describeResult({ data, errors }) {
  if (errors?.length) return "Failed";
  const refused = Object.values(data ?? {}).some((payload) => payload?.userErrors?.length);
  return refused ? "Refused" : "Answered";
}
