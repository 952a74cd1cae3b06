//! A lock for each key. One is kept only while it is held or waited for.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, PoisonError, Weak},
};

pub struct Keyed<K, Lock>(Mutex<HashMap<K, Weak<Lock>>>);

impl<K, Lock> Default for Keyed<K, Lock> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, Lock> Keyed<K, Lock> {
    pub fn get_or_create(&self, key: K, create: impl FnOnce() -> Lock) -> Arc<Lock> {
        let mut locks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        locks.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let lock = Arc::new(create());
            locks.retain(|_, lock| lock.strong_count() > 0);
            locks.insert(key, Arc::downgrade(&lock));
            lock
        })
    }
}
