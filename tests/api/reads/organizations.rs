//! Creating and updating organizations, and the `viewer` query.

use serde_json::{Value, json};

use crate::harness::*;

/// Sends `organizationCreate` or `organizationUpdate`.
#[track_caller]
fn mutate_organization(verb: &str, caller: &Client, input: Value) -> Value {
    let query = format!(
        "mutation($input: Organization{verb}Input!) {{
            payload: organization{verb}(input: $input) {{
                organization {{ name locale revision }} userErrors {{ code status field }}
            }}
        }}"
    );
    caller.data(&query, json!({ "input": input }))["payload"].take()
}

#[test]
fn a_new_organization_is_empty_norwegian_and_found_by_its_slug() {
    let server = Server::start();
    let operator = server.operator();
    let created = mutate_organization("Create", &operator, json!({ "slug": "nhf", "name": "NHF" }));
    assert_eq!(created["organization"], json!({ "name": "NHF", "locale": "nb", "revision": 0 }));
    let query = r#"{ organization(slug: "nhf") { slug root { id } orgNodes { totalCount } } }"#;
    assert_eq!(
        operator.data(query, json!({}))["organization"],
        json!({ "slug": "nhf", "root": null, "orgNodes": { "totalCount": 0 } })
    );
}

#[test]
fn an_organization_needs_a_valid_unused_slug_a_name_and_a_valid_locale() {
    let server = Server::start();
    let org = server.org("");
    let create = |field: &str, value: &str| {
        let mut input = json!({ "slug": "nhf", "name": "NHF" });
        input[field] = value.into();
        format_problems(&mutate_organization("Create", &org.operator, input)["userErrors"])
    };
    assert_eq!(create("slug", &org.slug), ["SLUG_TAKEN 409 slug"]);
    for slug in ["", "NHF", "-nhf", "n\0f", &"n".repeat(64)] {
        assert_eq!(create("slug", slug), ["INVALID_VALUE 422 slug"], "{slug:?}");
    }
    assert_eq!(create("name", " "), ["NAME_NOT_BLANK 422 name"]);
    for locale in ["", "not a locale", "n\0b"] {
        assert_eq!(create("locale", locale), ["INVALID_VALUE 422 locale"], "{locale:?}");
    }
    assert_eq!(server.db.query("SELECT id FROM organizations").len(), 1);
    assert!(create("slug", &"n".repeat(63)).is_empty());
}

#[test]
fn only_an_operator_creates_organizations() {
    let server = Server::start();
    let input = json!({ "slug": "nhf", "name": "NHF" });
    assert_eq!(
        user_error_codes(&mutate_organization("Create", &server.client("kari"), input)),
        ["FORBIDDEN"]
    );
    assert!(server.db.query("SELECT id FROM organizations").is_empty());
}

#[test]
fn changing_the_locale_creates_a_revision_and_reorders_siblings() {
    let server = Server::start();
    let org = server.org(NORGE);
    let revision = org.revision();
    let update = |input| mutate_organization("Update", &org.operator, input);
    assert_eq!(
        update(json!({ "id": org.id, "locale": "en" }))["organization"],
        json!({ "name": "Test", "locale": "en", "revision": revision + 1 })
    );
    assert_eq!(
        node_names(&read_node(&org, "Norge", "children { name }")["children"]),
        ["Øst", "Vest"]
    );
    assert_eq!(
        update(json!({ "id": org.id, "name": "NHF" }))["organization"],
        json!({ "name": "NHF", "locale": "en", "revision": revision + 2 })
    );

    assert_stores_nothing(&org, || update(json!({ "id": org.id, "name": "NHF" })));
    let refused =
        assert_stores_nothing(&org, || update(json!({ "id": org.id, "locale": "no no" })));
    assert_eq!(format_problems(&refused["userErrors"]), ["INVALID_VALUE 422 locale"]);
}

#[test]
fn the_viewer_lists_organizations_with_a_grant_and_an_operator_lists_all() {
    let server = Server::start();
    let (org, _other) = (server.org(NORGE), server.org("Sverige"));
    let kari = org.grant("kari", "COORDINATOR", Some("Øst"));
    let query = "{ viewer {
        user { subject } isOperator organizations { id } grants { organizationId role nodeId }
    } }";
    assert_eq!(
        kari.data(query, json!({}))["viewer"],
        json!({
            "user": { "subject": "kari" }, "isOperator": false, "organizations": [{ "id": org.id }],
            "grants": [{ "organizationId": org.id, "role": "COORDINATOR", "nodeId": org.node("Øst") }],
        })
    );
    let operator = org.operator.data(query, json!({}))["viewer"].take();
    assert_eq!(operator["isOperator"], true);
    assert_eq!(field_values(&operator["organizations"], "id").len(), 2);
}

#[test]
fn a_user_has_the_latest_claims_and_a_uuid_subject_as_its_id() {
    let server = Server::start();
    let id = "7c9e6679-7425-40de-944b-e07fc1f90ae7";
    let user_with = |mut claims: Value| {
        (claims["sub"], claims["exp"]) = (id.into(), (unix_now() + 3600).into());
        let client = Client::new(&server.url, Some(sign_token(&claims)));
        client.data("{ viewer { user { id name email } } }", json!({}))["viewer"]["user"].take()
    };
    let user = |name| json!({ "id": id, "name": name, "email": "kari@example.org" });
    assert_eq!(user_with(json!({ "name": "Kari", "email": "kari@example.org" })), user("Kari"));
    assert_eq!(user_with(json!({ "name": "Kari Lie" })), user("Kari Lie"));
    assert_eq!(user_with(json!({})), user("Kari Lie"));
}
