//! Keeps work that grows with a tree off the async workers, where it would hold up other requests.

use std::{future::poll_fn, pin::pin};

use tokio::runtime::Handle;
use tracing::Instrument;

use super::{Error, Result};

/// Runs the work on another thread.
pub async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)
}

/// Runs a transaction's statements and all that it computes between them on another thread. Call it
/// with the connection in hand, so that the pool bounds the number of threads.
pub(super) async fn run_on_thread<T: Send + 'static>(
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    let work = Box::pin(work.in_current_span());
    run_blocking(|| Handle::current().block_on(work)).await?
}

/// Runs the work on this thread, so that it may borrow. Another thread takes over as the worker.
pub fn run_off_worker<T>(work: impl FnOnce() -> T) -> T {
    tokio::task::block_in_place(work)
}

/// Handing a worker over takes longer than most small requests do.
pub fn run_off_worker_if<T>(is_long: bool, work: impl FnOnce() -> T) -> T {
    if is_long { run_off_worker(work) } else { work() }
}

/// As [`run_off_worker`], for work that also waits, such as reading many rows. It holds no thread
/// meanwhile.
pub(super) async fn poll_off_worker<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    poll_fn(|context| run_off_worker(|| work.as_mut().poll(context))).await
}
