//! The CLI commands, and the HTTP routes other than `/graphql`.

use std::{fs, sync::Arc};

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn serve_without_a_valid_secret_refuses_to_start_and_names_the_setting() {
    let db = Database::new();
    for output in [
        CommandOutput::capture(db.command(&["serve"]).env_remove("ORGTREE_JWT_SECRET")),
        CommandOutput::capture(db.command(&["serve"]).env("ORGTREE_JWT_SECRET", "x".repeat(31))),
    ] {
        assert_eq!(output.status, 2, "{output:?}");
        assert!(output.stderr.contains("ORGTREE_JWT_SECRET"), "{output:?}");
        assert_eq!(output.stdout, "");
    }
}

#[test]
fn token_prints_a_token_that_the_server_accepts() {
    let server = Server::start();
    let output = server.db.run(&["token", "--subject", "kari"]);
    assert_eq!(output.status, 0, "{output:?}");
    let kari = Client::new(&server.url, Some(output.stdout.trim().into()));
    let data = kari.data("{ viewer { user { subject } } }", json!({}));
    assert_eq!(data["viewer"]["user"]["subject"], "kari");
}

#[test]
fn token_expires_after_its_ttl() {
    let db = Database::new();
    let before = unix_now();
    let output = db.run(&["token", "--subject", "kari", "--ttl", "2h"]);
    let key = jsonwebtoken::DecodingKey::from_secret(JWT_SECRET.as_bytes()).unwrap();
    let token = jsonwebtoken::decode::<Value>(output.stdout.trim(), &key, &Default::default());
    let issued = token.unwrap().claims["exp"].as_i64().unwrap() - 2 * 3600;
    assert!((before..=unix_now()).contains(&issued));
    assert_eq!(db.run(&["token", "--subject", "kari", "--ttl", "soon"]).status, 2);
}

#[test]
fn concurrent_migrations_all_succeed() {
    let db = Arc::new(Database::new());
    for output in run_concurrently(6, |_| db.run(&["migrate"])) {
        assert_eq!(output.status, 0, "{output:?}");
    }
    assert!(db.query(&format!("SELECT id FROM {NODES_TABLE}")).is_empty());
    let server = Server::spawn(&db, &mut db.command(&["serve"]));
    assert_stored_tree(&server.org(NORGE), NORGE);
}

#[test]
fn schema_prints_the_committed_schema_without_any_setting() {
    let db = Database::new();
    let output = CommandOutput::capture(db.command(&["schema"]).env_clear());
    assert_eq!(output.status, 0, "{output:?}");
    let committed = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/schema.graphql"));
    assert!(output.stdout == committed.unwrap(), "run `cargo run -- schema > schema.graphql`");
}

#[test]
fn tree_prints_each_node_on_a_line_indented_by_its_depth() {
    let server = Server::start();
    let org = server.org(NORGE);
    let output = server.db.run(&["tree", "--org", &org.slug]);
    assert_eq!(output.status, 0, "{output:?}");
    assert_eq!(output.stdout.lines().count(), 6, "{output:?}");

    let columns: Vec<_> = (output.stdout.lines().zip(NORGE.split_whitespace()))
        .map(|(line, name)| line.split_once(name).expect(name).0.chars().count())
        .collect();
    let step = columns[1] - columns[0];
    assert!(step > 0, "{output:?}");
    assert_eq!(columns, [0, 1, 2, 1, 2, 3].map(|depth| columns[0] + depth * step));
}

#[test]
fn tree_and_check_fail_on_an_unknown_organization_and_name_it() {
    let db = Database::new();
    assert_eq!(db.run(&["migrate"]).status, 0);
    for command in ["tree", "check"] {
        let output = db.run(&[command, "--org", "atlantis"]);
        assert_eq!(output.status, 1, "{output:?}");
        assert!(output.stderr.contains("atlantis"), "{output:?}");
    }
}

#[test]
fn health_readiness_and_the_playground_need_no_token() {
    let server = Server::start();
    let anonymous = Client::new(&server.url, None);
    assert_eq!(anonymous.get("/healthz").status, 200);
    assert_eq!(anonymous.get("/readyz").status, 200);

    let playground = anonymous.get("/playground");
    assert_eq!(playground.status, 200);
    assert!(playground.headers["content-type"].to_str().unwrap().starts_with("text/html"));
    assert!(playground.text().contains("<script"), "{}", playground.text());
}
