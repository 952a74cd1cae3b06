// Loading data into a part of a page.

import { toProblem } from "../api/error.js";
import { h, replaceContent } from "./elements.js";
import { renderProblem } from "./problems.js";

/**
 * Returns a function that loads data and renders it into the container. It ignores superseded
 * responses and unchanged data. On an error it keeps the old content below a message, unless that
 * was of another subject.
 * @template T
 * @param {HTMLElement} container
 * @param {() => Promise<T>} load
 * @param {(data: T) => import("./elements.js").Child[]} render
 * @param {() => unknown} [getSubject] What is asked for, such as a node's id or a filter. While the
 *   content is of another subject, the container is `aria-busy`.
 * @returns {() => Promise<void>}
 */
export function createLoader(container, load, render, getSubject = () => null) {
  let [latestCall, renderedJson, renderedSubject] = [0, "", ""];
  const errorMessage = h("p", { class: "problem", role: "alert" });
  return async () => {
    const [call, subject] = [++latestCall, JSON.stringify(getSubject())];
    container.ariaBusy = String(subject !== renderedSubject);
    try {
      const data = await load();
      if (call !== latestCall) return;
      errorMessage.remove();
      if (renderedJson !== (renderedJson = JSON.stringify(data)))
        replaceContent(container, ...render(data));
    } catch (error) {
      if (call !== latestCall) return;
      if (subject !== renderedSubject) {
        renderedJson = "";
        replaceContent(container);
      }
      errorMessage.replaceChildren(renderProblem(toProblem(error)));
      container.prepend(errorMessage);
    }
    [renderedSubject, container.ariaBusy] = [subject, "false"];
  };
}
