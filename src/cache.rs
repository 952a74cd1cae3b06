//! The kind of cache that every request asks. A hit only marks its entry, where one in `moka` reads
//! the clock and queues work. What has been used more than once is kept longest.

use std::hash::Hash;

use quick_cache::{OptionsBuilder, Weighter};

pub type Cache<K, V> = quick_cache::sync::Cache<K, V, EntryBytes<K, V>>;

pub struct EntryBytes<K, V>(fn(&K, &V) -> usize);

impl<K, V> Clone for EntryBytes<K, V> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<K, V> Weighter<K, V> for EntryBytes<K, V> {
    fn weight(&self, key: &K, value: &V) -> u64 {
        // An entry without weight would never be evicted.
        self.0(key, value).max(1) as u64
    }
}

pub fn with_max_bytes<K: Eq + Hash, V: Clone>(
    max_bytes: u64,
    entry_bytes: fn(&K, &V) -> usize,
) -> Cache<K, V> {
    // One shard, since an entry must fit in its shard.
    let options = OptionsBuilder::new().shards(1).weight_capacity(max_bytes).build();
    let options = options.expect("a capacity is all that is required");
    Cache::with_options(options, EntryBytes(entry_bytes), Default::default(), Default::default())
}
