//! Taking back a revision.

use serde_json::{Value, json};

use super::{commit, refusals, revert};
use crate::{
    activity::{activity_input, store_activities},
    harness::*,
    import_export::{import, run_import},
};

/// Asserts that the operator's revert stores nothing, and gives its refusals.
#[track_caller]
fn refuse(org: &Org, revision: i64) -> Vec<String> {
    refusals(&assert_stores_nothing(org, || revert(org, &org.operator, revision)))
}

#[test]
fn a_revert_is_a_new_revision_that_keeps_what_has_been_changed_since() {
    let server = Server::start();
    let org = server.org(NORGE);
    let wrong = commit(
        &org,
        &org.operator,
        &[
            org.rename("Oslo", "Feil"),
            org.move_under("Oslo", "Vest"),
            org.create("Ny", Some("Bergen")),
        ],
    );
    org.change(&[
        org.update("Oslo", json!({ "externalId": "O" })),
        org.create("Grorud", Some("Oslo")),
        org.move_under("Bergen", "Norge"),
    ]);

    assert_eq!(revert(&org, &org.operator, wrong)["applied"], true);
    assert_stored_tree(
        &org,
        "Norge\n  Bergen\n  Vest\n  Øst\n    Oslo\n      Grorud\n      Sagene",
    );
    assert_eq!(read_node(&org, "Oslo", "externalId")["externalId"], "O");
    assert_eq!(
        org.read(
            &org.operator,
            "revisions(first: 1) { nodes { number reason actor { subject } } }"
        )["revisions"]["nodes"],
        json!([{ "number": wrong + 2, "reason": format!("Revert of revision {wrong}"), "actor": { "subject": OPERATOR } }])
    );
    assert_eq!(refuse(&org, wrong), ["STALE 409 revision"]);
}

#[test]
fn it_is_refused_whole_with_each_node_and_field_that_has_been_changed_since() {
    let server = Server::start();
    let org = server.org(NORGE);
    let change = |text: &str, parent| {
        let values = json!({ "name": text, "metadata": { "note": text } });
        commit(
            &org,
            &org.operator,
            &[
                org.update("Bergen", values),
                org.move_under("Sagene", parent),
                org.rename("Vest", "V"),
            ],
        )
    };
    let (first, second) = (change("a", "Vest"), change("b", "Norge"));
    let refused = assert_stores_nothing(&org, || revert(&org, &org.operator, first));
    let mut stale: Vec<_> = field_values(&refused["userErrors"], "field")
        .into_iter()
        .zip(field_values(&refused["userErrors"], "nodeId"))
        .collect();
    stale.sort();
    let expected = [("metadata", "Bergen"), ("name", "Bergen"), ("parentId", "Sagene")];
    assert_eq!(stale, expected.map(|(field, node)| (field.into(), org.node(node))));
    assert_eq!(user_error_codes(&refused), ["STALE"; 3]);

    for revision in [second, first] {
        assert_eq!(revert(&org, &org.operator, revision)["applied"], true);
    }
    assert_stored_tree(&org, NORGE);
}

#[test]
fn a_node_that_has_since_been_changed_used_or_given_access_is_not_deleted() {
    let server = Server::start();
    let org = server.org(NORGE);
    let check = |name: &str, since: &dyn Fn(&str) -> Value, refusal: &str| {
        let created = commit(&org, &org.operator, &[org.create(name, Some("Vest"))]);
        since(name);
        assert_eq!(refuse(&org, created), [refusal], "{name}");
    };
    let operator = &org.operator;
    check("A", &|name| org.change(&[org.rename(name, "Ny")]), "STALE 409 name");
    check("B", &|name| org.change(&[org.move_under(name, "Øst")]), "STALE 409 parentId");
    check(
        "C",
        &|name| create_grant(&org, operator, "kari", "PEER_MENTOR", Some(name)),
        "STALE 409",
    );
    check(
        "D",
        &|name| create_key(&org, operator, json!({ "name": "App", "node": name })),
        "STALE 409",
    );
    check(
        "E",
        &|name| create_invitation(&org, operator, json!({ "role": "COORDINATOR", "node": name })),
        "STALE 409",
    );
    check(
        "F",
        &|name| org.change(&[org.create("Barn", Some(name))]),
        "DELETE_REQUIRES_NO_CHILDREN 409 id",
    );
    check(
        "G",
        &|name| org.change(&[org.affiliate("Oslo", Some(name))]),
        "NODE_HAS_AFFILIATES 409 id",
    );
    check(
        "H",
        &|name| store_activities(&org, &[activity_input(&org, "a", name, 1)]),
        "NODE_HAS_ACTIVITIES 409 id",
    );
}

