// The view that erases a person, or fields of the units, from today and from the past.

import { createProblem } from "../api/error.js";
import { getPayload, gql, request } from "../api/graphql.js";
import { t } from "../i18n.js";
import { limitText } from "../nodes/lookup.js";
import { Dialog, reportDone } from "../ui/dialog.js";
import { button, h } from "../ui/elements.js";
import { bind, field, input, textarea } from "../ui/fields.js";
import { Form } from "../ui/form.js";
import { createLoader } from "../ui/loader.js";
import { table } from "../ui/table.js";
import { ScopeField } from "./terms.js";
import { getUserName, renderUser } from "./users.js";

/** @import { Workspace } from "../workspace.js" */

const MAX_PEOPLE = 20;

gql(`fragment ErasureResult on ErasurePayload {
  affected userErrors { ...ProblemFields } warnings { code message }
}`);

const PEOPLE = gql(`query People($organizationId: ID!, $text: String!, $first: Int!) {
  organization(id: $organizationId) { people(text: $text, first: $first) { ...UserDetails } }
}`);

const KEYS_IN_USE = gql(`query KeysInUse($organizationId: ID!) {
  organization(id: $organizationId) { metadataKeys }
}`);

const ERASE_USER = gql(`mutation EraseUser($organizationId: ID!, $userId: ID!) {
  payload: userErase(organizationId: $organizationId, userId: $userId) { ...ErasureResult }
}`);

const ERASE_METADATA =
  gql(`mutation EraseMetadata($organizationId: ID!, $nodeId: ID, $keys: [String!]!) {
  payload: metadataErase(organizationId: $organizationId, nodeId: $nodeId, keys: $keys) { ...ErasureResult }
}`);

/**
 * @param {Workspace} workspace
 * @returns {import("../ui/tabs.js").View}
 */
export function createErasureView(workspace) {
  const cards = [createPersonCard(workspace), createMetadataCard(workspace)];
  return {
    content: [
      h("p", { class: "lead" }, t("erasureText")),
      h("div", { class: "field-pair erasure" }, ...cards.map((card) => card.element)),
    ],
    refresh: () => Promise.all(cards.map((card) => card.refresh())),
  };
}

/**
 * The search is not in the address, so that the name does not stay in the browser's history.
 * @param {Workspace} workspace
 */
function createPersonCard(workspace) {
  const draft = workspace.state.access.erasure;
  const [search, results] = [
    bind(input("text"), draft, "person"),
    h("div", { class: "stack", tabindex: "-1" }),
  ];
  let text = "";
  /** @param {import("#graphql").UserDetailsFragment} user */
  function renderRow(user) {
    const title = t("eraseTitle", { name: getUserName(user) });
    const erase = () =>
      confirmErasure(
        workspace,
        title,
        [renderUser(user), h("p", {}, t("erasePersonText"))],
        async () =>
          getPayload(
            await request(ERASE_USER, {
              organizationId: workspace.organization.id,
              userId: user.id,
            }),
          ),
      );
    return [
      renderUser(user),
      button(t("erase"), erase, { "aria-label": title, "data-key": user.id }),
    ];
  }
  const refresh = createLoader(
    results,
    async () =>
      text ? (await workspace.read(PEOPLE, { text, first: MAX_PEOPLE + 1 }))?.people : null,
    (people) => [
      people?.length === 0 && h("p", { role: "status" }, t("noPersonMatches")),
      people?.[0] &&
        table(t("people"), [t("user"), t("actions")], people.slice(0, MAX_PEOPLE).map(renderRow)),
      people?.[MAX_PEOPLE] && h("p", { class: "hint" }, t("morePeople")),
    ],
  );
  const form = new Form(() => {
    text = limitText(draft.person.trim());
    return refresh();
  });
  form.element.className = "form-row";
  form.element.append(
    field(t("searchPeople"), search),
    h("button", { class: "button" }, t("find")),
  );
  const element = h(
    "section",
    { class: "card stack" },
    h("h2", {}, t("erasePerson")),
    form.element,
    results,
  );
  return { element, refresh };
}

/** @param {Workspace} workspace */
function createMetadataCard(workspace) {
  const draft = workspace.state.access.erasure;
  const scope = new ScopeField(workspace, { state: draft.unit, label: t("eraseFromUnit") });
  const form = new Form(() => {
    const keys = draft.keys
      .split("\n")
      .map((key) => key.trim())
      .filter(Boolean);
    const problems =
      keys.length > 0 ? scope.findProblems() : [createProblem("nameFieldsToErase", "keys")];
    if (problems) return problems;
    const { node } = scope;
    const text = t(node ? "eraseFieldsOfUnit" : "eraseFieldsOfAll", {
      keys: keys.join(", "),
      name: node?.displayName ?? "",
    });
    confirmErasure(workspace, t("eraseFields"), [h("p", {}, text)], async () =>
      getPayload(
        await request(ERASE_METADATA, {
          organizationId: workspace.organization.id,
          nodeId: node?.id,
          keys,
        }),
      ),
    );
  });
  const inUse = h("p", { class: "hint" });
  const refresh = createLoader(
    inUse,
    async () => (await workspace.read(KEYS_IN_USE, {}))?.metadataKeys ?? [],
    (keys) => [keys.length > 0 && t("fieldsInUse", { keys: keys.join(", ") })],
  );
  form.element.className = "card stack";
  form.element.append(
    h("h2", {}, t("eraseFields")),
    field(t("fieldsToErase"), bind(textarea("keys"), draft, "keys"), t("fieldsToEraseHint")),
    inUse,
    scope.element,
    h("div", { class: "buttons" }, h("button", { class: "button" }, t("eraseFields"))),
  );
  return { element: form.element, refresh };
}

/**
 * @param {Workspace} workspace
 * @param {string} title
 * @param {HTMLElement[]} body
 * @param {() => Promise<import("#graphql").ErasureResultFragment>} erase
 */
function confirmErasure(workspace, title, body, erase) {
  const dialog = new Dialog({
    title,
    body: [...body, h("p", { class: "notice" }, t("cannotBeUndone"))],
    confirm: t("erase"),
    isDangerous: true,
    async submit() {
      const { affected, userErrors, warnings } = await erase();
      if (userErrors.length > 0) return userErrors;
      dialog.close();
      reportDone(affected > 0 ? t("erased", { count: affected }) : t("nothingErased"), warnings);
      workspace.notifyChanged();
    },
  });
}
