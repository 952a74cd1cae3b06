//! Finds the node that a row is affiliated with: among the file's rows, or else in the stored tree.

use std::{
    cell::OnceCell,
    collections::{HashMap, HashSet},
};

use super::{Affiliation, DesiredNode, DesiredTree, matching::find_unlisted};
use crate::{
    domain::{NodeId, OrgId, Problem, View, VisibleNode, text},
    messages::{Message, quote},
};

pub struct AffiliationResolver<'a> {
    view: &'a View,
    org: OrgId,
    desired: &'a DesiredTree,
    /// For each entry, the id of its node.
    ids: &'a [NodeId],
    by_key: OnceCell<ListedKeys<'a>>,
    /// `None` for a name that several nodes have.
    by_name: OnceCell<HashMap<String, Option<NodeId>>>,
}

/// The entries' nodes, by the ids that the file gives them.
#[derive(Default)]
struct ListedKeys<'a> {
    ids: HashMap<NodeId, NodeId>,
    external_ids: HashMap<&'a str, NodeId>,
}

impl<'a> AffiliationResolver<'a> {
    pub fn new(view: &'a View, org: OrgId, desired: &'a DesiredTree, ids: &'a [NodeId]) -> Self {
        Self { view, org, desired, ids, by_key: OnceCell::new(), by_name: OnceCell::new() }
    }

    /// The value for the entry's `Patch`. An empty cell keeps an affiliation that the caller cannot see,
    /// since her own export has it empty.
    pub fn resolve(
        &self,
        entry: &DesiredNode,
        existing: Option<VisibleNode<'_>>,
    ) -> Result<Option<Option<NodeId>>, Problem> {
        let (found, text) = match &entry.affiliation {
            Affiliation::NotGiven => return Ok(None),
            Affiliation::None => {
                let stored = existing.and_then(|node| node.stored_values()?.fields.affiliation_id);
                return Ok(stored.filter(|&id| self.view.shows(id)).map(|_| None));
            }
            Affiliation::Key(key) => (self.find_by_key(key), key),
            Affiliation::Name(name) => match self.by_name().get(&text::fold_width_and_case(name)) {
                Some(None) => {
                    return Err(Problem::invalid(
                        "affiliationId",
                        Message::AffiliationAmbiguous { name: quote(name) },
                    ));
                }
                found => (found.copied().flatten(), name),
            },
        };
        let unknown = || {
            Problem::not_found(
                "affiliationId",
                Message::AffiliationUnknown { other: quote(text), name: quote(entry.name()) },
            )
        };
        found.map(|id| Some(Some(id))).ok_or_else(unknown)
    }

    fn find_by_key(&self, key: &str) -> Option<NodeId> {
        let listed = self.by_key.get_or_init(|| {
            let mut listed = ListedKeys::default();
            for (entry, &node) in self.desired.entries.iter().zip(self.ids) {
                listed.ids.extend(entry.id.map(|id| (id, node)));
                listed.external_ids.extend(entry.external_id().map(|id| (id, node)));
            }
            listed
        });
        let id = key.parse().ok();
        let in_file =
            id.and_then(|id| listed.ids.get(&id)).or_else(|| listed.external_ids.get(key));
        in_file.copied().or_else(|| Some(find_unlisted(self.view, self.org, id, key)?.id()))
    }

    /// A node that the file lists goes by its name there.
    fn by_name(&self) -> &HashMap<String, Option<NodeId>> {
        self.by_name.get_or_init(|| {
            let is_listed: HashSet<_> = self.ids.iter().collect();
            let listed =
                self.desired.entries.iter().map(DesiredNode::name).zip(self.ids.iter().copied());
            let stored = self.view.nodes().filter(|node| !is_listed.contains(&node.id()));
            let mut by_name = HashMap::new();
            for (name, id) in listed.chain(stored.map(|node| (node.name(), node.id()))) {
                by_name
                    .entry(text::fold_width_and_case(name))
                    .and_modify(|found| *found = None)
                    .or_insert(Some(id));
            }
            by_name
        })
    }
}