#[test]
fn a_deleted_node_comes_back_with_its_id_and_its_maker_but_without_its_grants() {
    let server = Server::start();
    let org = server.org(NORGE);
    let coordinator = org.grant("kari", "COORDINATOR", Some("Sagene"));
    org.change(
        &[org.update("Sagene", json!({ "externalId": "S", "metadata": { "members": 12 } }))],
    );
    let read =
        || read_node(&org, "Sagene", "id path externalId metadata createdAt createdBy version");
    let mut before = read();
    let deleted = commit(&org, &org.operator, &[org.delete("Sagene"), org.delete("Oslo")]);

    let restored = revert(&org, &org.grant("ola", "ORG_ADMIN", None), deleted);
    assert_eq!(field_values(&restored["diff"], "kind"), ["CREATED"; 2]);
    assert_eq!(format_problems(&restored["warnings"]), ["GRANTS_DELETED 422"]);
    before["version"] = 3.into();
    assert_eq!(read(), before);
    assert_eq!(org.read(&coordinator, "id"), Value::Null);
    assert_eq!(org.read(&org.operator, "integrity { code }")["integrity"], json!([]));
}

#[test]
fn it_is_refused_where_a_rule_would_break() {
    let server = Server::start();
    let org = server.org(NORGE);
    let commit = |changes: &[Value]| commit(&org, &org.operator, changes);
    let set_id = |name, id: Option<&str>| org.update(name, json!({ "externalId": id }));
    commit(&[set_id("Oslo", Some("O"))]);
    let cleared = commit(&[set_id("Oslo", None)]);
    let moved = commit(&[org.move_under("Bergen", "Norge")]);
    let deleted = commit(&[org.delete("Sagene")]);
    commit(&[set_id("Øst", Some("O")), org.move_under("Vest", "Bergen")]);
    assert_eq!(refuse(&org, cleared), ["EXTERNAL_ID_TAKEN 409 externalId"]);
    assert_eq!(refuse(&org, moved), ["NO_CIRCULAR_REFERENCE 422 parentId"]);
    commit(&[org.delete("Oslo")]);
    assert_eq!(refuse(&org, deleted), ["NOT_FOUND 404 parentId"]);
    assert_eq!(refuse(&org, cleared), ["STALE 409"]);
}

#[test]
fn a_revision_that_does_not_exist_or_changed_no_node_is_not_found() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("kari", "COORDINATOR", None);
    for revision in [i32::MIN.into(), -1, 0, 2, 3, i32::MAX.into()] {
        assert_eq!(refuse(&org, revision), ["NOT_FOUND 404 revision"], "{revision}");
    }
}

