//! A running `orgtree` process.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, ChildStdout, Command, Stdio},
    sync::Arc,
};

use jsonwebtoken::{EncodingKey, Header};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{Client, Database};

pub const JWT_SECRET: &str = "a-secret-that-only-the-tests-sign-with";
pub const OPERATOR: &str = "operator";

pub struct Server {
    /// `http://127.0.0.1:PORT`
    pub url: String,
    pub db: Arc<Database>,
    /// What the process prints after the line that gives its address.
    pub stdout: BufReader<ChildStdout>,
    process: Child,
    log: PathBuf,
}

impl Server {
    pub fn start() -> Self {
        Self::start_with(&[])
    }

    pub fn start_with(settings: &[(&str, &str)]) -> Self {
        let db = Arc::new(Database::new());
        Self::spawn(&db, db.command(&["serve"]).envs(settings.iter().copied()))
    }

    /// Spawns a command that starts a server, and waits until it is listening.
    pub fn spawn(db: &Arc<Database>, command: &mut Command) -> Self {
        let log = db.folder().join(format!("{}.log", Uuid::new_v4()));
        let mut process =
            command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap();
        let stdout = BufReader::new(process.stdout.take().unwrap());
        let mut server = Self { url: String::new(), db: db.clone(), stdout, process, log };
        let mut line = String::new();
        server.stdout.read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("Listening on ");
        server.url = url.unwrap_or_else(|| panic!("no server started: {}", server.log())).into();
        server
    }

    /// What the process has logged so far.
    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Returns 0 for an absent series: one appears only after it is first counted.
    pub fn read_metric(&self, series: &str) -> u64 {
        let text = Client::new(&self.url, None).get("/metrics").text();
        let value = text.lines().find_map(|line| line.strip_prefix(series));
        value.map_or(0, |value| value.trim().parse().unwrap())
    }

    pub fn operator(&self) -> Client {
        self.client(OPERATOR)
    }

    pub fn client(&self, subject: &str) -> Client {
        Client::new(
            &self.url,
            Some(sign_token(&json!({ "sub": subject, "exp": unix_now() + 3600 }))),
        )
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Signs the claims with the secret that test servers are configured with.
pub fn sign_token(claims: &Value) -> String {
    let key = EncodingKey::from_secret(JWT_SECRET.as_bytes()).unwrap();
    jsonwebtoken::encode(&Header::default(), claims, &key).unwrap()
}

/// Seconds since the epoch.
pub fn unix_now() -> i64 {
    chrono::Utc::now().timestamp()
}
