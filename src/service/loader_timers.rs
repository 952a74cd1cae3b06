//! Timers that tell a `DataLoader` when to send the keys that it has collected. The default one
//! waits a millisecond, which is longer than a whole small query takes.

use std::{sync::Arc, time::Duration};

use async_graphql::runtime::Timer;
use futures_util::{FutureExt, future::BoxFuture};
use tokio::sync::Mutex;

/// Waits only for the tasks that are ready to run, so that they can add their keys.
pub struct YieldOnce;

impl Timer for YieldOnce {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        tokio::task::yield_now().boxed()
    }
}

/// Waits until the previous load has released this lock, and then as [`YieldOnce`]. A single request
/// does not wait, and under load each load takes more keys.
pub struct WaitForLock<T>(pub Arc<Mutex<T>>);

impl<T: Send + 'static> Timer for WaitForLock<T> {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        /// The longest that a stuck load delays the next one.
        const MAX_WAIT: Duration = Duration::from_millis(50);
        let lock = self.0.clone();
        async move {
            tokio::time::timeout(MAX_WAIT, lock.lock()).await.ok();
            tokio::task::yield_now().await;
        }
        .boxed()
    }
}