#[test]
fn it_never_brings_back_erased_metadata_or_an_erased_user() {
    let server = Server::start();
    let org = server.org(NORGE);
    let maker = org.grant("kari", "ORG_ADMIN", None);
    let contact = json!({ "metadata": { "phone": "555 0100", "room": 1 } });
    commit(
        &org,
        &maker,
        &[
            with_fields(org.create("Moss", Some("Øst")), contact.clone()),
            org.update("Oslo", contact.clone()),
            org.update("Vest", contact),
        ],
    );
    let removed = commit(
        &org,
        &org.operator,
        &[org.delete("Moss"), org.update("Oslo", json!({ "metadata": null }))],
    );
    let id = user_id(&maker);
    erase_user(&org, &org.operator, &id);
    org.operator.data(
        &format!(
            r#"mutation {{ metadataErase(organizationId: {:?}, keys: ["phone"]) {{ affected }} }}"#,
            org.id
        ),
        json!({}),
    );

    assert_eq!(
        assert_stores_nothing(&org, || revert(&org, &org.operator, org.revision()))["diffCount"],
        0
    );
    assert_eq!(revert(&org, &org.operator, removed)["diffCount"], 2);
    for name in ["Moss", "Oslo", "Vest"] {
        assert_eq!(read_node(&org, name, "metadata")["metadata"], json!({ "room": 1 }));
    }
    let dump = server.db.dump().replace('-', "");
    assert!(!dump.contains("555 0100") && !dump.contains(&id.as_str().unwrap().replace('-', "")));
}

#[test]
fn an_import_of_more_nodes_than_a_batch_may_list_is_taken_back_and_brought_back() {
    let server = Server::start_with(&[("ORGTREE_MAX_BATCH", "100")]);
    let org = server.org("");
    let rows: String =
        (1..1_300).map(|number| format!("{number},{},Lag {number}\n", number / 40)).collect();
    import(&org, "", format!("code,parent_code,name\n0,,Norge\n{rows}"));
    let imported = stored_rows(&org);
    assert_eq!(revert(&org, &org.operator, 1)["diffCount"], 1_300);
    assert_eq!(stored_rows(&org), []);
    assert_eq!(revert(&org, &org.operator, 2)["diffCount"], 1_300);
    assert_eq!(
        stored_rows(&org),
        imported.into_iter().map(|row| NodeRow { version: 2, ..row }).collect::<Vec<_>>()
    );
}

#[test]
fn what_sql_has_written_is_taken_back_too() {
    let server = Server::start();
    let org = server.org(NORGE);
    server.db.execute(&format!("UPDATE {NODES_TABLE} SET name = 'Feil'")).unwrap();
    assert_eq!(revert(&org, &org.operator, org.revision())["diffCount"], 6);
    assert_stored_tree(&org, NORGE);
}

#[test]
fn the_command_takes_back_an_import_and_says_what_it_did_or_why_not() {
    let db = Database::new();
    run_import(&db, "code,parent_code,name\nN,,Norge\nV,N,Vest\n", "--org lag --create");
    run_import(&db, "code,parent_code,name\nN,,Noreg\nE,N,Øst\nV,E,Vest\n", "--org lag");
    let run = |arguments: &str| {
        CommandOutput::capture(db.command(&["revert", "--org", "lag"]).args(arguments.split(' ')))
    };
    let counts = "       0 restored\n       1 moved      Vest\n       1 updated    Norge\n       1 deleted    Øst\n\n";

    assert_eq!(
        run("--revision 2 --dry-run").stdout,
        format!("{counts}A dry run on revision 2. Nothing was stored.\n")
    );
    let refused = run("--revision 1");
    assert_eq!((refused.status, &*refused.stdout), (1, ""));
    assert!(
        refused.stderr.contains(r#"The name of "Noreg" has been changed since revision 1."#),
        "{refused:?}"
    );
    let done = run("--revision 2");
    assert_eq!((done.status, done.stdout), (0, format!("{counts}Stored as revision 3.\n")));
    assert!(
        db.run(&["tree", "--org", "lag"]).stdout.starts_with("Norge  (federation, id N)\n  Vest ")
    );
    assert!(
        run("--revision 3").stderr.starts_with("warning: The grants, API keys and invitations")
    );
    assert_eq!([run("--revision 9").status, run("--revision x").status], [1, 2]);
}
