// Routing by URL fragment: `#/ORGANIZATION/PAGE/NODE?at=DAY&…`. Every view has a shareable URL.

import { today } from "./days.js";

/**
 * @typedef {Record<string, string>} Params
 *
 * @typedef {object} Route
 * @property {string} slug
 * @property {string} page "" for the organization's start page.
 * @property {string} node
 * @property {string} asOf The past day to show, or "" for the present.
 * @property {Params} params The page's own, such as a filter.
 */

/** Dispatches `params` when `setParams` has changed the address. */
export const routeEvents = new EventTarget();

/** @returns {Route} */
export function getRoute() {
  const [, path = "", query] = /^#?\/?([^?]*)(.*)$/s.exec(location.hash) ?? [];
  const [slug = "", page = "", node] = path.split("/");
  const { at, ...params } = Object.fromEntries(new URLSearchParams(query));
  return {
    slug,
    page,
    node: parseId(node),
    asOf: parseDay(at) <= today() ? parseDay(at) : "",
    params,
  };
}

/** @param {Partial<Route>} changes Overrides for the current route. Another page starts afresh. */
export function linkTo(changes) {
  const current = getRoute();
  const isSamePage = (changes.page ?? current.page) === current.page;
  const kept = isSamePage ? current : { ...current, node: "", asOf: "", params: {} };
  const { slug, page, node, asOf, params } = { ...kept, ...changes };
  const given = Object.entries({ at: asOf, ...params }).filter(([, value]) => value);
  const query = given.length > 0 ? `?${new URLSearchParams(given)}` : "";
  return `#/${[slug, page, node].filter(Boolean).join("/")}${query}`;
}

/** @param {Partial<Route>} changes */
export function navigate(changes) {
  location.hash = linkTo(changes);
}

/**
 * Changes the address with no new history entry, and with no refresh of the page.
 * @param {Params} params Empty ones are left out.
 */
export function setParams(params) {
  history.replaceState(null, "", linkTo({ params }));
  routeEvents.dispatchEvent(new Event("params"));
}

/**
 * @param {string} [text]
 * @returns {string} "" unless it is a node's id.
 */
export function parseId(text = "") {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text) ? text : "";
}

/**
 * @param {string} [text]
 * @returns {string} "" unless it is a day, as YYYY-MM-DD.
 */
export function parseDay(text = "") {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) ? text : "";
}
