//! A fair async mutex for each key. A key and its value are kept only while it is locked or waited
//! for.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};

/// Holds the lock until it is dropped.
pub type KeyedGuard<V = ()> = OwnedMutexGuard<V>;

pub struct KeyedMutex<K, V = ()>(Mutex<HashMap<K, Weak<AsyncMutex<V>>>>);

impl<K, V> Default for KeyedMutex<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Default> KeyedMutex<K, V> {
    pub async fn lock(&self, key: K) -> KeyedGuard<V> {
        self.mutex_of(key).lock_owned().await
    }

    fn mutex_of(&self, key: K) -> Arc<AsyncMutex<V>> {
        let mut mutexes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        mutexes.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let mutex = Arc::default();
            mutexes.retain(|_, mutex| mutex.strong_count() > 0);
            mutexes.insert(key, Arc::downgrade(&mutex));
            mutex
        })
    }
}
