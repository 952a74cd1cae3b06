//! Opening PostgreSQL, and keeping connections that no longer work out of its pool.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use sqlx::{
    ConnectOptions, Connection, PgConnection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};
use tokio::time::timeout;

use super::settings::{ACQUIRE_TIMEOUT, Settings};

/// A connection that has been idle for longer is pinged before it is used.
const TRUSTED_IDLE_TIME: Duration = Duration::from_millis(500);
const PING_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct PostgresPool {
    pub connections: PgPool,
    pub last_failure: LastFailure,
}

/// When a connection last failed in a way that probably affects the others too, as in a failover.
/// Those that were idle then are closed untested, since each test could take its whole timeout.
#[derive(Clone, Default)]
pub struct LastFailure(Arc<Mutex<Option<Instant>>>);

impl LastFailure {
    pub fn set_to_now(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
    }

    fn is_within(&self, last: Duration) -> bool {
        let time = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        time.is_some_and(|time| time.elapsed() <= last)
    }

    async fn is_usable(&self, connection: &mut PgConnection, idle_for: Duration) -> bool {
        if self.is_within(idle_for) {
            return false;
        }
        if idle_for < TRUSTED_IDLE_TIME {
            return true;
        }
        let answer = timeout(PING_TIMEOUT, connection.ping()).await;
        answer.inspect_err(|_| self.set_to_now()).is_ok_and(|pong| pong.is_ok())
    }
}

pub(super) async fn open(settings: &Settings) -> sqlx::Result<PostgresPool> {
    // PgBouncer refuses a connection that sets `extra_float_digits`, and no column is a float.
    let options = (settings.url.0.parse::<PgConnectOptions>()?)
        .application_name("orgtree")
        .extra_float_digits(None)
        .disable_statement_logging();
    let last_failure = LastFailure::default();
    let tester = last_failure.clone();
    let connections = PgPoolOptions::new()
        .max_connections(settings.connections)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .test_before_acquire(false)
        .before_acquire(move |connection, metadata| {
            let tester = tester.clone();
            Box::pin(async move { Ok(tester.is_usable(connection, metadata.idle_for).await) })
        })
        .connect_with(options)
        .await?;
    let probe = timeout(settings.silence_timeout(), probe_prepared_statements(&connections));
    probe.await.map_err(std::io::Error::from)??;
    Ok(PostgresPool { connections, last_failure })
}

/// Fails behind a pooler that shares sessions without keeping their prepared statements apart. Each
/// connection gives its first statement the same name, so the second one then finds the name taken.
async fn probe_prepared_statements(pool: &PgPool) -> sqlx::Result<()> {
    for connection in &mut [pool.acquire().await?, pool.acquire().await?] {
        sqlx::query("SELECT 1").execute(&mut **connection).await?;
    }
    Ok(())
}
