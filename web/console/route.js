// Routing by URL fragment: `#/ORGANIZATION/PAGE/NODE?at=DAY`. Every view has a shareable URL.

/**
 * @typedef {object} Route
 * @property {string} slug
 * @property {string} page
 * @property {string} node
 * @property {string} asOf The past day to show, or "" for the present.
 */

/** @returns {Route} */
export function getRoute() {
  const [path = "", query] = location.hash.replace(/^#\/?/, "").split("?");
  const [slug = "", page, node = ""] = path.split("/");
  const asOf = new URLSearchParams(query).get("at") ?? "";
  const isDay = /^\d{4}-\d\d-\d\d$/.test(asOf) && new Date(asOf).toJSON()?.startsWith(asOf);
  return {
    slug,
    page: page || "tree",
    node: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(node) ? node : "",
    asOf: isDay && asOf <= today() ? asOf : "",
  };
}

/** @param {Partial<Route>} changes Overrides for the current route. */
export function linkTo(changes) {
  const { slug, page, node, asOf } = { ...getRoute(), ...changes };
  return `#/${[slug, page, node].filter(Boolean).join("/")}${asOf ? `?at=${asOf}` : ""}`;
}

/** @param {Partial<Route>} changes */
export function navigate(changes) {
  location.hash = linkTo(changes);
}

/** In the user's time zone. */
export function today() {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/**
 * In the user's time zone.
 * @param {string} day
 */
export function endOfDay(day) {
  return new Date(`${day}T23:59:59.999`).toISOString();
}
