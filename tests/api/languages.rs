//! `Accept-Language` chooses the language of messages on every route, and changes nothing else.

use serde_json::{Value, json};

use crate::harness::*;

fn post(caller: &Client, language: &str, query: &str) -> Value {
    let headers = [("content-type", "application/json"), ("accept-language", language)];
    let body = json!({ "query": query }).to_string();
    caller.send("POST", "/graphql", &headers, body.as_bytes()).json()
}

fn delete_oslo(org: &Org, language: &str) -> Value {
    let query = format!(
        "mutation {{ nodeDelete(input: {{ id: \"{}\" }}) {{ {OUTCOME} }} }}",
        org.node("Oslo")
    );
    post(&org.operator, language, &query)["data"]["nodeDelete"]["userErrors"][0].take()
}

#[track_caller]
fn assert_starts_with(message: &Value, start: &str) {
    assert!(message.as_str().is_some_and(|text| text.starts_with(start)), "{message}");
}

#[test]
fn the_preferred_language_that_the_server_has_is_chosen_and_english_is_the_default() {
    let server = Server::start();
    let org = server.org(NORGE);
    for language in ["nb", "nb-NO", "NO", "nn-NO", "se, nb;q=0.5", "en;q=0.4, no;q=0.6", "nb, en"] {
        assert_starts_with(&delete_oslo(&org, language)["message"], "«Oslo» har 1 enhet under seg");
    }
    for language in ["", "en-GB", "de", "*", "en, nb", "nb;q=0", "nb;q=0.5, *", "nor", ";,;q="] {
        assert_starts_with(&delete_oslo(&org, language)["message"], "\"Oslo\" has 1 child and");
    }
}

#[test]
fn only_the_message_of_a_problem_differs() {
    let server = Server::start();
    let org = server.org(NORGE);
    let [mut english, mut norwegian] = ["en", "nb"].map(|language| delete_oslo(&org, language));
    assert_ne!(english["message"].take(), norwegian["message"].take());
    assert_eq!(english, norwegian);
}

#[test]
fn errors_and_rejections_are_translated() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mentor = org.grant("mentor", "PEER_MENTOR", None);
    let query = format!("{{ organization(id: \"{}\") {{ cursor }} }}", org.id);
    assert_eq!(
        post(&mentor, "nb", &query)["errors"][0]["message"],
        "Du kan ikke se hendelser og historikk. Be om tilgang som administrator eller integrasjon."
    );
    assert_eq!(
        post(&mentor, "en", &query)["errors"][0]["message"],
        "You may not read events and the past. Ask for a grant as ORG_ADMIN or INTEGRATION."
    );

    let anonymous = Client::new(&server.url, None);
    assert_starts_with(&post(&anonymous, "nb", &query)["errors"][0]["message"], "Send et token");
    for (caller, parameters, start) in [
        (&anonymous, "", "Send et token"),
        (&mentor, "", "Du kan ikke eksportere"),
        (&org.operator, "format=pdf", "`format` er ugyldig. «pdf» er ikke"),
    ] {
        let path = format!("/organizations/{}/export?{parameters}", org.id);
        let reply = caller.send("GET", &path, &[("accept-language", "nb")], b"");
        assert_starts_with(&reply.json()["errors"][0]["message"], start);
    }
}

#[test]
fn an_import_names_an_option_as_its_caller_gives_it() {
    let server = Server::start();
    let org = server.org("");
    let file = "navn;type\nØst;region\nVest;region\n";
    let path = format!("/organizations/{}/import", org.id);
    let import = |language| {
        org.operator.send("POST", &path, &[("accept-language", language)], file.as_bytes()).json()
    };
    let message = |summary: &Value| summary["errors"][0]["message"].as_str().unwrap().to_owned();

    let norwegian = import("nb");
    assert_eq!(norwegian["notes"][0], "Cellene er skilt med semikolon.");
    assert!(message(&norwegian).ends_with("under én enhet med `root=NAVN`."), "{norwegian}");
    assert!(message(&import("en")).ends_with("under one root with `root=NAME`."));

    std::fs::write(server.db.folder().join("units.csv"), file).unwrap();
    let printed = server.db.run(&["import", "units.csv", "--org", &org.slug]);
    assert!(printed.stdout.contains("under one root with --root NAME."), "{printed:?}");
}

#[test]
fn a_wrong_query_parameter_is_named_without_dashes() {
    let server = Server::start();
    let org = server.org(NORGE);
    for (parameters, start) in [
        ("from=2026-01-01", "`to` is required."),
        ("from=2026-01-01&too=2026-12-31", "There is no option \"too\". Use from, to, as-of,"),
        ("from=2026-01-01&from=2026-01-02&to=2026-12-31", "`from` is given more than once."),
        ("from=2026-01-01&to=2026-12-31&asOf=yesterday", "`as-of` is not valid. Give a time"),
        ("from=2026-12-31&to=2026-01-01", "`from` (2026-12-31) is after `to` (2026-01-01)."),
    ] {
        let reply = org.operator.get(&format!("/organizations/{}/report?{parameters}", org.id));
        assert_eq!(reply.status, 400, "{parameters}");
        assert_starts_with(&reply.json()["errors"][0]["message"], start);
    }
}
