//! Grants and invitations that cover affiliates.

use serde_json::{Value, json};

use super::{federation, names_in_scope, refusals};
use crate::{
    activity::{YEAR, activity_input, record_activities},
    events::feed::Feed,
    harness::*,
};

#[test]
fn on_affiliates_every_role_is_a_coordinator_but_a_peer_mentor_stays_one() {
    let server = Server::start();
    let org = federation(&server);
    let coordinator = json!(["READ", "READ_ACTIVITY", "RECORD_ACTIVITY"]);
    for role in ["ORG_ADMIN", "INTEGRATION", "COORDINATOR", "PEER_MENTOR"] {
        let caller = grant_with_affiliates(&org, role, role, "Øst");
        org.assert_tree(
            &caller,
            "Norge\n  Kor\n    Kor Oslo\n  Tur\n    Tur Oslo\n      Barnegruppa\n  Øst\n    Viken",
        );
        let read = org.read(
            &caller,
            &format!("orgNode(id: {:?}) {{ permissions }}", org.node("Barnegruppa")),
        );
        let may_record = role != "PEER_MENTOR";
        assert_eq!(
            read["orgNode"]["permissions"],
            if may_record { coordinator.clone() } else { json!(["READ"]) }
        );
        let record =
            |node| record_activities(&org, &caller, role, &[activity_input(&org, node, node, 1)]);
        assert_eq!(user_error_codes(&record("Barnegruppa")).is_empty(), may_record);
        assert_eq!(user_error_codes(&record("Tur")), ["FORBIDDEN"]);
        assert_eq!(
            refusals(&org.apply(&caller, &[org.rename("Tur Oslo", "Ny")])),
            ["FORBIDDEN 403 id at 0"]
        );
    }
}

#[test]
fn the_grant_follows_each_change_at_once_on_every_server_and_in_cached_answers() {
    let server = Server::start();
    let (org, replica) = (federation(&server), server.replica());
    let callers =
        [grant_with_affiliates(&org, "kari", "COORDINATOR", "Øst"), replica.client("kari")];
    let without = org.grant("ola", "COORDINATOR", Some("Øst"));
    let status = |name, status| org.update(name, json!({ "status": status }));
    for (change, expected) in [
        (org.affiliate("Tur Oslo", None), "Kor Oslo, Øst, Viken"),
        (org.affiliate("Tur Bergen", Some("Viken")), "Kor Oslo, Tur Bergen, Øst, Viken"),
        (org.affiliate("Tur Oslo", Some("Kor Oslo")), "Kor Oslo, Tur Bergen, Øst, Viken"),
        (status("Kor", "INACTIVE"), "Tur Bergen, Øst, Viken"),
        (status("Viken", "ARCHIVED"), "Øst"),
        (status("Viken", "ACTIVE"), "Tur Bergen, Øst, Viken"),
        (org.move_under("Viken", "Vest"), "Øst"),
        (org.merge("Viken", "Øst"), "Tur Bergen, Øst"),
    ] {
        org.change(std::slice::from_ref(&change));
        for caller in callers.iter().chain(&callers) {
            assert_eq!(names_in_scope(&org, caller).join(", "), expected, "after {change}");
        }
        assert!(
            names_in_scope(&org, &without).iter().all(|name| ["Øst", "Viken"].contains(&&**name))
        );
    }
}

#[test]
fn a_stream_goes_on_through_changes_of_affiliation_and_gives_no_event_of_an_affiliate() {
    let server = Server::start();
    let org = federation(&server);
    let caller = grant_with_affiliates(&org, "registry", "INTEGRATION", "Øst");
    let mut events = Feed::from_now(&org, &caller).subscribe();
    let mut revisions = caller.subscribe(
        &format!("subscription {{ revisionChanged(organizationId: {:?}) }}", org.id),
        json!({}),
    );
    assert_eq!(revisions.next_item(), org.revision());

    org.change(&[org.affiliate("Tur Bergen", Some("Øst")), org.rename("Tur Oslo", "Ny")]);
    assert_eq!(revisions.next_item(), org.revision());
    for (other, is_shown) in [("Tur Bergen", true), ("Vest", false)] {
        org.change(&[org.affiliate("Viken", Some(other))]);
        let event = events.next_item();
        assert_eq!(event["nodeId"], org.node("Viken"));
        assert_eq!(event["after"]["affiliationId"], json!(is_shown.then(|| org.node(other))));
    }
}

