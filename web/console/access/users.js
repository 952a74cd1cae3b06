// Users as the console names them: people, API keys, and the stand-ins of those who were erased.

import { gql } from "../api/graphql.js";
import { t } from "../i18n.js";
import { h } from "../ui/elements.js";

/** @import { UserDetailsFragment, UserNameFragment } from "#graphql" */

gql(`fragment UserName on User { kind name subject }`);

gql(`fragment UserDetails on User { id email ...UserName }`);

/** @param {UserNameFragment} user */
export function getUserName({ kind, name, subject }) {
  if (kind === "ERASED") return t("erasedUser");
  return kind === "API_KEY" ? t("keyName", { name: name ?? "" }) : (name ?? subject);
}

/** @param {UserNameFragment | null} actor */
export const getActorName = (actor) => (actor ? getUserName(actor) : t("systemActor"));

/**
 * The name, and below it what tells two of one name apart.
 * @param {UserDetailsFragment} user
 * @param {import("../ui/elements.js").Child} [badge]
 */
export function renderUser(user, badge) {
  const details = [user.email, user.name && user.subject].filter(Boolean).join(" · ");
  return h(
    "div",
    {},
    getUserName(user),
    badge && " ",
    badge,
    details && h("div", { class: "hint" }, details),
  );
}
