//! A whole query on the direct path: the organizations that it reads, and how it is then written.

use async_graphql::{
    ID,
    parser::types::{Selection, SelectionSet},
};

use super::{
    parse_id,
    query::{Query, organization_lookup},
    tree::{org_node::OrgNode, organization::Organization},
};
use crate::{
    graphql::{
        direct::{Arguments, Compile, Compiler, Direct, Plan, Stopped, Writer, Written},
        request::Variables,
    },
    service::{Lookup, OrgView},
};

const ORGANIZATION: usize = 0;
const ORG_NODE: usize = 1;
const NODE: usize = 2;

pub struct QueryPlan(Plan);

impl QueryPlan {
    pub fn compile(selections: &SelectionSet) -> Option<Self> {
        let find_field = |name: &str| -> Option<(usize, Compile)> {
            match name {
                "organization" => Some((ORGANIZATION, Organization::compile)),
                "orgNode" => Some((ORG_NODE, OrgNode::compile)),
                "node" => Some((NODE, compile_node)),
                _ => None,
            }
        };
        Compiler::default().compile_object(selections, find_field).map(Self)
    }

    /// One for each top-level field but `__typename`. `None` if an argument is wrong.
    pub fn lookups(&self, variables: &Variables) -> Option<Vec<Lookup>> {
        let steps = self.0.0.iter().filter(|step| step.field.is_some());
        let lookups = steps.map(|step| {
            let arguments = Arguments::new(step, variables);
            match step.field? {
                ORGANIZATION => {
                    organization_lookup(arguments.parse("id")?, arguments.parse("slug")?)
                }
                _ => parse_id(&arguments.parse::<ID>("id")?).map(Lookup::Node),
            }
            .ok()
        });
        lookups.collect()
    }

    /// `found` has the lookups, each with its result.
    pub fn write(&self, found: &[(&Lookup, Option<&OrgView>)], writer: &mut Writer<'_>) -> Written {
        let mut found = found.iter();
        writer.write_object::<Query>(&self.0, |index, step, writer| {
            let &(lookup, org) = found.next().ok_or(Stopped)?;
            let Lookup::Node(id) = lookup else {
                return org.map(Organization).write(&step.inner, writer);
            };
            match org.and_then(|org| OrgNode::find(org, *id)) {
                // The id may be an organization's, which takes another lookup.
                None if index == NODE => Err(Stopped),
                node => node.write(&step.inner, writer),
            }
        })
    }
}

/// A flattened interface has one fragment for each of its types. This takes that of `OrgNode`.
fn compile_node(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
    selections.items.iter().find_map(|selection| {
        let Selection::InlineFragment(fragment) = &selection.node else { return None };
        fragment.node.type_condition.as_ref().filter(|on| on.node.on.node == "OrgNode")?;
        OrgNode::compile(compiler, &fragment.node.selection_set.node)
    })
}
