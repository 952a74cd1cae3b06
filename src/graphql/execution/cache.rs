//! Caches whole responses to repeated queries.
//!
//! A response is reused only for the same request, rights and revision. The rights and the revision
//! are looked up for every request, and on a miss the query runs on the snapshots that were just
//! looked up. So the cache never changes an answer, and nothing has to invalidate it.

use std::sync::Arc;

use async_graphql::{
    Value,
    parser::types::{Field, Selection, SelectionSet},
};
use bytes::Bytes;
use moka::policy::EvictionPolicy;

use crate::{
    domain::{Organization, Rights},
    graphql::{Params, Response, schema::is_own_value_field},
    messages::Translator,
    service::{Lookup, OrgView},
};

const MAX_TOP_LEVEL_FIELDS: usize = 8;

/// Lists the fields that depend only on one tree and the caller's rights, and gives the type of
/// each. A query with any other field is not cached.
fn cacheable_field_type(parent_type: &str, field: &str) -> Option<&'static str> {
    const LEAF: &str = "";
    Some(match (parent_type, field) {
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
        // Every field that `node_list.rs` can write directly.
        ("OrgNode", field) if is_own_value_field(field) => LEAF,
        _ => return None,
    })
}

/// A query whose answer may be kept.
pub struct Cacheable {
    request: RequestText,
    /// The organizations that it reads.
    pub lookups: Vec<Lookup>,
}

/// The query, the operation's name and the variables.
type RequestText = [String; 3];

#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    request: RequestText,
    rights: Vec<Rights>,
}

struct Answer {
    /// The rows, with their revisions, that it was made from. They are not in the key, so that a
    /// newer answer replaces it.
    organizations: Vec<Organization>,
    json: Bytes,
}

impl Cacheable {
    /// `selections` must have their fragments inlined and their variables filled in.
    pub fn new(params: &Params, selections: &SelectionSet) -> Option<Self> {
        if selections.items.len() > MAX_TOP_LEVEL_FIELDS || !are_all_cacheable("Query", selections)
        {
            return None;
        }
        let top_level = fields(selections).filter(|field| field.name.node != "__typename");
        let lookups = top_level.map(lookup_of).collect::<Option<_>>()?;
        let variables = params.variables.as_ref().map_or("", |variables| variables.get());
        let request =
            [&params.query, params.operation_name.as_deref().unwrap_or_default(), variables];
        Some(Self { request: request.map(String::from), lookups })
    }

    /// `views` are those of the lookups.
    pub fn into_key(self, views: &[&OrgView]) -> Key {
        Key {
            rights: views.iter().map(|org| org.rights().clone()).collect(),
            request: self.request,
        }
    }
}

fn fields(selections: &SelectionSet) -> impl Iterator<Item = &Field> {
    selections.items.iter().filter_map(|selection| match &selection.node {
        Selection::Field(field) => Some(&field.node),
        _ => None,
    })
}

fn are_all_cacheable(parent_type: &str, selections: &SelectionSet) -> bool {
    let qualifies = |field: &&Field| {
        cacheable_field_type(parent_type, &field.name.node)
            .is_some_and(|inner| are_all_cacheable(inner, &field.selection_set.node))
    };
    fields(selections).filter(qualifies).count() == selections.items.len()
}

fn lookup_of(field: &Field) -> Option<Lookup> {
    let [(name, value)] = &field.arguments[..] else { return None };
    let async_graphql_value::Value::String(value) = &value.node else { return None };
    match (field.name.node.as_str(), name.node.as_str()) {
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
            const BYTES_PER_SUBTREE: usize = 200;
            let subtrees: usize = key.rights.iter().map(|rights| rights.subtree_count()).sum();
            let texts: usize = key.request.iter().map(String::len).sum();
            u32::try_from(OVERHEAD + subtrees * BYTES_PER_SUBTREE + texts + answer.json.len())
                .unwrap_or(u32::MAX)
        };
        let cache = moka::sync::Cache::builder().max_capacity(bytes).weigher(weight);
        Self(cache.eviction_policy(EvictionPolicy::lru()).build())
    }

    pub fn get(&self, key: &Key, views: &[&OrgView]) -> Option<Response> {
        let answer = self.0.get(key)?;
        let is_current = answer.organizations.iter().eq(views.iter().map(|org| org.organization()));
        is_current.then(|| Response::from_json(answer.json.clone()))
    }

    /// Keeps a response that has no error and no null top-level field. It is then also replaced by
    /// its JSON, so that it is serialized only once.
    pub fn insert(&self, key: Key, views: &[&OrgView], response: &mut Response) {
        let Some(Value::Object(data)) = &response.data else { return };
        if !response.errors.is_empty() || data.values().any(|value| *value == Value::Null) {
            return;
        }
        // The caller's language changes only errors. `typeLabel` takes its own as an argument.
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
