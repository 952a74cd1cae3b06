// The example operations. Their variables come from the caller's own tree, so they run unedited.
// Those about an existing tree only read it, or are dry runs: trying them out never changes it.

/**
 * @import { Sample, SampleNode } from "./sample.js"
 *
 * @typedef {{ title: string, query: string, variables: string }} Example
 *
 * @typedef {object} EditorOptions Shared by GraphiQL and the built-in editor.
 * @property {Example[]} examples
 * @property {typeof import("../shared/graphql.js").sendOperation} run
 * @property {typeof import("../shared/subscribe.js").subscribe} subscribe
 * @property {() => void} showContainer Shows the editor's container. Call it before measuring anything.
 */

const MAX_DEPTH = 4;
const DAY_MS = 86_400_000;
const REPORT_ROLES = ["ORG_ADMIN", "INTEGRATION"];

const TREE = `# The top of the tree, as far as you may see it.
# Run it with Ctrl+Enter, then try the other tabs.
query Tree($slug: String!) {
  organization(slug: $slug) {
    name
    revision
    root {
      name
      descendantCount
      children {
        name
        typeLabel(language: EN)
        childCount
      }
    }
  }
}
`;

const BREADCRUMB = `# The way from the root down to one node, and the
# unit that reports the node's activity to Bufdir.
query Breadcrumb($id: ID!) {
  orgNode(id: $id) {
    ancestors {
      name
      typeLabel
    }
    name
    depth
    reportingUnit {
      name
      bufdirUnitId
    }
  }
}
`;

const PREVIEW_MOVE = `# A dry run shows the rows that would change and the
# tree as it would be. Take out dryRun to really move
# the node. Either needs the ORG_ADMIN role.
mutation PreviewMove($id: ID!, $parentId: ID!) {
  nodeMove(
    input: { id: $id, parentId: $parentId }
    dryRun: true
  ) {
    applied
    userErrors { code message }
    diff {
      kind
      changedFields
    }
    preview {
      orgNode(id: $id) {
        name
        ancestors { name }
        reportingUnit { name }
      }
    }
  }
}
`;

const REFUSED_DELETE = `# A node with children cannot be deleted. A broken rule
# comes back as data, with what to do instead.
mutation RefusedDelete($id: ID!) {
  nodeDelete(input: { id: $id }, dryRun: true) {
    applied
    userErrors {
      code
      status
      childCount
      message
    }
  }
}
`;

const BUFDIR_REPORT = `# A year's activity. Each counts once, for the nearest
# reporting unit at or above its node. Add contributors
# to a unit to see which nodes make up its totals.
query BufdirReport(
  $slug: String!
  $from: Date!
  $to: Date!
  $subtree: ID
) {
  organization(slug: $slug) {
    revision
    bufdirReport(from: $from, to: $to, subtree: $subtree) {
      total { count participants minutes }
      unassigned { count }
      reportedAbove { count }
      units {
        bufdirUnitId
        orgNode { name }
        totals { count participants minutes }
      }
    }
  }
}
`;

const FOLLOW_CHANGES = `# Each change as it is committed, until you stop it.
# Run this, then duplicate the browser tab and really
# move a node there. Needs ORG_ADMIN or INTEGRATION.
subscription FollowChanges($organizationId: ID!) {
  nodeChanged(organizationId: $organizationId) {
    revision
    kind
    actor { subject }
    changedFields
    before { name parentId }
    after { name parentId }
    cursor
  }
}
`;

const MY_RIGHTS = `# Who you are, and your grants. An ORG_ADMIN or an
# operator gives you one with grantCreate.
query MyRights {
  viewer {
    user { subject name }
    isOperator
    organizations { id slug name }
    grants { role organizationId nodeId }
  }
}
`;

const CREATE_ORGANIZATION = `# There is no organization yet. This creates one.
# Reload the page afterwards for the next step.
mutation CreateOrganization($slug: String!, $name: String!) {
  organizationCreate(input: { slug: $slug, name: $name }) {
    organization { id slug name }
    userErrors { code message }
  }
}
`;

const CREATE_ROOT = `# You see no nodes here. This creates the root, and
# adding a parentId puts further nodes under it.
mutation CreateRoot($organizationId: ID!, $name: String!) {
  nodeCreate(
    organizationId: $organizationId
    input: { nodeType: FEDERATION, name: $name }
  ) {
    orgNode { id name }
    userErrors { code message }
  }
}
`;

/**
 * Leaves out the examples that the caller's tree is too small for, and a report that it may not read.
 * @param {Sample} sample
 * @returns {Example[]}
 */
export function buildExamples(sample) {
  const { organization, nodes, isOperator } = sample;
  /** @type {Example[]} */
  const examples = [];
  /** @type {(title: string, query: string, variables: object) => void} */
  const add = (title, query, variables) => {
    examples.push({ title, query, variables: JSON.stringify(variables, null, 2) });
  };
  const { leaf, branch, destination } = pickExampleNodes(nodes);
  const scope = findReportScope(sample);

  if (!organization && isOperator) {
    add("Create an organization", CREATE_ORGANIZATION, { slug: "example", name: "Example" });
  }
  if (organization) add("Tree", TREE, { slug: organization.slug });
  if (organization && !leaf && isOperator) {
    add("Create the root", CREATE_ROOT, {
      organizationId: organization.id,
      name: organization.name,
    });
  }
  if (leaf) add("Breadcrumb", BREADCRUMB, { id: leaf.id });
  if (leaf && destination) {
    add("Preview a move", PREVIEW_MOVE, { id: leaf.id, parentId: destination.id });
  }
  if (branch) add("Refused delete", REFUSED_DELETE, { id: branch.id });
  if (leaf && scope) {
    const period = { from: daysAgo(364), to: daysAgo(0) };
    add("Bufdir report", BUFDIR_REPORT, { slug: organization?.slug, ...period, ...scope });
  }
  add("My rights", MY_RIGHTS, {});
  if (leaf) add("Follow changes", FOLLOW_CHANGES, { organizationId: organization?.id });
  return examples;
}

/**
 * The scope that the caller may report on, if any: the whole tree, or else one subtree.
 * @param {Sample} sample
 * @returns {{ subtree: string | null } | undefined}
 */
function findReportScope({ organization, grants, isOperator }) {
  const scopeIds = grants
    .filter(
      (grant) => grant.organizationId === organization?.id && REPORT_ROLES.includes(grant.role),
    )
    .map((grant) => grant.nodeId);
  if (isOperator || scopeIds.includes(null)) return { subtree: null };
  return scopeIds.length > 0 ? { subtree: scopeIds[0] } : undefined;
}

/**
 * In UTC, like the dates of the demo's activities.
 * @param {number} days
 */
function daysAgo(days) {
  return new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);
}

/**
 * Picks a deep leaf, its parent, and a move destination, preferably of the parent's type.
 * @param {SampleNode[]} nodes
 */
function pickExampleNodes(nodes) {
  const hidden = (/** @type {SampleNode} */ node) => Number(node.effectiveStatus !== "ACTIVE");
  const ranked = nodes.toSorted((a, b) => hidden(a) - hidden(b) || b.depth - a.depth);
  const leaf = ranked.find((node) => node.childCount === 0);
  const branch = nodes.find((node) => node.id === leaf?.parentId);
  const others = ranked.filter(
    (node) => node !== leaf && node !== branch && node.depth < MAX_DEPTH,
  );
  const destination = others.find((node) => node.nodeType === branch?.nodeType) ?? others.at(0);
  return { leaf, branch, destination };
}
