//! `orgtree demo`, and the data that it makes.

use std::{collections::BTreeMap, io::BufRead, sync::Arc};

use chrono::{DateTime, Datelike, Days, NaiveDate, Utc};
use serde_json::{Value, json};

use crate::harness::*;

/// A running `orgtree demo`, with a client for each token that it printed.
struct Demo {
    _server: Server,
    link_client: Client,
    roles: BTreeMap<String, Client>,
}

impl Demo {
    fn start(db: &Arc<Database>) -> Self {
        let mut command = db.command(&["demo"]);
        let mut server =
            Server::spawn(db, command.env_clear().env("ORGTREE_LISTEN", "127.0.0.1:0"));
        let link_prefix = format!("{}/playground#token=", server.url);
        let client = |token: Option<&str>| Client::new(&server.url, token.map(String::from));
        let (mut link_client, mut roles) = (None, BTreeMap::new());
        while !roles.contains_key("INTEGRATION") {
            let line = (&mut server.stdout).lines().next().expect("the demo stopped").unwrap();
            let mut words = line.split_whitespace();
            if let Some((_, rest)) = line.split_once(&link_prefix) {
                link_client = Some(client(rest.split_whitespace().next()));
            } else if let Some(
                role @ ("ORG_ADMIN" | "COORDINATOR" | "PEER_MENTOR" | "INTEGRATION"),
            ) = words.next()
            {
                roles.insert(role.to_owned(), client(words.next_back()));
            }
        }
        Self { link_client: link_client.expect("no link was printed"), roles, _server: server }
    }