#[test]
fn an_affiliate_is_silent_until_its_regions_coordinator_has_recorded_for_it() {
    let server = Server::start();
    let org = federation(&server);
    let caller = grant_with_affiliates(&org, "kari", "COORDINATOR", "Øst");
    record_activities(&org, &caller, "app", &[activity_input(&org, "a", "Barnegruppa", 1)]);
    let silent = org.read(&caller, &format!("nodesWithoutActivity({YEAR}) {{ nodes {{ name }} }}"));
    assert_eq!(node_names(&silent["nodesWithoutActivity"]["nodes"]), ["Kor Oslo", "Øst", "Viken"]);
}

#[test]
fn only_an_admin_who_is_unscoped_or_holds_it_may_give_it() {
    let server = Server::start();
    let org = federation(&server);
    let input = |node: &str| json!({ "role": "COORDINATOR", "node": node, "withAffiliates": true });
    for (giver, node, refusal) in [
        (org.grant("anne", "ORG_ADMIN", None), "Øst", None),
        (grant_with_affiliates(&org, "bjørn", "ORG_ADMIN", "Øst"), "Viken", None),
        (server.client("bjørn"), "Tur Oslo", Some("FORBIDDEN 403 nodeId")),
        (
            org.grant("cato", "ORG_ADMIN", Some("Øst")),
            "Viken",
            Some("FORBIDDEN 403 withAffiliates"),
        ),
        (
            grant_with_affiliates(&org, "cato", "ORG_ADMIN", "Vest"),
            "Viken",
            Some("FORBIDDEN 403 withAffiliates"),
        ),
    ] {
        let mut to_guest = input(node);
        to_guest["subject"] = "guest".into();
        for given in [
            create_grant_with(&org, &giver, to_guest),
            create_invitation(&org, &giver, input(node)),
        ] {
            assert_eq!(refusals(&given), Vec::from_iter(refusal), "{node}");
        }
    }
    org.grant("guest", "COORDINATOR", Some("Øst"));
    let own = server.client("guest").data("{ viewer { grants { withAffiliates } } }", json!({}));
    let mut held = field_values(&own["viewer"]["grants"], "withAffiliates");
    held.sort();
    assert_eq!(held, ["false", "true", "true"]);
}

#[test]
fn an_invitation_passes_it_on_and_is_void_once_its_maker_has_lost_it() {
    let server = Server::start();
    let org = federation(&server);
    let maker = org.grant("kari", "ORG_ADMIN", Some("Vest"));
    let input = json!({ "role": "COORDINATOR", "node": "Vest", "withAffiliates": true });
    let give = || {
        let mut input = input.clone();
        input["subject"] = "kari".into();
        create_grant_with(&org, &org.operator, input)
    };
    let held = give();
    let [used, open] = [(); 2].map(|()| create_invitation(&org, &maker, input.clone()));
    accept_invitation(&server.client("ola"), &used);
    assert_eq!(names_in_scope(&org, &server.client("ola")), ["Tur Bergen", "Vest"]);

    delete_grant(&org.operator, &held);
    give();
    assert_eq!(user_error_codes(&accept_invitation(&server.client("per"), &open)), ["NOT_FOUND"]);
}

#[test]
fn the_audit_log_says_which_grants_cover_affiliates_also_when_sql_changes_only_that() {
    let server = Server::start();
    let org = federation(&server);
    let caller = grant_with_affiliates(&org, "kari", "COORDINATOR", "Vest");
    server.db.execute("UPDATE grants SET with_affiliates = false").unwrap();
    assert_eq!(names_in_scope(&org, &caller), ["Vest"]);
    let log = org.read(&org.operator, "auditLog { nodes { action detail } }");
    let describe = |entry: &Value| {
        json!([entry["action"], entry["detail"]["cause"], entry["detail"]["withAffiliates"]])
    };
    assert_eq!(
        log["auditLog"]["nodes"].as_array().unwrap().iter().rev().map(describe).collect::<Value>(),
        json!([
            ["GRANT_CREATED", null, true],
            ["GRANT_DELETED", "SQL", true],
            ["GRANT_CREATED", "SQL", null]
        ])
    );
}

#[test]
fn a_move_out_of_a_region_is_no_lost_access_for_one_who_keeps_it_as_an_affiliate() {
    let server = Server::start();
    let org = federation(&server);
    grant_with_affiliates(&org, "kari", "COORDINATOR", "Øst");
    org.grant("ola", "COORDINATOR", Some("Øst"));
    let moved = org.change(&[org.move_under("Viken", "Tur"), org.affiliate("Viken", Some("Øst"))]);
    assert_eq!(field_values(&moved["warnings"], "code"), ["ACCESS_LOST"]);
    assert!(moved["warnings"][0]["message"].as_str().unwrap().contains(r#"scope of "ola"."#));
}
