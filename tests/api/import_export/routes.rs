//! Import and export with a running server: rights, HTTP statuses and subscribers.

use serde_json::json;

use super::*;

#[test]
fn an_import_by_the_command_reaches_the_subscribers_of_a_running_server() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    let mut stream = org.operator.subscribe(
        "subscription($org: ID!, $after: String) {
            nodeChanged(organizationId: $org, after: $after) { kind revision after { name } }
        }",
        json!({ "org": org.id, "after": org.read(&org.operator, "cursor")["cursor"] }),
    );
    let file = CLEAN_CSV.replace("O,E,", "O,V,") + "F,B,Fana";
    let summary =
        parse_summary(&run_import(&server.db, file, &format!("--org {} --json", org.slug)), 0);

    let mut events = [stream.next_item(), stream.next_item()];
    events.sort_by_key(|event| event["kind"].to_string());
    let event = |kind, name| json!({ "kind": kind, "revision": summary["revision"], "after": { "name": name } });
    assert_eq!(events, [event("CREATED", "Fana"), event("MOVED", "Oslo")]);
    assert_eq!(format_tree(&org), "Norge(Vest(Bergen(Fana) Oslo) Øst)");
}

/// The nodes of [`NORGE`] with the external ids of [`CLEAN_CSV`], and the admin of Vest.
fn org_with_regional_admin(server: &Server) -> (Org<'_>, Client) {
    let org = server.org(NORGE);
    import(&org, "", CLEAN_CSV);
    let admin = org.grant("vest", "ORG_ADMIN", Some("Vest"));
    (org, admin)
}

#[test]
fn the_admin_of_a_region_imports_into_it() {
    let server = Server::start();
    let (org, admin) = org_with_regional_admin(&server);
    let own_export = export(&org, &admin, "csv");
    assert_eq!(
        summary_counts(&post_import(&org, &admin, "missing=archive", own_export).json()),
        "unchanged 2"
    );

    let reply = post_import(&org, &admin, "missing=archive", "code,parent_code,name\nA,V,Askøy");
    assert_eq!(reply.status, 200, "{}", reply.text());
    assert_eq!(format_tree(&org), "Norge(Vest(Askøy Bergen) Øst(Oslo(Sagene)))");
    assert_eq!(
        read_column(&org, "status").join(" "),
        "ACTIVE ACTIVE ACTIVE ARCHIVED ACTIVE ACTIVE ACTIVE"
    );
}

#[test]
fn the_admin_of_a_region_cannot_import_outside_it_and_errors_leak_no_names() {
    let server = Server::start();
    let (org, admin) = org_with_regional_admin(&server);
    let rows = |rows| format!("code,parent_code,name\nA,V,Askøy\n{rows}");
    let cases = [
        ("create outside", rows("X,E,Ny")),
        ("create under the root", rows("X,N,Ny")),
        ("rename outside", rows("O,E,Ny")),
        ("move out", rows("B,E,Bergen")),
        ("move in", rows("O,V,Ny")),
        ("a new root", rows("X,,Ny")),
        ("by id", format!("id,name\n{},Ny", org.node("Oslo"))),
    ];
    check_each_case(cases, |file| {
        let reply = assert_stores_nothing(&org, || post_import(&org, &admin, "", file));
        assert!([403, 409, 422].contains(&reply.status), "{}", reply.text());
        assert!(!["Øst", "Oslo", "Sagene"].iter().any(|name| reply.text().contains(name)));
    });
}

#[test]
fn import_and_export_return_the_right_http_status_for_each_role() {
    let server = Server::start();
    let org = server.org(NORGE);
    let role = |role| org.grant(role, role, None);
    let cases = [
        ("no token", (Client::new(&server.url, None), [401, 401])),
        ("a stranger", (server.client("stranger"), [404, 404])),
        ("peer mentor", (role("PEER_MENTOR"), [403, 403])),
        ("coordinator", (role("COORDINATOR"), [403, 403])),
        ("integration", (role("INTEGRATION"), [403, 200])),
        ("admin", (role("ORG_ADMIN"), [200, 200])),
    ];
    check_each_case(cases, |(caller, expected)| {
        let imported =
            assert_stores_nothing(&org, || post_import(&org, &caller, "dry-run=true", CLEAN_CSV));
        let exported = caller.get(&format!("/organizations/{}/export", org.id));
        assert_eq!([imported.status, exported.status], expected);
    });
}

#[test]
fn an_export_contains_only_the_callers_scope() {
    let server = Server::start();
    let org = server.org(NORGE);
    let rows = export(&org, &org.grant("øst", "INTEGRATION", Some("Øst")), "json");
    assert_eq!(node_names(&serde_json::from_slice(&rows).unwrap()), ["Øst", "Oslo", "Sagene"]);
}

#[test]
fn the_route_takes_a_slug_and_answers_each_refusal_with_its_status() {
    let server = Server::start_with(&[("ORGTREE_MAX_IMPORT_MB", "1")]);
    let org = server.org("Norge");
    let large = "\n".repeat((1 << 20) + 1);
    let cases = [
        ("missing=delete", CLEAN_CSV, 400),
        ("preview=true", CLEAN_CSV, 400),
        ("expected-revision=99", CLEAN_CSV, 409),
        ("", "", 422),
        ("dry-run=true", CLEAN_CSV, 200),
        ("missing=keep", &large, 413),
    ];
    check_each_case(cases.map(|case| (case.0, case)), |(options, file, status)| {
        let path = format!("/organizations/{}/import?{options}", org.slug);
        let send = || server.operator().send("POST", &path, &[], file.as_bytes());
        assert_eq!(assert_stores_nothing(&org, send).status, status);
    });
    assert_eq!(org.operator.get("/organizations/atlantis/export").status, 404);
    let path = format!("/organizations/{}/export?format=pdf", org.id);
    assert_eq!(org.operator.get(&path).status, 400);
}
