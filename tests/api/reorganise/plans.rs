//! Saving plans, and applying them by hand.

use serde_json::{Value, json};

use super::{apply_plan, draft, plan_titles, refusals, save_plan};
use crate::harness::*;

#[test]
fn a_plan_is_kept_as_it_was_given_previewed_replaced_and_applied_once() {
    let server = Server::start();
    let org = server.org(NORGE);
    let create =
        json!({ "create": { "parentId": org.node("Vest"), "name": "Voss", "nodeType": "GROUP" } });
    let changes = json!([
        create,
        org.update("Oslo", json!({ "externalId": null })),
        org.merge("Øst", "Vest")
    ]);
    let plan = assert_stores_nothing(&org, || {
        save_plan(&org, &org.operator, json!({ "title": "Årsmøtet", "changes": changes }))
    })["plan"]
        .take();
    assert_eq!(
        plan,
        json!({
            "id": plan["id"], "version": 1, "title": "Årsmøtet", "changes": changes, "applyAt": null,
            "status": "DRAFT", "revision": null, "savedBy": { "subject": OPERATOR },
        })
    );

    org.change(&[org.create("Moss", Some("Øst"))]);
    let children = format!("orgNode(id: {:?}) {{ children {{ id name }} }}", org.node("Vest"));
    let preview = format!(
        "mutation {{ planApply(id: {}, dryRun: true) {{ preview {{ {children} }} }} }}",
        plan["id"]
    );
    let previewed = assert_stores_nothing(&org, || org.operator.data(&preview, json!({})))["planApply"]["preview"].take();
    assert_eq!(
        node_names(&previewed["orgNode"]["children"]),
        ["Bergen", "Moss", "Oslo", "Voss", "Øst"]
    );

    let replace = |version| {
        save_plan(
            &org,
            &org.operator,
            json!({ "id": plan["id"], "expectedVersion": version, "title": "Vedtatt", "changes": changes }),
        )
    };
    assert_eq!(replace(1)["plan"]["version"], 2);
    assert_eq!(refusals(&replace(1)), ["STALE 409 expectedVersion"]);
    let outdated =
        format!("mutation {{ planApply(id: {}, expectedVersion: 1) {{ {OUTCOME} }} }}", plan["id"]);
    assert_eq!(
        refusals(&org.operator.data(&outdated, json!({}))["planApply"]),
        ["STALE 409 expectedVersion"]
    );

    let outcomes = run_concurrently(4, |_| refusals(&apply_plan(&org.operator, &plan)).concat());
    assert_eq!(
        outcomes.iter().filter(|refusal| *refusal == "STALE 409 id").count(),
        3,
        "{outcomes:?}"
    );
    assert_eq!(org.read(&org.operator, &children), previewed);
    let read = org.read(
        &org.operator,
        "plans { status revision } revisions(first: 1) { nodes { number reason } }",
    );
    assert_eq!(read["plans"], json!([{ "status": "APPLIED", "revision": 3 }]));
    assert_eq!(read["revisions"]["nodes"], json!([{ "number": 3, "reason": "Vedtatt" }]));
    assert_eq!(refusals(&replace(3)), ["STALE 409 id"]);
}

