//! Which database to open, and how long to wait for it.

use std::{fmt, str::FromStr, time::Duration};

/// The longest wait for a connection, a new one or one from the pool.
pub(in crate::store) const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub struct Settings {
    pub url: DatabaseUrl,
    /// Without one, PostgreSQL's `search_path` decides.
    pub schema: Option<Schema>,
    pub connections: u32,
    /// The longest wait for a lock.
    pub lock_timeout: Duration,
}

impl Settings {
    /// How long one end of a PostgreSQL connection waits for the other before it gives the
    /// connection up. A statement that waits for a lock is silent too, so this is longer.
    pub(super) fn silence_timeout(&self) -> Duration {
        self.lock_timeout + Duration::from_secs(3)
    }
}

/// Has no `Display` or `Debug`, because it may hold a password.
#[derive(Clone)]
pub struct DatabaseUrl(pub(super) String);

impl DatabaseUrl {
    pub fn is_sqlite(&self) -> bool {
        self.0.starts_with("sqlite:")
    }
}

impl FromStr for DatabaseUrl {
    type Err = &'static str;

    fn from_str(url: &str) -> Result<Self, Self::Err> {
        match url.split_once(':') {
            Some(("sqlite", file)) if file.contains(":memory:") || file.contains("mode=memory") => {
                Err("a database in memory would lose everything. Use sqlite://FILE")
            }
            Some(("sqlite" | "postgres" | "postgresql", _)) => Ok(Self(url.into())),
            _ => Err("use sqlite://FILE or postgres://USER:PASSWORD@HOST/DATABASE"),
        }
    }
}

/// The name of a PostgreSQL schema. It displays as a quoted identifier.
#[derive(Clone)]
pub struct Schema(String);

impl Schema {
    pub(in crate::store) fn name(&self) -> &str {
        &self.0
    }
}

impl FromStr for Schema {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
        match (1..=63).contains(&name.len()) && name.chars().all(is_allowed) {
            true => Ok(Self(name.into())),
            false => Err("name one schema, with up to 63 letters, digits, underscores and hyphens"),
        }
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\"", self.0)
    }
}
