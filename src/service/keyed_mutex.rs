//! A fair async mutex for each key. A key takes memory only while it is locked or waited for.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};

/// Holds the lock until it is dropped.
pub type KeyedGuard = OwnedMutexGuard<()>;

pub struct KeyedMutex<K>(Mutex<HashMap<K, Weak<AsyncMutex<()>>>>);

impl<K> Default for KeyedMutex<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash> KeyedMutex<K> {
    pub async fn lock(&self, key: K) -> KeyedGuard {
        self.mutex_of(key).lock_owned().await
    }

    fn mutex_of(&self, key: K) -> Arc<AsyncMutex<()>> {
        let mut mutexes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        mutexes.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let mutex_of = Arc::default();
            mutexes.retain(|_, mutex_of| mutex_of.strong_count() > 0);
            mutexes.insert(key, Arc::downgrade(&mutex_of));
            mutex_of
        })
    }
}
