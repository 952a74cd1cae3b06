//! The database's sums by node and kind, fetched once for all the fields of a request that need them.

use std::{
    collections::HashMap,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use async_graphql::{
    dataloader::{DataLoader, HashMapCache, Loader},
    runtime::{Timer, TokioSpawner},
};
use futures_util::{FutureExt, future::BoxFuture};

use crate::{
    domain::{NodeId, OrgId, activity::Period},
    service::{Error, Result, Service, poll_off_worker},
    store::{Lane, LoadedSums, Split, Store},
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::service) struct SumsKey {
    pub organization: OrgId,
    pub period: Period,
    pub split: Split,
    /// `None` for the whole organization.
    pub nodes: Option<Vec<NodeId>>,
}

/// Loads sums and caches them. Each request has its own.
pub struct ActivitySums {
    store: Store,
    loader: OnceLock<DataLoader<SumsLoader, HashMapCache>>,
}

struct SumsLoader {
    store: Store,
    cost: AtomicUsize,
}

impl Loader<SumsKey> for SumsLoader {
    type Value = Arc<LoadedSums>;
    type Error = Error;

    async fn load(&self, keys: &[SumsKey]) -> Result<HashMap<SumsKey, Arc<LoadedSums>>> {
        let mut loaded = HashMap::new();
        for key in keys {
            let sum = self.store.sum_activities(
                key.organization,
                key.period,
                key.nodes.as_deref(),
                &key.split,
            );
            let sums = poll_off_worker(sum).await?;
            let groups =
                sums.by_kind.values().map(Vec::len).chain(sums.by_month.values().map(Vec::len));
            let (groups, rows) = (groups.sum::<usize>(), sums.activities);
            // The whole organization's part of the index is scanned, however short the period is.
            let search = if key.nodes.is_some() { 20_000 } else { 500_000 };
            let per_row = if key.split == Split::Kind { 4 } else { 16 };
            self.cost.fetch_add(search + rows * per_row + groups * 60, Relaxed);
            loaded.insert(key.clone(), Arc::new(sums));
        }
        Ok(loaded)
    }
}

/// Waits only for the tasks that are ready to run, so that they can add their keys. The loader's own
/// timer waits a millisecond, which is longer than a whole small query takes.
struct YieldOnce;

impl Timer for YieldOnce {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        tokio::task::yield_now().boxed()
    }
}

impl Service {
    pub fn activity_sums(&self) -> ActivitySums {
        ActivitySums { store: self.store.in_lane(Lane::Activity), loader: OnceLock::new() }
    }
}

impl ActivitySums {
    pub(in crate::service) async fn load(&self, key: SumsKey) -> Result<Arc<LoadedSums>> {
        let loader = self.loader.get_or_init(|| {
            let loader = SumsLoader { store: self.store.clone(), cost: 0.into() };
            DataLoader::with_cache(
                loader,
                TokioSpawner::current(),
                YieldOnce,
                HashMapCache::default(),
            )
        });
        Ok(loader.load_one(key).await?.unwrap_or_default())
    }

    /// What the database has done since the last call, in the steps of a request's budget.
    pub fn take_cost(&self) -> usize {
        self.loader.get().map_or(0, |loader| loader.loader().cost.swap(0, Relaxed))
    }

    /// Clears the cache. Call it after the request has recorded or deleted activities.
    pub fn clear(&self) {
        self.loader.get().iter().for_each(|loader| loader.clear::<SumsKey>());
    }
}
