//! The direct path and the resolvers give the same bytes, and refuse the same requests.

mod documents;

use fastrand::Rng;
use serde_json::{Value, json};

use self::documents::{Choices, Generator};
use crate::harness::*;

const SEED: u64 = 14;
const DOCUMENTS: usize = 400;
const NAMES: [&str; 9] =
    ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene", "Tøyen", "Aker", "No such node"];

/// Two servers on one database, with no response cache.
struct Pair {
    direct: Server,
    resolvers: Server,
}

impl Pair {
    fn start(org: &Org, settings: &[(&str, &str)]) -> Self {
        let start = |more: &[(&str, &str)]| {
            let settings = [settings, more, &[("ORGTREE_RESPONSE_CACHE_MB", "0")]].concat();
            Server::spawn(&org.server.db, org.server.db.command(&["serve"]).envs(settings))
        };
        Self { direct: start(&[]), resolvers: start(&[("ORGTREE_TEST_RESOLVERS_ONLY", "1")]) }
    }

    fn send(&self, subject: &str, body: &str) -> [String; 2] {
        [&self.direct, &self.resolvers]
            .map(|server| server.client(subject).post_graphql(body).text())
    }

    #[track_caller]
    fn assert_same(&self, subject: &str, query: &str) -> Value {
        let [direct, resolved] = self.send(subject, &json!({ "query": query }).to_string());
        assert_eq!(direct, resolved, "{query}");
        serde_json::from_str(&direct).unwrap()
    }

    fn count_direct_answers(&self) -> [u64; 2] {
        let series = r#"orgtree_operations_total{path="direct"}"#;
        [&self.direct, &self.resolvers].map(|server| server.read_metric(series))
    }
}

fn org_with_edge_case_values(server: &Server) -> Org<'_> {
    let org = server.org(NORGE);
    let special_values = json!({
        "name": r#"Quote " slash \ / </script> \u0041"#,
        "displayNameOverride": "Sámi čáhci 🌲 日本",
        "externalId": "\"0\\1\"",
        "bufdirUnitId": "B-1.a",
        "sortOrder": i32::MIN,
        "nodeType": "LOCAL_CHAPTER",
        "metadata": { "z\"": [1.5, -0.0, 1e21, u64::MAX, null, "\n\t\u{1}\u{2028}"], "a": {} },
    });
    let misleading_values =
        json!({ "name": "null", "sortOrder": i32::MAX, "metadata": "text", "status": "INACTIVE" });
    org.change(&[
        org.update("Oslo", special_values),
        org.update("Sagene", misleading_values),
        org.update("Øst", json!({ "externalId": "Ø", "bufdirUnitId": "1", "metadata": [true] })),
        org.update("Vest", json!({ "status": "ARCHIVED", "nodeType": "NATIONAL_ASSOCIATION" })),
    ]);
    // A row inserted with SQL has a null `createdBy`.
    crate::direct_sql::insert_row(&org, "Tøyen", "Øst");
    org
}

fn read_cursors(org: &Org) -> Vec<String> {
    let read = org.read(&org.operator, "orgNodes { edges { cursor } }");
    field_values(&read["orgNodes"]["edges"], "cursor")
}

fn is_past_a_limit(response: &str) -> bool {
    response.contains("LIMIT_EXCEEDED")
}

