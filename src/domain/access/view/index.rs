//! What a view works out from the rights and the tree before it gives out any node.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

use foldhash::fast::RandomState;

use super::visibility::{ReadScopes, Visibility};
use crate::{
    cache::{self, Cache},
    domain::{Node, NodeId, Rights, Tree},
};

pub(super) struct ScopeIndex {
    pub scopes: ReadScopes,
    /// For each ancestor of a node at which the scope starts, its children that lead there, in
    /// sibling order. Every breadcrumb is a key.
    pub children_towards_scope: HashMap<NodeId, Vec<Arc<Node>>, RandomState>,
}

/// One tree's indexes for the rights that cover affiliates. Making one of those visits each affiliate,
/// which takes longer than reading them all.
#[derive(Clone, Default)]
pub(in crate::domain) struct ScopeCache(Arc<OnceLock<Cache<Rights, Arc<ScopeIndex>>>>);

impl ScopeCache {
    /// Room for each affiliate in several indexes.
    pub const BYTES_PER_AFFILIATION: usize = 300;
    const MIN_BYTES: usize = 16 << 10;
}

impl ScopeIndex {
    pub fn find_or_build(tree: &Tree, rights: &Rights) -> Arc<Self> {
        let build = || Arc::new(Self::build(tree, rights));
        if !rights.has_affiliates() || tree.affiliation_count() == 0 {
            return build();
        }
        let cache = tree.scope_cache.0.get_or_init(|| {
            let bytes = tree.affiliation_count() * ScopeCache::BYTES_PER_AFFILIATION;
            cache::with_max_bytes(bytes.max(ScopeCache::MIN_BYTES) as u64, |rights, index| {
                index.bytes() + rights.subtree_count() * 200
            })
        });
        cache.get(rights).unwrap_or_else(|| {
            let index = build();
            cache.insert(rights.clone(), index.clone());
            index
        })
    }

    fn build(tree: &Tree, rights: &Rights) -> Self {
        let scopes = ReadScopes::new(tree, rights);
        let mut children_towards_scope: HashMap<_, Vec<_>, _> = HashMap::default();
        for root in scopes.roots(tree) {
            let path = tree.path_to_root(root);
            if Visibility::of_path(&path, &scopes).in_scope() {
                for (child, parent) in path.iter().zip(path.iter().skip(1)) {
                    children_towards_scope.entry(parent.id).or_default().push(Arc::clone(child));
                }
            }
        }
        for children in children_towards_scope.values_mut().filter(|children| children.len() > 1) {
            children.sort_unstable_by_key(|child| child.id);
            children.dedup_by_key(|child| child.id);
            children.sort_by_cached_key(|child| tree.sibling_order(child));
            children.shrink_to_fit();
        }
        Self { scopes, children_towards_scope }
    }

    fn bytes(&self) -> usize {
        const BYTES_PER_LIST: usize = 100;
        let lists = self.children_towards_scope.values();
        lists.map(|children| BYTES_PER_LIST + size_of_val(&children[..])).sum()
    }
}
