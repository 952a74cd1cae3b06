//! Caches whole responses to repeated queries.
//!
//! A response is reused only for the same request, rights and revision. The rights and the revision
//! are looked up for every request, and a miss runs on those same views. So the cache never changes
//! an answer, and nothing has to invalidate it.

use std::sync::Arc;

use async_graphql::{
    Value,
    parser::types::{Field, Selection, SelectionSet},
};
use bytes::Bytes;
use moka::policy::EvictionPolicy;

use crate::{
    domain::{Organization, Rights},
    graphql::{Params, Response, schema::is_plain_node_field},
    messages::Translator,
    service::{Lookup, OrgView},
};

const MAX_ROOTS: usize = 8;

/// Lists the fields that depend only on one tree and the caller's rights, and gives the type of
/// each. A query with any other field is not cached.
fn cacheable_field_type(on: &str, field: &str) -> Option<&'static str> {
    const LEAF: &str = "";
    Some(match (on, field) {
        (_, "__typename") => LEAF,
        ("Query" | "OrgNode", "organization") => "Organization",
        ("Query", "orgNode")
        | ("Organization", "root" | "orgNode" | "search")
        | ("RegistryBootstrap", "orgNodes")
        | ("OrgNode", "parent" | "children" | "ancestors" | "reportingUnit")
        | ("OrgNodeConnection", "nodes")
        | ("OrgNodeEdge", "node") => "OrgNode",
        ("Organization", "orgNodes") | ("OrgNode", "subtree") => "OrgNodeConnection",
        ("Organization", "registryBootstrap") => "RegistryBootstrap",
        ("OrgNodeConnection", "edges") => "OrgNodeEdge",
        ("OrgNodeConnection", "pageInfo") => "PageInfo",
        ("Organization", "id" | "cacheKey" | "slug" | "name" | "locale" | "revision")
        | ("RegistryBootstrap", "revision")
        | ("OrgNodeConnection", "totalCount")
        | ("OrgNodeEdge", "cursor")
        | ("PageInfo", "hasNextPage" | "hasPreviousPage" | "startCursor" | "endCursor")
        | ("OrgNode", "typeLabel" | "metadata" | "createdAt" | "updatedAt" | "createdBy")
        | ("OrgNode", "childCount" | "descendantCount" | "permissions") => LEAF,
        ("OrgNode", field) if is_plain_node_field(field) => LEAF,
        _ => return None,
    })
}

/// A query whose answer may be kept.
pub struct Cacheable {
    key: Key,
    /// The organizations that it reads.
    pub lookups: Vec<Lookup>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    /// The query, the operation's name and the variables.
    request: [String; 3],
    rights: Vec<Rights>,
}

struct Answer {
    /// The revisions that it was made from. They are not in the key, so that a newer answer
    /// replaces it.
    organizations: Vec<Organization>,
    json: Bytes,
}

impl Cacheable {
    /// `selections` must be flattened.
    pub fn new(params: &Params, selections: &SelectionSet) -> Option<Self> {
        if selections.items.len() > MAX_ROOTS || !are_all_cacheable("Query", selections) {
            return None;
        }
        let roots = fields(selections).filter(|field| field.name.node != "__typename");
        let lookups = roots.map(lookup_of_root).collect::<Option<_>>()?;
        let variables = params.variables.as_ref().map_or("", |variables| variables.get());
        let request =
            [&params.query, params.operation_name.as_deref().unwrap_or_default(), variables];
        Some(Self { key: Key { request: request.map(String::from), rights: Vec::new() }, lookups })
    }

    /// `views` are those of the lookups.
    pub fn key(self, views: &[&OrgView]) -> Key {
        Key { rights: views.iter().map(|org| org.rights().clone()).collect(), ..self.key }
    }
}

fn fields(selections: &SelectionSet) -> impl Iterator<Item = &Field> {
    selections.items.iter().filter_map(|selection| match &selection.node {
        Selection::Field(field) => Some(&field.node),
        _ => None,
    })
}

fn are_all_cacheable(on: &str, selections: &SelectionSet) -> bool {
    let qualifies = |field: &&Field| {
        cacheable_field_type(on, &field.name.node)
            .is_some_and(|inner| are_all_cacheable(inner, &field.selection_set.node))
    };
    fields(selections).filter(qualifies).count() == selections.items.len()
}

fn lookup_of_root(root: &Field) -> Option<Lookup> {
    let [(name, value)] = &root.arguments[..] else { return None };
    let async_graphql_value::Value::String(value) = &value.node else { return None };
    match (root.name.node.as_str(), name.node.as_str()) {
        ("orgNode", "id") => value.parse().ok().map(Lookup::Node),
        ("organization", "id") => value.parse().ok().map(Lookup::Id),
        ("organization", "slug") => Some(Lookup::Slug(value.clone())),
        _ => None,
    }
}

pub struct ResponseCache(moka::sync::Cache<Key, Arc<Answer>>);

impl ResponseCache {
    pub fn new(bytes: u64) -> Self {
        let weight = |key: &Key, answer: &Arc<Answer>| {
            const OVERHEAD: usize = 600;
            let roots: usize = key.rights.iter().map(|rights| rights.subtree_count()).sum();
            let texts: usize = key.request.iter().map(String::len).sum();
            u32::try_from(OVERHEAD + roots * 200 + texts + answer.json.len()).unwrap_or(u32::MAX)
        };
        let cache = moka::sync::Cache::builder().max_capacity(bytes).weigher(weight);
        Self(cache.eviction_policy(EvictionPolicy::lru()).build())
    }

    pub fn get(&self, key: &Key, views: &[&OrgView]) -> Option<Response> {
        let answer = self.0.get(key)?;
        let is_current = answer.organizations.iter().eq(views.iter().map(|org| org.organization()));
        is_current.then(|| Response::from_json(answer.json.clone()))
    }

    /// Keeps a response that has no error, and in which every root was found.
    pub fn insert(&self, key: Key, views: &[&OrgView], response: &mut Response) {
        let Some(Value::Object(roots)) = &response.data else { return };
        if !response.errors.is_empty() || roots.values().any(|root| *root == Value::Null) {
            return;
        }
        // Without errors, an answer is the same in every language.
        let json = response.to_json(Translator::default());
        // Copied, so that no spare capacity is kept with it.
        let json = Bytes::copy_from_slice(&json);
        *response = Response::from_json(json.clone());
        let organizations = views.iter().map(|org| org.organization().clone()).collect();
        self.0.insert(key, Arc::new(Answer { organizations, json }));
        // Evict now, or a burst of large answers could pass the size limit.
        self.0.run_pending_tasks();
    }

    pub fn bytes(&self) -> u64 {
        self.0.weighted_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::testing;

    #[test]
    fn every_stored_value_of_a_node_is_cacheable() {
        for name in testing::node_value_names() {
            let is_cacheable = cacheable_field_type("OrgNode", name).is_some();
            assert!(is_cacheable, "add {name} to `writer` in graphql/schema/tree/node_list.rs");
        }
    }
}