#[test]
fn random_documents_get_the_same_bytes_on_both_paths() {
    let server = Server::start();
    let org = org_with_edge_case_values(&server);
    // A node comes in before some of these cursors, which only the log can then vouch for.
    let mut cursors = read_cursors(&org);
    org.change(&[org.create("Aker", Some("Norge"))]);
    cursors.extend(read_cursors(&org));
    org.change(&[org.affiliate("Aker", Some("Oslo")), org.affiliate("Bergen", Some("Øst"))]);
    grant_with_affiliates(&org, "coordinator", "COORDINATOR", "Oslo");
    for (subject, role, node) in [
        ("admin", "ORG_ADMIN", Some("Øst")),
        ("mentor", "PEER_MENTOR", None),
        ("two", "PEER_MENTOR", Some("Tøyen")),
        ("two", "INTEGRATION", Some("Bergen")),
    ] {
        org.grant(subject, role, node);
    }
    let nodes = NAMES.map(|name| org.node(name)).into();
    let choices = Choices { organization: org.id.clone(), slug: org.slug.clone(), nodes, cursors };
    let ample = Pair::start(&org, &[]);
    let strict = Pair::start(&org, &[("ORGTREE_MAX_RESPONSE_VALUES", "25")]);

    let (mut rng, mut sent, mut failed, mut refused) = (Rng::with_seed(SEED), 0, 0, 0);
    for number in 0..DOCUMENTS {
        let body = Generator::request(&mut rng, &choices);
        let other = ["admin", "coordinator", "mentor", "two", "stranger"][number % 5];
        for subject in [OPERATOR, other] {
            sent += 1;
            let [direct, resolved] = ample.send(subject, &body);
            let Some((_, data)) = resolved.split_once(r#""data":"#) else {
                panic!("{body} is not valid: {resolved}")
            };
            if resolved.starts_with(r#"{"errors":"#) {
                // async-graphql lists errors as they happen, so their order is not fixed.
                let is_same = direct.starts_with(r#"{"errors":"#) && direct.ends_with(data);
                assert!(is_same, "{subject}: {body}\n{direct}\n{resolved}");
                failed += 1;
                continue;
            }
            assert_eq!(direct, resolved, "{subject}: {body}");

            let limited = strict.send(subject, &body);
            if limited.iter().all(|response| is_past_a_limit(response)) {
                refused += 1;
            } else {
                assert_eq!(limited, [direct, resolved], "{subject}, within limits: {body}");
            }
        }
    }
    let [direct, resolved] = ample.count_direct_answers();
    assert!(direct > sent / 2 && resolved == 0, "{direct} and {resolved} of {sent} were direct");
    assert!((sent / 50..sent / 3).contains(&failed), "{failed} of {sent} had errors");
    assert!((sent / 10..sent / 2).contains(&refused), "{refused} of {sent} were refused");
}

#[test]
fn an_error_in_a_plan_is_reported_as_the_resolvers_report_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("mentor", "PEER_MENTOR", None);
    let pair = Pair::start(&org, &[]);
    for (selection, code) in [
        ("root { children { name subtree(levels: -1) { totalCount } } }", "BAD_USER_INPUT"),
        ("name orgNode(id: \"?\") { name }", "BAD_USER_INPUT"),
        ("name cursor", "FORBIDDEN"),
    ] {
        let query = format!("{{ organization(id: \"{}\") {{ {selection} }} }}", org.id);
        assert_eq!(pair.assert_same("mentor", &query)["errors"][0]["extensions"]["code"], code);
    }
}

#[test]
fn the_lists_of_a_preview_are_the_same_on_both_paths() {
    let server = Server::start();
    let org = org_with_edge_case_values(&server);
    let change = format!("id: \"{}\", parentId: \"{}\"", org.node("Oslo"), org.node("Vest"));
    let query = format!(
        "mutation {{ nodeMove(input: {{ {change} }}, dryRun: true) {{ preview {{ orgNodes {{
            nodes {{ name path effectiveStatus childCount parent {{ name }} ancestors {{ depth }} }}
        }} }} }} }}"
    );
    let response = Pair::start(&org, &[]).assert_same(OPERATOR, &query);
    let nodes = &response["data"]["nodeMove"]["preview"]["orgNodes"]["nodes"];
    assert_eq!(field_values(nodes, "childCount"), ["2", "2", "1", "0", "0", "1", "0"]);
}

/// The answer is also larger than what a request may compute on an async worker.
#[test]
fn both_paths_allow_a_response_of_exactly_the_largest_size() {
    const LIMIT: usize = 2 << 20;
    let server = Server::start();
    let org = server.org(NORGE);
    let metadata = json!({ "metadata": "x".repeat(50_000) });
    org.change(&[org.update("Oslo", metadata)]);
    let pair = Pair::start(&org, &[("ORGTREE_MAX_RESPONSE_MB", "2")]);
    let aliases: String = (0..41).map(|number| format!("m{number}: metadata ")).collect();
    let send = |padding: usize| {
        let (id, alias) = (&org.id, "a".repeat(padding));
        let lists =
            format!("orgNodes {{ nodes {{ name depth inScope children {{ id }} {aliases} }} }}");
        let query = format!("{{ organization(id: \"{id}\") {{ {alias}: revision {lists} }} }}");
        pair.assert_same(OPERATOR, &query)
    };
    let room = LIMIT - send(1)["data"].to_string().len();
    assert_eq!(send(1 + room)["data"].to_string().len(), LIMIT);
    assert_eq!(send(2 + room)["errors"][0]["extensions"]["code"], "LIMIT_EXCEEDED");
    assert_eq!(pair.count_direct_answers(), [3, 0]);
}
