//! Plans that the servers apply at their time.
//!
//! So that no test races the clock, each schedules far ahead, sets things up, and then makes the plans due
//! with SQL.

use std::{
    thread,
    time::{Duration, Instant},
};

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{apply_plan, save_plan};
use crate::harness::*;

const METRIC: &str = "orgtree_scheduled_plans_total";

#[track_caller]
fn schedule(org: &Org, caller: &Client, year: i32, change: Value) -> Value {
    let input = json!({ "title": format!("In {year}"), "applyAt": format!("{year}-01-01T00:00:00Z"), "changes": [change] });
    let mut saved = save_plan(org, caller, input);
    assert_eq!(saved["userErrors"], json!([]));
    saved["plan"].take()
}

/// Moves every plan 1,000 years back, which keeps their order.
fn make_due(db: &Database) {
    let earlier = if db.is_postgres() {
        "apply_at - interval '1000 years'"
    } else {
        "'1' || substr(apply_at, 2)"
    };
    db.execute(&format!("UPDATE orgtree_plans SET apply_at = {earlier}")).unwrap();
}

fn wait_for<T>(what: &str, find: impl Fn() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = find() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

/// The plans, oldest first, once none is scheduled.
fn wait_for_plans(org: &Org) -> Vec<Value> {
    wait_for("the plans", || {
        let read = org.read(
            &org.operator,
            "plans { status revision problems { code status field index nodeId message } }",
        );
        let plans: Vec<_> = read["plans"].as_array().unwrap().iter().rev().cloned().collect();
        plans.iter().all(|plan| plan["status"] != "SCHEDULED").then_some(plans)
    })
}

fn wait_for_count(server: &Server, result: &str, count: u64) {
    wait_for("the metric", || {
        (server.read_metric(&format!("{METRIC}{{result=\"{result}\"}}")) == count).then_some(())
    });
}

#[test]
fn a_plan_is_applied_as_its_author_and_not_before_its_time() {
    let server = Server::start();
    let org = server.org(NORGE);
    let author = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let time = wait_for("a save that is in time", || {
        let time = Utc::now() + TimeDelta::seconds(2);
        let input =
            json!({ "title": "Nyttår", "applyAt": time, "changes": [org.rename("Oslo", "Ny")] });
        save_plan(&org, &author, input)["plan"].is_object().then_some(time)
    });
    assert_eq!(
        wait_for_plans(&org),
        [json!({ "status": "APPLIED", "revision": 3, "problems": [] })]
    );
    let latest = org.read(
        &org.operator,
        "revisions(first: 1) { nodes { reason occurredAt actor { subject } } }",
    )["revisions"]["nodes"][0]
        .take();
    assert_eq!([&latest["reason"], &latest["actor"]["subject"]], ["Nyttår", "kari"]);
    assert!(latest["occurredAt"].as_str().unwrap().parse::<DateTime<Utc>>().unwrap() >= time);
    assert_eq!(audit_log(&org, &author).last().unwrap(), "kari PLAN_APPLIED Ny SCHEDULE");
    wait_for_count(&server, "applied", 1);
}

#[test]
fn plans_whose_time_passed_while_no_server_ran_are_applied_in_order_at_the_next_start() {
    let server = Server::start();
    let org = server.org(NORGE);
    let key = server.key_client(&create_key(
        &org,
        &org.operator,
        json!({ "name": "App", "role": "ORG_ADMIN" }),
    ));
    schedule(&org, &org.operator, 2_903, org.rename("Vest", "Tredje"));
    schedule(&org, &key, 2_901, org.rename("Oslo", "Første"));
    schedule(&org, &org.operator, 2_902, org.rename("Bergen", "Andre"));
    let unscheduled = schedule(&org, &org.operator, 2_900, org.delete("Sagene"));
    save_plan(
        &org,
        &org.operator,
        json!({ "id": unscheduled["id"], "changes": unscheduled["changes"] }),
    );
    let (db, id, slug) = (server.db.clone(), org.id, org.slug);
    drop(server);

    make_due(&db);
    assert!(
        !db.run(&["tree", "--org", &slug]).stdout.contains("Første"),
        "a command applies no plan"
    );
    let server = Server::spawn(&db, &mut db.command(&["serve"]));
    let plans = Value::from(wait_for_plans(&Org {
        id,
        slug,
        server: &server,
        operator: server.operator(),
    }));
    assert_eq!(field_values(&plans, "revision"), ["5", "3", "4", "null"]);
}

#[test]
fn a_plan_that_the_tree_no_longer_allows_fails_whole_and_says_why() {
    let server = Server::start();
    let org = server.org(NORGE);
    let changes = [org.rename("Vest", "Vestland"), org.rename("Oslo", "Ny")];
    let stale = save_plan(
        &org,
        &org.operator,
        json!({ "applyAt": "2900-01-01T00:00:00Z", "changes": changes }),
    )["plan"]
        .take();
    schedule(&org, &org.operator, 2_901, org.update("Sagene", json!({ "externalId": "X" })));
    org.change(&[
        org.rename("Oslo", "Christiania"),
        org.update("Bergen", json!({ "externalId": "X" })),
    ]);

    let plans = assert_stores_nothing(&org, || {
        make_due(&server.db);
        wait_for_plans(&org)
    });
    let message = r#"The name of "Christiania" has been changed since the plan was saved. Look the plan over, and save it again."#;
    let problem = json!({ "code": "STALE", "status": 409, "field": "name", "index": 1, "nodeId": org.node("Oslo"), "message": message });
    assert_eq!(plans[0], json!({ "status": "FAILED", "revision": null, "problems": [problem] }));
    wait_for_count(&server, "failed", 2);
    wait_for("the log", || {
        let is_told = |line: &str| {
            ["a scheduled plan failed", "STALE", stale["id"].as_str().unwrap()]
                .iter()
                .all(|part| line.contains(part))
        };
        server.log().lines().any(is_told).then_some(())
    });

    // The admin of Øst may not see Bergen, which has the id.
    let query = json!({ "query": format!("{{ organization(id: {:?}) {{ plans {{ problems {{ message }} }} }} }}", org.id) });
    let headers = [("content-type", "application/json"), ("accept-language", "nb")];
    let read = org.grant("kari", "ORG_ADMIN", Some("Øst")).send(
        "POST",
        "/graphql",
        &headers,
        query.to_string().as_bytes(),
    );
    assert_eq!(
        read.json()["data"]["organization"]["plans"],
        json!([{ "problems": [{ "message": "Den eksterne id-en «X» er i bruk. Velg en annen." }] }])
    );

    let saved = save_plan(&org, &org.operator, json!({ "id": stale["id"], "changes": changes }));
    assert_eq!(saved["plan"]["status"], "DRAFT");
    assert_eq!(apply_plan(&org.operator, &stale)["diffCount"], 2);
}

#[test]
fn a_plan_fails_if_its_author_no_longer_has_the_rights_and_another_admin_can_then_apply_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    let by = |subject: &str, node| {
        let grant = create_grant(&org, &org.operator, subject, "ORG_ADMIN", Some("Øst"));
        (schedule(&org, &server.client(subject), 2_900, org.rename(node, subject)), grant)
    };
    let ((plan, revoked), _, _) = (by("anne", "Øst"), by("bjørn", "Oslo"), by("cato", "Sagene"));
    let key = create_key(&org, &org.operator, json!({ "name": "App", "role": "ORG_ADMIN" }));
    schedule(&org, &server.key_client(&key), 2_900, org.rename("Vest", "Ny"));
    delete_grant(&org.operator, &revoked);
    org.grant("anne", "INTEGRATION", None);
    erase_user(&org, &org.operator, &user_id(&server.client("bjørn")));
    org.change(&[org.move_under("Sagene", "Vest")]);
    revoke_key(&org.operator, &key);

    let plans = assert_stores_nothing(&org, || {
        make_due(&server.db);
        wait_for_plans(&org)
    });
    let codes: Vec<_> =
        plans.iter().flat_map(|plan| field_values(&plan["problems"], "code")).collect();
    assert_eq!(codes, ["FORBIDDEN", "FORBIDDEN", "NOT_FOUND", "FORBIDDEN"]);
    assert_eq!(apply_plan(&server.client("cato"), &plan)["applied"], true);
    assert_eq!(
        wait_for_plans(&org)[0],
        json!({ "status": "APPLIED", "revision": org.revision(), "problems": [] })
    );
}

#[test]
fn a_plan_that_passes_a_limit_or_that_sql_has_damaged_fails_and_holds_up_no_other() {
    let server = Server::start_with(&[("ORGTREE_MAX_NODES", "7")]);
    let org = server.org(NORGE);
    schedule(&org, &org.operator, 2_900, org.create("Moss", Some("Øst")));
    schedule(&org, &org.operator, 2_901, org.delete("Bergen"));
    schedule(&org, &org.operator, 2_902, org.rename("Oslo", "Ny"));
    org.change(&[org.create("Voss", Some("Vest"))]);
    server
        .db
        .execute("UPDATE orgtree_plans SET changes = '[1]', footprint = '' WHERE title = 'In 2901'")
        .unwrap();
    make_due(&server.db);
    let plans = wait_for_plans(&org);
    assert!(plans[0]["problems"][0]["message"].as_str().unwrap().contains("ORGTREE_MAX_NODES"));
    assert_eq!(field_values(&plans.into(), "status"), ["FAILED", "FAILED", "APPLIED"]);
}