#[test]
fn literals_and_long_numbers_are_kept_exactly() {
    let server = Server::start();
    let org = server.org(NORGE);
    let change = format!(
        "{{ update: {{ id: {:?}, status: INACTIVE, metadata: $metadata }} }}",
        org.node("Oslo")
    );
    let query = format!(
        r#"mutation($metadata: JSON) {{ planSave(input: {{ organizationId: {:?}, title: "T", changes: {change} }}) {{ plan {{ id changes }} }} }}"#,
        org.id
    );
    let number = "123456789012345678901234567890";
    let saved = org.operator.post_graphql(&format!(
        r#"{{ "query": {}, "variables": {{ "metadata": [{number}] }} }}"#,
        json!(query)
    ));
    assert!(
        saved.text().contains(&format!(r#""status":"INACTIVE","metadata":[{number}]}}}}]"#)),
        "{}",
        saved.text()
    );
    apply_plan(&org.operator, &saved.json()["data"]["planSave"]["plan"]);
    let read = json!({ "query": format!("{{ orgNode(id: {:?}) {{ status metadata }} }}", org.node("Oslo")) });
    assert!(
        org.operator
            .post_graphql(&read.to_string())
            .text()
            .contains(&format!(r#""INACTIVE","metadata":[{number}]"#))
    );
}

#[test]
fn what_cannot_be_a_plan_is_refused_and_stores_nothing() {
    let server = Server::start_with(&[("ORGTREE_MAX_BATCH", "6")]);
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    let rename = org.rename("Oslo", "Ny");
    for (mut input, refusal) in [
        (
            json!({ "changes": [rename, org.move_under("Øst", "Oslo")] }),
            "NO_CIRCULAR_REFERENCE 422 parentId at 1",
        ),
        (json!({ "changes": [{ "delete": { "id": "oslo" } }] }), "INVALID_VALUE 422 id at 0"),
        (json!({ "changes": [other.rename("Oslo", "Ny")] }), "NOT_FOUND 404 id at 0"),
        (json!({ "title": " " }), "INVALID_VALUE 422 title"),
        (json!({ "title": "a\0" }), "INVALID_VALUE 422 title"),
        (json!({ "title": "a".repeat(2_001) }), "INVALID_VALUE 422 title"),
        (json!({ "applyAt": "2020-01-01T00:00:00Z" }), "INVALID_VALUE 422 applyAt"),
        (json!({ "applyAt": "9999-12-31T00:00:00Z" }), "INVALID_VALUE 422 applyAt"),
        (json!({ "expectedVersion": 1 }), "INVALID_VALUE 422 expectedVersion"),
        (json!({ "id": "plan" }), "INVALID_VALUE 422 id"),
        (json!({ "id": org.node("Oslo") }), "NOT_FOUND 404 id"),
        (json!({ "id": draft(&other, &other.operator, &[])["id"] }), "NOT_FOUND 404 id"),
    ] {
        input.as_object_mut().unwrap().entry("changes").or_insert(json!([rename]));
        assert_eq!(refusals(&save_plan(&org, &org.operator, input.clone())), [refusal], "{input}");
    }
    let query = "mutation($org: ID!, $changes: [ChangeInput!]!) {
        planSave(input: { organizationId: $org, title: \"T\", changes: $changes }) { plan { id } } }";
    let error = |changes: Value| {
        org.operator.error_code(query, json!({ "org": org.id, "changes": changes }))
    };
    assert_eq!(
        [error(json!(vec![&rename; 7])), error(json!([{ "split": {} }]))],
        ["LIMIT_EXCEEDED", "BAD_USER_INPUT"]
    );
    assert_eq!(plan_titles(&org, &org.operator), [""; 0]);
}

#[test]
fn an_organizations_plans_are_bounded_in_size() {
    let server = Server::start();
    let org = server.org(NORGE);
    let changes = vec![org.update("Oslo", json!({ "metadata": "x".repeat(60_000) })); 100];
    let query = "mutation($org: ID!, $changes: [ChangeInput!]!) {
        planSave(input: { organizationId: $org, title: \"T\", changes: $changes }) { plan { id } } }";
    let save = || {
        org.operator.graphql(query, json!({ "org": org.id, "changes": changes }))["errors"][0]["extensions"]["code"].clone()
    };
    assert_eq!([save(), save(), save()], [Value::Null, Value::Null, "LIMIT_EXCEEDED".into()]);
    assert_eq!(plan_titles(&org, &org.operator).len(), 2);
}

#[test]
fn it_is_stale_only_where_it_would_overwrite_what_has_been_changed_since_it_was_saved() {
    let server = Server::start();
    type Changes = fn(&Org) -> [Value; 2];
    fn patch(org: &Org, key: &str, value: i32) -> Value {
        org.update("Oslo", json!({ "metadataPatch": { key: value } }))
    }
    let cases: [(Changes, Option<&str>); 9] = [
        (|org| [org.rename("Oslo", "A"), org.rename("Oslo", "B")], Some("name")),
        (|org| [org.rename("Oslo", "A"), org.rename("Oslo", "A")], None),
        (|org| [org.rename("Oslo", "A"), org.move_under("Oslo", "Vest")], None),
        (|org| [org.move_under("Oslo", "Norge"), org.move_under("Oslo", "Vest")], Some("parentId")),
        (|org| [org.merge("Oslo", "Vest"), org.move_under("Oslo", "Norge")], Some("parentId")),
        (|org| [org.merge("Øst", "Vest"), org.move_under("Bergen", "Øst")], None),
        (|org| [patch(org, "room", 1), patch(org, "room", 2)], Some("metadata")),
        (|org| [patch(org, "room", 1), patch(org, "floor", 2)], None),
        (
            |org| {
                [org.update("Oslo", json!({ "metadata": { "room": 1 } })), patch(org, "floor", 2)]
            },
            Some("metadata"),
        ),
    ];
    for (changes, field) in cases {
        let org = server.org(NORGE);
        let [planned, since] = changes(&org);
        let plan = draft(&org, &org.operator, std::slice::from_ref(&planned));
        org.change(std::slice::from_ref(&since));
        let expected = Vec::from_iter(field.map(|field| format!("STALE 409 {field} at 0")));
        assert_eq!(
            refusals(&apply_plan(&org.operator, &plan)),
            expected,
            "{planned} after {since}"
        );
        if field.is_some() {
            save_plan(&org, &org.operator, json!({ "id": plan["id"], "changes": [planned] }));
            assert_eq!(apply_plan(&org.operator, &plan)["applied"], true, "saved again");
        }
    }
}

#[test]
fn plans_are_listed_newest_first_by_status_and_each_step_is_in_the_audit_log() {
    let server = Server::start();
    let org = server.org(NORGE);
    let save = |title: &str, apply_at: Option<&str>| {
        save_plan(&org, &org.operator, json!({ "title": title, "applyAt": apply_at, "changes": [org.move_under("Sagene", "Øst")] }))["plan"].take()
    };
    let (first, second, _) =
        (save("A", None), save("B", None), save("C", Some("2999-01-01T00:00:00+01:00")));
    apply_plan(&org.operator, &first);
    let read = org.read(&org.operator, &format!("some: plans(status: [APPLIED, SCHEDULED]) {{ title applyAt }} one: plans(id: {}) {{ title }}", second["id"]));
    assert_eq!(
        read["some"],
        json!([{ "title": "C", "applyAt": "2998-12-31T23:00:00.000000Z" }, { "title": "A", "applyAt": null }])
    );
    assert_eq!(read["one"], json!([{ "title": "B" }]));

    let delete = format!(
        "mutation {{ planDelete(id: {}) {{ plan {{ title }} userErrors {{ code }} }} }}",
        second["id"]
    );
    assert_eq!(org.operator.data(&delete, json!({}))["planDelete"]["plan"]["title"], "B");
    assert_eq!(
        user_error_codes(&org.operator.data(&delete, json!({}))["planDelete"]),
        ["NOT_FOUND"]
    );
    assert_eq!(plan_titles(&org, &org.operator), ["C", "A"]);
    let actions = ["SAVED", "SAVED", "SAVED", "APPLIED", "DELETED"];
    assert_eq!(
        audit_log(&org, &org.operator),
        actions.map(|action| format!("operator PLAN_{action} Øst"))
    );
}
