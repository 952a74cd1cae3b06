//! Who sees a plan, and what erasure does to one.

use serde_json::{Value, json};

use super::{apply_plan, draft, plan_titles, refusals, save_plan};
use crate::harness::*;

fn save_titled(org: &Org, title: &str, changes: &[Value]) -> Value {
    save_plan(org, &org.operator, json!({ "title": title, "changes": changes }))["plan"].take()
}

#[test]
fn a_scoped_admin_sees_the_plans_whose_every_change_she_could_make() {
    let server = Server::start();
    let org = server.org(NORGE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    save_titled(
        &org,
        "inside",
        &[org.create("A", Some("B")), org.create("B", Some("Øst")), org.merge("Oslo", "B")],
    );
    save_titled(&org, "her top", &[org.rename("Øst", "Ny")]);
    save_titled(&org, "partly", &[org.rename("Oslo", "Ny"), org.rename("Vest", "Ny")]);
    save_titled(&org, "out", &[org.move_under("Oslo", "Vest")]);
    save_titled(&org, "in", &[org.merge("Bergen", "Oslo")]);
    save_titled(&org, "new root", &[org.create("Norden", None), org.move_under("Norge", "Norden")]);
    save_titled(
        &org,
        "deletes her top",
        &[org.delete("Øst"), org.delete("Oslo"), org.delete("Sagene")],
    );
    save_titled(&org, "empty", &[]);
    draft(&org, &admin, &[]);
    assert_eq!(plan_titles(&org, &admin), ["A plan", "her top", "inside"]);

    org.change(&[org.move_under("Oslo", "Vest")]);
    assert_eq!(plan_titles(&org, &admin), ["A plan", "her top"]);
    assert_eq!(
        plan_titles(&org, &org.grant("ola", "ORG_ADMIN", Some("Vest"))),
        ["in", "out", "partly"]
    );
}

#[test]
fn a_plan_stays_with_the_admins_of_a_node_that_is_gone_even_if_another_takes_its_id() {
    let server = Server::start();
    let org = server.org(NORGE);
    let [east, west] = ["Øst", "Vest"].map(|node| org.grant(node, "ORG_ADMIN", Some(node)));
    save_titled(&org, "rename", &[org.rename("Sagene", "Ny")]);
    assert_eq!(
        apply_plan(&east, &save_titled(&org, "delete", &[org.delete("Sagene")]))["applied"],
        true
    );
    org.apply(&west, &[org.create("Sagene", Some("Vest"))]);
    assert_eq!(plan_titles(&org, &east), ["delete", "rename"]);
    assert_eq!(plan_titles(&org, &west), [""; 0]);
}

#[test]
fn an_applied_plan_is_not_shown_to_one_who_may_not_see_that_part_of_the_past() {
    let server = Server::start();
    let org = server.org(NORGE);
    apply_plan(&org.operator, &save_titled(&org, "applied", &[org.rename("Bergen", "Ny")]));
    save_titled(&org, "pending", &[org.rename("Bergen", "Nyere")]);
    org.change(&[org.move_under("Bergen", "Øst")]);
    assert_eq!(plan_titles(&org, &org.grant("kari", "ORG_ADMIN", Some("Øst"))), ["pending"]);
}

#[test]
fn saving_takes_the_rights_to_every_change() {
    let server = Server::start();
    let org = server.org(NORGE);
    let save = |caller: &Client| {
        refusals(&save_plan(&org, caller, json!({ "changes": [org.move_under("Oslo", "Vest")] })))
    };
    assert_eq!(save(&org.grant("kari", "ORG_ADMIN", Some("Øst"))), ["NOT_FOUND 404 parentId at 0"]);
    assert_eq!(save(&org.grant("ola", "INTEGRATION", None)), ["FORBIDDEN 403"]);
    assert_eq!(save(&server.client("stranger")), ["NOT_FOUND 404 organizationId"]);
}

#[test]
fn erasing_metadata_takes_it_out_of_plans_also_for_a_node_that_a_plan_has_made_or_will_make() {
    let server = Server::start();
    let org = server.org(NORGE);
    let erase = |node: Value| {
        let query = r#"mutation($org: ID!, $node: ID) { metadataErase(organizationId: $org, nodeId: $node, keys: ["phone"]) { userErrors { code } } }"#;
        assert_eq!(
            org.operator.data(query, json!({ "org": org.id, "node": node }))["metadataErase"]["userErrors"],
            json!([])
        );
        let dump = server.db.dump();
        ["tel-a", "tel-b", "tel-c", "tel-d"].map(|phone| dump.contains(phone))
    };
    let contact = |phone: &str| json!({ "phone": phone, "room": 1 });
    let without_id = json!({ "create": { "parentId": org.node("Vest"), "name": "Voss", "nodeType": "GROUP", "metadata": contact("tel-a") } });
    let made =
        apply_plan(&org.operator, &draft(&org, &org.operator, &[without_id]))["diff"][0]["nodeId"]
            .take();
    let pending = draft(
        &org,
        &org.operator,
        &[
            with_fields(org.create("Moss", Some("Øst")), json!({ "metadata": contact("tel-b") })),
            org.update("Oslo", json!({ "metadataPatch": contact("tel-c") })),
            org.update("Vest", json!({ "metadata": contact("tel-d") })),
        ],
    );
    assert_eq!(erase(made), [false, true, true, true]);
    assert_eq!(erase(org.node("Moss").into()), [false, false, true, true]);
    assert_eq!(erase(Value::Null), [false; 4]);

    let outdated =
        json!({ "id": pending["id"], "expectedVersion": 1, "changes": pending["changes"] });
    assert_eq!(refusals(&save_plan(&org, &org.operator, outdated)), ["STALE 409 expectedVersion"]);
    assert_eq!(apply_plan(&org.operator, &pending)["diffCount"], 3);
    assert_eq!(read_node(&org, "Oslo", "metadata")["metadata"], json!({ "room": 1 }));
}

#[test]
fn erasing_a_user_leaves_her_plans_with_a_stand_in() {
    let server = Server::start();
    let org = server.org(NORGE);
    let author = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    draft(&org, &author, &[org.rename("Oslo", "Ny")]);
    erase_user(&org, &org.operator, &user_id(&author));
    assert_eq!(
        org.read(&org.operator, "plans { savedBy { kind } }")["plans"],
        json!([{ "savedBy": { "kind": "ERASED" } }])
    );
    assert!(!server.db.dump().contains("kari"));
}
