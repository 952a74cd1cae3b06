// Creating a node, and editing one.

import { parseJson } from "../../shared/json.js";
import { t, translateValue } from "../i18n.js";
import { navigate } from "../route.js";
import { formatFieldValue, NODE_VALUE_FIELDS } from "../tree/history.js";
import { h } from "../ui/elements.js";
import { Dialog, field, input, select } from "../ui/form.js";
import { applyChanges, createAddToSetButton } from "./apply.js";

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
const EDITABLE_FIELDS = NODE_VALUE_FIELDS.filter((name) => name !== "sortOrder");

/**
 * @param {Workspace} workspace
 * @param {OrgNode | null} parent
 */
export function createNode(workspace, parent) {
  const childType =
    parent?.nodeType === "FEDERATION"
      ? "REGION"
      : parent?.nodeType === "LOCAL_CHAPTER"
        ? "GROUP"
        : "LOCAL_CHAPTER";
  const form = createNodeForm({ nodeType: parent ? childType : "FEDERATION", status: "ACTIVE" });
  // The client picks the id, so that a retry after a lost response creates no duplicate.
  const id = randomId();
  function readChange() {
    const values = form.read();
    if (Array.isArray(values)) return values;
    const label = t("createUnder", {
      name: values.name,
      parent: parent?.displayName ?? workspace.organization.name,
    });
    return { change: { create: { ...values, id, parentId: parent?.id ?? null } }, label };
  }
  openDialog(workspace, form, readChange, {
    title: parent ? t("createTitle", { name: parent.displayName }) : t("createRoot"),
    confirm: t("create"),
    afterSubmit(problems) {
      if (problems.length === 0) navigate({ node: id });
      return problems;
    },
  });
}

/**
 * Sends only the fields that the user changed, so that concurrent edits to other fields survive.
 * @param {Workspace} workspace
 * @param {OrgNode} node
 */
export function editNode(workspace, node) {
  const form = createNodeForm(node);
  const [initialValues, conflictNotice] = [
    /** @type {Values} */ (form.read()),
    h("div", { role: "alert" }),
  ];
  /** @type {Values} */
  let knownNode = node;
  function readChange() {
    const values = form.read();
    if (Array.isArray(values)) return values;
    const changedValues = Object.fromEntries(
      findChangedFields(initialValues, values).map((name) => [name, values[name]]),
    );
    const change = {
      update: { ...changedValues, id: node.id, expectedVersion: knownNode.version },
    };
    return { change, label: t("editTitle", { name: node.displayName }) };
  }
  async function showConflict() {
    const { orgNode: latest } = await workspace.read(
      `orgNode(id: "${node.id}") { version path ${EDITABLE_FIELDS.join(" ")} }`,
    );
    const lines = latest
      ? findChangedFields(knownNode, latest).map((name) =>
          t("fieldNowHasValue", {
            field: translateValue(name),
            value: formatFieldValue(name, latest[name]),
          }),
        )
      : [];
    if (latest && latest.path !== knownNode.path)
      lines.push(t("moved", { name: node.displayName }));
    knownNode = latest ?? knownNode;
    const list = h("ul", {}, ...lines.map((line) => h("li", {}, line)));
    conflictNotice.replaceChildren(
      h("div", { class: "notice" }, h("p", {}, t("editConflict")), list),
    );
  }
  openDialog(workspace, form, readChange, {
    title: t("editTitle", { name: node.displayName }),
    confirm: t("save"),
    conflictNotice,
    afterSubmit: (problems) =>
      problems.some(({ code }) => code === "STALE") ? showConflict() : problems,
  });
  form.name.select();
}

/**
 * @param {Workspace} workspace
 * @param {ReturnType<typeof createNodeForm>} form
 * @param {() => import("../workspace.js").PendingChange | Problem[]} readChange
 * @param {object} options
 * @param {string} options.title
 * @param {string} options.confirm
 * @param {HTMLElement} [options.conflictNotice]
 * @param {(problems: Problem[]) => Problem[] | Promise<void>} options.afterSubmit Returns the
 *   problems to show.
 */
function openDialog(workspace, form, readChange, { title, confirm, conflictNotice, afterSubmit }) {
  /** @type {Dialog} */
  const dialog = new Dialog({
    title,
    body: [...form.body, conflictNotice],
    confirm,
    extraButtons: [createAddToSetButton(workspace, () => dialog, readChange)],
    async submit() {
      const pendingChange = readChange();
      if (Array.isArray(pendingChange)) return pendingChange;
      const successMessage = t("saved", { name: form.name.value });
      return afterSubmit(
        await applyChanges(workspace, [pendingChange.change], { dialog, successMessage }),
      );
    },
  });
}

/** @type {(before: Values, after: Values) => string[]} */
function findChangedFields(before, after) {
  return EDITABLE_FIELDS.filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
}

/** @param {Values} initial */
function createNodeForm(initial) {
  /** @param {string} name */
  const textInput = (name) => input(name, initial[name] ?? "");
  /** @type {(name: string, values: string[]) => HTMLSelectElement} */
  const enumSelect = (name, values) =>
    select(
      name,
      [...new Set([...values, initial[name]])].map((value) => [value, translateValue(value)]),
      initial[name],
    );
  const [name, displayName, externalId, bufdirUnitId] = [
    textInput("name"),
    textInput("displayNameOverride"),
    textInput("externalId"),
    textInput("bufdirUnitId"),
  ];
  const [nodeType, status] = [enumSelect("nodeType", TYPES), enumSelect("status", STATUSES)];
  // A control named "nodeType" would shadow the DOM property `form.nodeType`.
  nodeType.name = "type";
  const metadata = h("textarea", { name: "metadata", rows: "3", spellcheck: "false" });
  metadata.value =
    (initial.metadata ?? null) === null ? "" : JSON.stringify(initial.metadata, null, 2);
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
      return { ...values, metadata: parseJson(metadata.value.trim() || "null") };
    } catch {
      return [{ code: "notJson", message: "", field: "metadata" }];
    }
  }
  const body = [
    field(t("name"), name),
    field(t("displayNameOverride"), displayName, t("displayNameHint")),
    h("div", { class: "field-pair" }, field(t("nodeType"), nodeType), field(t("status"), status)),
    h(
      "div",
      { class: "field-pair" },
      field(t("externalId"), externalId),
      field(t("bufdirUnitId"), bufdirUnitId, t("bufdirHint")),
    ),
    field(t("metadata"), metadata, t("metadataHint")),
  ];
  return { body, name, read };
}

/** `crypto.randomUUID` is not available outside a secure context. */
function randomId() {
  const digit = () => ((crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) % 16).toString(16);
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, digit);
}
