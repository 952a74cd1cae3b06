//! A fresh database for one test, and plain SQL on it.

use std::{future::Future, path::Path, process::Command, sync::LazyLock};

use sea_orm::{ConnectionTrait, DatabaseConnection, DbErr, QueryResult, Statement};
use tempfile::TempDir;
use tokio::runtime::Runtime;
use uuid::Uuid;

use super::{JWT_SECRET, OPERATOR};

pub struct Database {
    pub url: String,
    /// The PostgreSQL server's URL and this database's name on it.
    postgres: Option<(String, String)>,
    folder: TempDir,
}

impl Database {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let Ok(server) = std::env::var("ORGTREE_TEST_DATABASE_URL") else {
            let url = format!("sqlite://{}", folder.path().join("test.db").display());
            return Self { url, postgres: None, folder };
        };
        let name = format!("orgtree_test_{}", Uuid::new_v4().simple());
        execute(&server, &format!("CREATE DATABASE {name}")).unwrap();
        let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        Self { url, postgres: Some((server, name)), folder }
    }

    pub fn is_postgres(&self) -> bool {
        self.postgres.is_some()
    }

    /// A temporary folder that is deleted when the database is dropped.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Builds `orgtree ARGS` for this database, with no inherited environment variables.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orgtree"));
        command
            .args(args)
            .current_dir(self.folder())
            .env_clear()
            .env("ORGTREE_DATABASE_URL", &self.url)
            .env("ORGTREE_LISTEN", "127.0.0.1:0")
            .env("ORGTREE_JWT_SECRET", JWT_SECRET)
            .env("ORGTREE_OPERATORS", OPERATOR);
        command
    }

    /// Runs `orgtree ARGS` and waits for it to exit.
    pub fn run(&self, args: &[&str]) -> CommandOutput {
        CommandOutput::capture(&mut self.command(args))
    }

    /// Runs SQL directly on the database, bypassing the server.
    pub fn execute(&self, sql: &str) -> Result<(), DbErr> {
        execute(&self.url, sql)
    }

    pub fn query(&self, sql: &str) -> Vec<QueryResult> {
        with_connection(&self.url, async |db| {
            db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await
        })
        .unwrap()
    }

    /// Every row of every table, as text. SQLite's ids are in hexadecimal, without hyphens.
    pub fn dump(&self) -> String {
        let texts = |sql: &str| -> Vec<String> {
            self.query(sql).iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
        };
        let selects = texts(match self.is_postgres() {
            true => "SELECT format('SELECT t::text FROM %I t', tablename) FROM pg_tables WHERE schemaname = 'public'",
            false => {
                "SELECT format('SELECT concat_ws(%Q, %s) FROM %s', ' ', group_concat(format(
                    'iif(typeof(%s) = %Q, lower(hex(%s)), %s)', c.name, 'blob', c.name, c.name
                )), t.name)
                FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' GROUP BY t.name"
            }
        });
        selects.iter().flat_map(|select| texts(select)).collect::<Vec<_>>().join("\n")
    }

    /// SQLite stores a UUID as a blob, so its literal differs from PostgreSQL's.
    pub fn uuid_literal(&self, id: &str) -> String {
        if self.is_postgres() { format!("'{id}'") } else { format!("x'{}'", id.replace('-', "")) }
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres {
            execute(server, &format!("DROP DATABASE {name} WITH (FORCE)")).ok();
        }
    }
}

#[derive(Debug)]
pub struct CommandOutput {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl CommandOutput {
    pub fn capture(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
    RUNTIME.block_on(future)
}

fn execute(url: &str, sql: &str) -> Result<(), DbErr> {
    with_connection(url, async |db| db.execute_unprepared(sql).await.map(drop))
}

fn with_connection<T>(
    url: &str,
    work: impl AsyncFnOnce(&DatabaseConnection) -> Result<T, DbErr>,
) -> Result<T, DbErr> {
    block_on(async {
        let db = sea_orm::Database::connect(url).await?;
        let result = work(&db).await;
        db.close().await?;
        result
    })
}
