//! Column definitions that mean the same on both databases.
//!
//! SQLite stores any value in any column, so its columns check their type. A row that another
//! service writes is then always one that the server can read. Released migrations are made of
//! these definitions: add new ones, and leave these as they are.

use sea_orm_migration::{prelude::*, sea_orm::DbBackend};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Postgres,
    Sqlite,
}

impl Dialect {
    pub(crate) fn of(manager: &SchemaManager<'_>) -> Self {
        match manager.get_database_backend() {
            DbBackend::Postgres => Self::Postgres,
            _ => Self::Sqlite,
        }
    }

    pub(crate) fn uuid(self, name: &str) -> String {
        self.column(name, "uuid", "blob", &format!("length({name}) = 16"))
    }

    pub(crate) fn text(self, name: &str) -> String {
        self.column(name, "text", "text", "true")
    }

    /// Text in the order of its bytes, so that a prefix is a range in an index.
    pub(crate) fn ordered_text(self, name: &str) -> String {
        self.column(name, "text COLLATE \"C\"", "text", "true")
    }

    pub(crate) fn int(self, name: &str) -> String {
        let fits = format!("{name} BETWEEN -2147483648 AND 2147483647");
        self.column(name, "integer", "integer", &fits)
    }

    pub(crate) fn long(self, name: &str) -> String {
        self.column(name, "bigint", "integer", "true")
    }

    pub(crate) fn boolean(self, name: &str) -> String {
        self.column(name, "boolean", "integer", &format!("{name} IN (0, 1)"))
    }

    /// `json` and not `jsonb`, which would reorder keys.
    pub(crate) fn json(self, name: &str) -> String {
        self.column(name, "json", "text", &format!("json_valid({name})"))
    }

    pub(crate) fn time(self, name: &str) -> String {
        let in_range = format!("timestamptz CHECK ({name} BETWEEN '0001-01-02' AND '9999-12-30')");
        let readable = format!("{name} LIKE '____-__-_____:__%' AND julianday({name}) IS NOT NULL");
        self.column(name, &in_range, "text", &readable)
    }

    pub(crate) fn date(self, name: &str) -> String {
        let in_range = format!("date CHECK ({name} BETWEEN '0001-01-01' AND '9999-12-31')");
        // Adding no days turns a day that does not exist into one that does.
        self.column(name, &in_range, "text", &format!("{name} IS date({name}, '+0 days')"))
    }

    fn column(self, name: &str, postgres: &str, sqlite: &str, valid: &str) -> String {
        match self {
            Self::Postgres => format!("{name} {postgres}"),
            Self::Sqlite => format!(
                "{name} {sqlite} CHECK ({name} IS NULL OR typeof({name}) = '{sqlite}' AND {valid})"
            ),
        }
    }
}
