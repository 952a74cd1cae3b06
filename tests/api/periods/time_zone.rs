//! An organization's time zone.

use super::*;

#[track_caller]
fn set_time_zone(org: &Org, name: &str) -> Value {
    let query = "mutation($id: ID!, $zone: String) { organizationUpdate(input: { id: $id, timeZone: $zone }) {
        organization { timeZone } userErrors { code status field }
    } }";
    org.operator.data(query, json!({ "id": org.id, "zone": name }))["organizationUpdate"].take()
}

#[test]
fn it_is_utc_until_it_is_set_to_an_iana_name() {
    let server = Server::start();
    let (org, replica) = (server.org(NORGE), server.replica());
    let read = || org.read(&replica.operator(), "timeZone");
    assert_eq!(read()["timeZone"], "UTC");
    assert_eq!(
        format_problems(&set_time_zone(&org, "Oslo")["userErrors"]),
        ["INVALID_VALUE 422 timeZone"]
    );
    assert_eq!(set_time_zone(&org, "Europe/Oslo")["organization"], read());
    org.change(&[org.delete("Sagene")]);
    assert_eq!(read()["timeZone"], "Europe/Oslo");
    assert_eq!(read_as_of(&org, &org.operator, Some(1), "timeZone")["timeZone"], "UTC");

    let create = |zone| {
        let query = r#"mutation($zone: String!) { organizationCreate(input: { slug: "new", name: "New", timeZone: $zone }) {
            organization { timeZone } userErrors { code status field }
        } }"#;
        org.operator.data(query, json!({ "zone": zone }))["organizationCreate"].take()
    };
    assert_eq!(format_problems(&create("CET+1")["userErrors"]), ["INVALID_VALUE 422 timeZone"]);
    assert_eq!(create("Asia/Tokyo")["organization"]["timeZone"], "Asia/Tokyo");
}

#[test]
fn it_decides_where_the_day_of_as_of_ends() {
    let server = Server::start();
    let org = example_org(&server);
    // Revision 2 is made at half past midnight in Oslo.
    let times = "UPDATE organizations SET created_at = '2020-01-01T00:00:00+00:00';
        UPDATE revisions SET occurred_at = '2020-01-01T00:00:00+00:00';
        UPDATE revisions SET occurred_at = '2020-12-31T23:30:00+00:00' WHERE revision = 2";
    server.db.execute(times).unwrap();
    let revision = || {
        let output = report_output::run_report(&org, "--as-of 2020-12-31 --format json");
        let reply = report_output::get_report(&org, &org.operator, "as-of=2020-12-31&format=json");
        assert_eq!(reply.text(), output.stdout);
        reply.json()["revision"].take()
    };
    assert_eq!(revision(), 2);
    set_time_zone(&org, "Europe/Oslo");
    assert_eq!(revision(), 1);
}