    fn read(&self, selection: &str) -> Value {
        let query = format!(r#"{{ organization(slug: "demo") {{ {selection} }} }}"#);
        self.link_client.data(&query, json!({}))["organization"].take()
    }

    fn count(&self, filter: &str) -> u64 {
        let read = self.read(&format!("orgNodes(filter: {{ {filter} }}) {{ totalCount }}"));
        read["orgNodes"]["totalCount"].as_u64().unwrap()
    }
}

#[test]
fn demo_needs_no_settings_and_serves_a_federation_to_each_role() {
    let demo = Demo::start(&Arc::new(Database::new()));
    assert_eq!(demo.count(""), 1422);
    let types = ["FEDERATION", "NATIONAL_ASSOCIATION", "REGION", "LOCAL_CHAPTER"];
    assert_eq!(types.map(|name| demo.count(&format!("nodeType: [{name}]"))), [1, 12, 9, 1400]);
    assert!(demo.count("status: [INACTIVE]") > 0);
    assert!(demo.count("hasBufdirUnitId: true") > 0);
    assert_eq!(demo.read("integrity { code }")["integrity"], json!([]));

    let today = Utc::now().date_naive();
    let report = |from: NaiveDate, to: NaiveDate| {
        let fields = "total { count } units { totals { count } }";
        demo.read(&format!(r#"bufdirReport(from: "{from}", to: "{to}") {{ {fields} }}"#))["bufdirReport"].take()
    };
    let days = Days::new;
    let years = report(today - days(731), today);
    assert!(years["units"].as_array().unwrap().iter().any(|unit| unit["totals"]["count"] != 0));
    assert_eq!(report(today - days(3000), today + days(3000)), years);
    for end in [today, today - days(330), today - days(695)] {
        assert_ne!(report(end - days(30), end)["total"]["count"], 0, "the month up to {end}");
    }

    assert_eq!(demo.roles.len(), 4);
    for (role, client) in &demo.roles {
        let viewer = client.data("{ viewer { grants { role } } }", json!({}))["viewer"].take();
        assert!(field_values(&viewer["grants"], "role").contains(role), "{role}: {viewer}");
    }
}

#[test]
fn demo_has_a_year_of_changes_by_several_users() {
    let demo = Demo::start(&Arc::new(Database::new()));
    let days_ago = |days| json!(Utc::now() - Days::new(days));
    let read = demo.read(&format!(
        "revisions {{ nodes {{ actor {{ name }} }} }}
        lastWeek: revisions(since: {}) {{ nodes {{ events {{ nodes {{ kind }} }} }} }}
        asOf(time: {}) {{ orgNodes {{ totalCount }} }}",
        days_ago(7),
        days_ago(360)
    ));
    let revisions = read["revisions"]["nodes"].as_array().unwrap().iter();
    let names = revisions.filter_map(|revision| revision["actor"]["name"].as_str());
    assert_eq!(names.collect::<std::collections::BTreeSet<_>>().len(), 3);
    assert!(read["lastWeek"].to_string().contains("MOVED"), "{read}");
    assert_eq!(read["asOf"]["orgNodes"]["totalCount"], 1417);
}

#[test]
fn demo_has_a_key_invitations_and_a_grant_that_expires() {
    let demo = Demo::start(&Arc::new(Database::new()));
    let read = demo.read(
        r#"apiKeys { name } invitations { id } grantList(text: "revisor") { nodes { expiresAt } }
        auditLog(first: 7) { nodes { detail } }"#,
    );
    assert_eq!(
        [&read["apiKeys"], &read["invitations"]].map(|list| list.as_array().unwrap().len()),
        [1, 2]
    );
    assert!(read["grantList"]["nodes"][0]["expiresAt"].is_string());
    assert_eq!(read["auditLog"]["nodes"][6]["detail"]["cause"], "INVITATION");
}

#[test]
fn demo_has_closed_last_year_again_after_a_correction() {
    let demo = Demo::start(&Arc::new(Database::new()));
    let read = demo.read("timeZone periods { reopenReason report { total { count } } }");
    assert_eq!(read["timeZone"], "Europe/Oslo");
    let [again, first] = read["periods"].as_array().unwrap().as_slice() else { panic!("{read}") };
    assert!(again["reopenReason"].is_null() && first["reopenReason"].is_string(), "{read}");
    let count = |period: &Value| period["report"]["total"]["count"].as_u64().unwrap();
    assert_eq!(count(again), count(first) + 2);
}

#[test]
fn demo_closes_last_year_only_when_it_is_over_in_its_own_time_zone() {
    let started = Utc::now();
    let read = Demo::start(&Arc::new(Database::new())).read("periods { to closedAt }");
    let periods = read["periods"].as_array().unwrap();
    assert_eq!(periods.len(), 2);
    for period in periods {
        let closed_at: DateTime<Utc> = period["closedAt"].as_str().unwrap().parse().unwrap();
        assert!(closed_at >= started, "{period}");
        let year = closed_at.with_timezone(&chrono_tz::Europe::Oslo).year();
        assert_eq!(period["to"], format!("{}-12-31", year - 1));
    }
}

#[test]
fn demo_has_affiliations_a_merge_an_undone_change_and_two_plans() {
    let demo = Demo::start(&Arc::new(Database::new()));
    let read = demo.read(
        r#"regions: orgNodes(filter: { nodeType: [REGION] }) { nodes { affiliates { id } } }
        grantList(text: "regional") { nodes { withAffiliates } }
        revisions(first: 3) { nodes { events { nodes { kind after { status } } } } }
        plans { id status }"#,
    );
    let regions = read["regions"]["nodes"].as_array().unwrap().iter();
    assert_eq!(
        regions.map(|region| region["affiliates"].as_array().unwrap().len()).sum::<usize>(),
        800
    );
    assert_eq!(read["grantList"]["nodes"], json!([{ "withAffiliates": true }]));
    let event = |index: usize| &read["revisions"]["nodes"][index]["events"]["nodes"][0];
    assert_eq!(
        [0, 1, 2].map(|index| &event(index)["after"]["status"]),
        ["ACTIVE", "ARCHIVED", "ARCHIVED"]
    );
    assert_eq!(event(2)["kind"], "MOVED");
    assert_eq!(field_values(&read["plans"], "status"), ["SCHEDULED", "DRAFT"]);
    for id in field_values(&read["plans"], "id") {
        let apply = "mutation($id: ID!) { planApply(id: $id) { applied } }";
        assert_eq!(demo.link_client.data(apply, json!({ "id": id }))["planApply"]["applied"], true);
    }
}

#[test]
fn demo_leaves_the_file_of_an_earlier_release_as_it_is() {
    let db = Arc::new(Database::new());
    let mut import = db.command(&["import", "units.csv", "--org", "demo", "--create"]);
    std::fs::write(db.folder().join("units.csv"), "name\nNorge").unwrap();
    import.env_clear().env("ORGTREE_DATABASE_URL", "sqlite://orgtree-demo.db");
    assert_eq!(CommandOutput::capture(&mut import).status, 0);
    let demo = Demo::start(&db);
    let read = demo.link_client.data("{ viewer { organizations { id } } }", json!({}));
    assert_eq!(read["viewer"]["organizations"], json!([]));
}

#[test]
fn demo_keeps_changes_across_a_restart() {
    let db = Arc::new(Database::new());
    let demo = Demo::start(&db);
    demo.link_client.data(
        r#"mutation($id: ID!) { nodeUpdate(input: { id: $id, name: "Nytt navn" }) { applied } }"#,
        demo.read("root { id }")["root"].take(),
    );
    let state = r#"revision root { name descendantCount }
        bufdirReport(from: "2000-01-01", to: "2999-12-31") { total { count minutes } }"#;
    let before = demo.read(state);
    assert_eq!(before["root"], json!({ "name": "Nytt navn", "descendantCount": 1421 }));
    drop(demo);

    assert!(db.folder().join("orgtree-demo.db").exists());
    assert_eq!(Demo::start(&db).read(state), before);
}

#[test]
fn demo_ignores_the_configured_database_and_secret() {
    let db = Arc::new(Database::new());
    assert_eq!(db.run(&["migrate"]).status, 0);
    let demo = Server::spawn(&db, &mut db.command(&["demo"]));
    assert_eq!(demo.operator().post_graphql(r#"{"query":"{ __typename }"}"#).status, 401);
    assert!(db.query("SELECT id FROM organizations").is_empty());
}
