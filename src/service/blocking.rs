//! Keeps work that grows with a tree off the async workers, where it would hold up other requests.

use std::{future::poll_fn, pin::pin};

use super::{Error, Result};

/// Runs the work on another thread.
pub async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)
}

/// Runs the work on this thread, so that it may borrow. Another thread takes over as the worker.
pub fn run_off_worker<T>(work: impl FnOnce() -> T) -> T {
    tokio::task::block_in_place(work)
}

/// Handing a worker over takes longer than most small requests do.
pub fn run_off_worker_if<T>(is_long: bool, work: impl FnOnce() -> T) -> T {
    if is_long { run_off_worker(work) } else { work() }
}

/// For work that both waits and computes, such as reading many rows. It holds no thread while it
/// waits.
pub async fn poll_off_worker<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    poll_fn(|context| run_off_worker(|| work.as_mut().poll(context))).await
}
