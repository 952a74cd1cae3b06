//! A first-come queue for each key, which takes memory only while someone is in it.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use tokio::sync::{Mutex as Queue, OwnedMutexGuard};

/// The front of a queue, held until it is dropped.
pub type Front = OwnedMutexGuard<()>;

pub struct Queues<K>(Mutex<HashMap<K, Weak<Queue<()>>>>);

impl<K> Default for Queues<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash> Queues<K> {
    pub async fn wait(&self, key: K) -> Front {
        self.queue(key).lock_owned().await
    }

    fn queue(&self, key: K) -> Arc<Queue<()>> {
        let mut queues = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        queues.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let queue = Arc::default();
            queues.retain(|_, queue| queue.strong_count() > 0);
            queues.insert(key, Arc::downgrade(&queue));
            queue
        })
    }
}
