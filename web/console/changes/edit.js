// Creating a node, and editing one.

import { t, word } from "../i18n.js";
import { go } from "../route.js";
import { shownValue, VALUES } from "../tree/history.js";
import { h } from "../ui/elements.js";
import { Dialog, field, input, select } from "../ui/form.js";
import { addToSetButton, store } from "./apply.js";

/**
 * @import { Problem } from "../api.js"
 * @import { OrgNode } from "../tree/details.js"
 * @import { Workspace } from "../workspace.js"
 * @typedef {Record<string, any>} Values
 */

const TYPES = [
  "FEDERATION",
  "NATIONAL_ASSOCIATION",
  "REGION",
  "DISTRICT",
  "LOCAL_CHAPTER",
  "GROUP",
];
const STATUSES = ["ACTIVE", "INACTIVE", "ARCHIVED"];
/** The order among siblings is changed by moving a node up or down. */
const FIELDS = VALUES.filter((name) => name !== "sortOrder");

/**
 * @param {Workspace} workspace
 * @param {OrgNode | null} parent
 */
export function createNode(workspace, parent) {
  const below =
    parent?.nodeType === "FEDERATION"
      ? "REGION"
      : parent?.nodeType === "LOCAL_CHAPTER"
        ? "GROUP"
        : "LOCAL_CHAPTER";
  const form = valueFields({ nodeType: parent ? below : "FEDERATION", status: "ACTIVE" });
  // Chosen here, so that sending it again after a lost answer makes no second node.
  const id = randomId();
  function read() {
    const values = form.read();
    if (Array.isArray(values)) return values;
    const label = t("createUnder", {
      name: values.name,
      parent: parent?.displayName ?? workspace.organization.name,
    });
    return { change: { create: { ...values, id, parentId: parent?.id ?? null } }, label };
  }
  openDialog(workspace, form, read, {
    title: parent ? t("createTitle", { name: parent.displayName }) : t("createRoot"),
    confirm: t("create"),
    afterwards(problems) {
      if (problems.length === 0) go({ node: id });
      return problems;
    },
  });
}

/**
 * Only what the user has altered is sent, so that the rest keeps whatever others have made it.
 * @param {Workspace} workspace
 * @param {OrgNode} node
 */
export function editNode(workspace, node) {
  const form = valueFields(node);
  const [untouched, news] = [/** @type {Values} */ (form.read()), h("div", { role: "alert" })];
  /** @type {Values} */
  let known = node;
  function read() {
    const values = form.read();
    if (Array.isArray(values)) return values;
    const altered = Object.fromEntries(
      differing(untouched, values).map((name) => [name, values[name]]),
    );
    const change = { update: { ...altered, id: node.id, expectedVersion: known.version } };
    return { change, label: t("editTitle", { name: node.displayName }) };
  }
  async function catchUp() {
    const { orgNode: now } = await workspace.read(
      `orgNode(id: "${node.id}") { version path ${FIELDS.join(" ")} }`,
    );
    const lines = now
      ? differing(known, now).map((name) =>
          t("isNow", { field: word(name), value: shownValue(name, now[name]) }),
        )
      : [];
    if (now && now.path !== known.path) lines.push(t("moved", { name: node.displayName }));
    known = now ?? known;
    const list = h("ul", {}, ...lines.map((line) => h("li", {}, line)));
    news.replaceChildren(h("div", { class: "notice" }, h("p", {}, t("changedMeanwhile")), list));
  }
  openDialog(workspace, form, read, {
    title: t("editTitle", { name: node.displayName }),
    confirm: t("save"),
    news,
    afterwards: (problems) =>
      problems.some(({ code }) => code === "STALE") ? catchUp() : problems,
  });
  form.name.select();
}

/**
 * @param {Workspace} workspace
 * @param {ReturnType<typeof valueFields>} form
 * @param {() => import("../workspace.js").Planned | Problem[]} read
 * @param {object} parts
 * @param {string} parts.title
 * @param {string} parts.confirm
 * @param {HTMLElement} [parts.news]
 * @param {(problems: Problem[]) => Problem[] | Promise<void>} parts.afterwards Gives those to show.
 */
function openDialog(workspace, form, read, { title, confirm, news, afterwards }) {
  /** @type {Dialog} */
  const dialog = new Dialog({
    title,
    body: [...form.body, news],
    confirm,
    others: [addToSetButton(workspace, () => dialog, read)],
    async submit() {
      const planned = read();
      if (Array.isArray(planned)) return planned;
      const done = t("saved", { name: form.name.value });
      return afterwards(await store(workspace, [planned.change], { dialog, done }));
    },
  });
}

/** @type {(one: Values, other: Values) => string[]} */
function differing(one, other) {
  return FIELDS.filter((name) => JSON.stringify(one[name]) !== JSON.stringify(other[name]));
}

/** @param {Values} start */
function valueFields(start) {
  /** @param {string} name */
  const text = (name) => input(name, start[name] ?? "");
  /** @type {(name: string, values: string[]) => HTMLSelectElement} */
  const choice = (name, values) =>
    select(
      name,
      [...new Set([...values, start[name]])].map((value) => [value, word(value)]),
      start[name],
    );
  const [name, displayName, externalId, bufdirUnitId] = [
    text("name"),
    text("displayNameOverride"),
    text("externalId"),
    text("bufdirUnitId"),
  ];
  const [nodeType, status] = [choice("nodeType", TYPES), choice("status", STATUSES)];
  // Under its own name it would hide the form's `nodeType` from tools that walk the page.
  nodeType.name = "type";
  const metadata = h("textarea", { name: "metadata", rows: "3", spellcheck: "false" });
  metadata.value = (start.metadata ?? null) === null ? "" : JSON.stringify(start.metadata, null, 2);
  name.ariaRequired = "true";

  /** @returns {Values | Problem[]} */
  function read() {
    const optional = [displayName, externalId, bufdirUnitId].map((control) => [
      control.name,
      control.value.trim() || null,
    ]);
    const values = {
      name: name.value,
      nodeType: nodeType.value,
      status: status.value,
      ...Object.fromEntries(optional),
    };
    try {
      return { ...values, metadata: JSON.parse(metadata.value.trim() || "null") };
    } catch {
      return [{ code: "notJson", message: "", field: "metadata" }];
    }
  }
  const body = [
    field(t("name"), name),
    field(t("displayNameOverride"), displayName, t("displayNameHint")),
    h("div", { class: "pair" }, field(t("nodeType"), nodeType), field(t("status"), status)),
    h(
      "div",
      { class: "pair" },
      field(t("externalId"), externalId),
      field(t("bufdirUnitId"), bufdirUnitId, t("bufdirHint")),
    ),
    field(t("metadata"), metadata, t("metadataHint")),
  ];
  return { body, name, read };
}

/** `crypto.randomUUID` is missing on a page that is not served securely. */
function randomId() {
  const digit = () => ((crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) % 16).toString(16);
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, digit);
}
