//! Files of activities over HTTP: guessed columns, damaged ids, and replacing a period.

use super::*;
use crate::import_export::{check_each_case, lines_and_codes};

const JANUARY: &str = "replace-from=2026-01-01&replace-to=2026-01-31";

/// Alta's external id is `0301`, and Bodø's Bufdir id is `301`.
fn org_with_codes(server: &Server) -> Org<'_> {
    let org = server.org("Norge\n  Alta\n  Bodø");
    org.change(&[
        org.update("Alta", json!({ "externalId": "0301", "bufdirUnitId": "A" })),
        org.update("Bodø", json!({ "externalId": "1804", "bufdirUnitId": "301" })),
    ]);
    org
}

fn post(org: &Org, caller: &Client, options: &str, file: impl AsRef<[u8]>) -> Reply {
    caller.send(
        "POST",
        &format!("/organizations/{}/activities?{options}", org.slug),
        &[],
        file.as_ref(),
    )
}

#[track_caller]
fn upload(org: &Org, status: u16, options: &str, file: impl AsRef<[u8]>) -> Value {
    let reply = post(org, &org.operator, &format!("source=sheet&{options}"), file);
    assert_eq!(reply.status, status, "{}", reply.text());
    reply.json()
}

fn participants(org: &Org) -> [Value; 2] {
    let own =
        |name| read_node(org, name, &format!("activity({YEAR}) {{ own {{ participants }} }}"));
    ["Alta", "Bodø"].map(|name| own(name)["activity"]["own"]["participants"].take())
}

#[test]
fn the_route_takes_the_rights_of_recording() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let file = |node| format!("Id;Node;Type;Dato;Deltakere\n{node}-1;{node};kurs;15.01.2026;4");
    let integration = org.grant("app", "INTEGRATION", Some("Alta"));
    let status = |caller, options, node| post(&org, caller, options, file(node)).status;
    assert_eq!(status(&integration, "source=s&dry-run", "0301"), 200);
    assert_eq!(participants(&org), [0, 0]);
    assert_eq!(status(&integration, "source=s", "0301"), 200);
    assert_eq!(status(&integration, "source=s", "1804"), 422);
    assert_eq!(status(&integration, "", "0301"), 400);
    assert_eq!(status(&integration, "source=s&replace-from=2026-01-01", "0301"), 400);
    let (mentor, stranger) =
        (org.grant("mentor", "PEER_MENTOR", Some("Bodø")), server.client("stranger"));
    assert_eq!(status(&mentor, "source=s", "1804"), 403);
    assert_eq!(status(&stranger, "source=s", "1804"), 404);
    assert_eq!(participants(&org), [4, 0]);
}

#[test]
fn auto_finds_columns_and_without_it_ignored_numbers_are_warned_of() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let file =
        "Id;Node;Type;Dato;Antall deltagere;Varighet (min);Timer\na;1804;kurs;15.01.2026;10;90;1,5";
    assert_eq!(upload(&org, 200, "", file)["warningCount"], 3);
    let summary = upload(&org, 200, "auto", file);
    assert_eq!(summary["totals"], json!({ "count": 1, "participants": 10, "minutes": 90 }));
    assert_eq!(
        summary["readings"],
        json!([{ "options": ["column=participants=Antall+deltagere", "column=minutes=Varighet+%28min%29"] }])
    );
    assert!(
        summary["warningCount"] == 1 && summary["warnings"].to_string().contains("Timer"),
        "{summary}"
    );

    let files = [
        "x;y;z;Fremmøtte\n0301;kurs;15.01.2026;3\n1804;tur;16.01.2026;4\nSum;;;7",
        "Når;Hva;Lag;Fremmøtte\n15.01.2026;kurs;alta;3\n16.01.2026;tur;Bodø;4",
    ];
    check_each_case(files.map(|file| (file, file)), |file| {
        upload(&org, 200, &format!("auto&{JANUARY}"), file);
        assert_eq!(participants(&org), [3, 4]);
    });
    let others = "Node;Type;Dato;Deltakeravgift;Min alder;Maks deltakere;Tid\n0301;kurs;15.01.2026;250;8;20;1:30";
    let summary = upload(&org, 200, &format!("auto&dry-run&{JANUARY}"), others);
    assert_eq!(summary["totals"], json!({ "count": 1, "participants": 0, "minutes": 0 }));
    assert_eq!(summary["warningCount"], 4);
    let dirty = "Node;Type;Dato;Fremmøtte\n1804;kurs;15.01.2026;ca. 5\n1804;tur;15.01.2026;4";
    assert_eq!(
        lines_and_codes(&upload(&org, 422, &format!("auto&{JANUARY}"), dirty)["errors"]),
        ["2 INVALID_VALUE"]
    );
    let two_dates = "Node;Type;Start;Slutt\n1804;kurs;15.01.2026;16.01.2026";
    assert!(
        upload(&org, 422, &format!("auto&{JANUARY}"), two_dates)["errors"]
            .to_string()
            .contains("occurred_on")
    );
}

#[test]
fn ids_that_would_count_twice_are_refused() {
    let file = |id| format!("Id;Node;Type;Dato;Deltakere\n{id};1804;kurs;15.01.2026;1");
    let server = Server::start();
    check_each_case(
        [("0001", "1"), ("7.0", "7"), ("1.10", "1.1"), ("3-4", "03.apr")]
            .map(|case| (case.0, case)),
        |(id, damaged)| {
            let org = org_with_codes(&server);
            upload(&org, 200, "", file(id));
            assert!(upload(&org, 422, "", file(damaged))["errors"].to_string().contains("`force`"));
            assert_eq!(
                upload(&org, 200, &format!("{JANUARY}&dry-run"), file(damaged))["deleted"],
                1
            );
            assert_eq!(participants(&org), [0, 1]);
            upload(&org, 200, "force", file(damaged));
            upload(&org, 200, "", file(damaged));
            assert_eq!(participants(&org), [0, 2]);
        },
    );
}

#[test]
fn a_node_id_that_may_have_lost_its_zero_does_not_land_on_a_bufdir_id() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let file = "Id;Node;Type;Dato;Deltakere\na;301;kurs;15.01.2026;1";
    let errors = upload(&org, 422, "", file)["errors"].to_string();
    assert!(["Alta", "Bodø", "leading zeros"].iter().all(|word| errors.contains(word)), "{errors}");
    upload(&org, 200, "force", file);
    upload(&org, 200, "", file.replace("Node", "Bufdir"));
    upload(&org, 200, "", format!("{file}\nb;0301;kurs;15.01.2026;2"));
    assert_eq!(participants(&org), [2, 1]);
}

#[test]
fn a_file_replaces_its_period_on_its_own_nodes_and_in_its_own_source() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let rows = |rows: &str| format!("Enhetskode;Aktivitet;Dato;Deltakere\n{rows}");
    let first = rows("0301;kurs;15.01.2026;1\n0301;kurs;15.01.2026;1\n1804;kurs;31.01.2026;4");
    assert!(upload(&org, 422, "", &first)["errors"].to_string().contains("`replace-from=DATE`"));
    upload(&org, 200, JANUARY, &first);
    assert_eq!(upload(&org, 200, JANUARY, &first)["unchanged"], 3);
    upload(
        &org,
        200,
        "replace-from=2026-02-01&replace-to=2026-02-28",
        rows("0301;kurs;01.02.2026;10"),
    );
    assert_eq!(
        post(
            &org,
            &org.operator,
            &format!("source=other&{JANUARY}"),
            rows("0301;tur;02.01.2026;100")
        )
        .status,
        200
    );
    assert_eq!(participants(&org), [112, 4]);

    let outside = upload(&org, 422, JANUARY, rows("0301;tur;01.01.2026;1\n0301;tur;01.02.2026;1"));
    assert_eq!(lines_and_codes(&outside["errors"]), ["3 INVALID_VALUE"]);
    assert_eq!(participants(&org), [112, 4]);
    assert_eq!(upload(&org, 200, JANUARY, rows("0301;tur;01.01.2026;1000"))["deleted"], 2);
    assert_eq!(participants(&org), [1110, 4]);
}

#[test]
fn a_number_in_a_merged_cell_counts_once() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let sheet = "Node,Type,Dato,Deltakere\n0301,kurs,15.01.2026,10\n^,tur,^,^";
    assert_eq!(upload(&org, 200, JANUARY, workbooks::xlsx(&[("Ark", sheet)]))["affected"], 2);
    assert_eq!(participants(&org), [10, 0]);
}

#[test]
fn a_file_without_a_column_for_the_node_is_on_the_one_that_is_named() {
    let server = Server::start();
    let org = org_with_codes(&server);
    let (options, plain) = (format!("auto&{JANUARY}"), "Type;Dato;Deltakere\nkurs;15.01.2026;4");
    upload(&org, 422, &options, plain);
    assert_eq!(
        lines_and_codes(&upload(&org, 422, &format!("{options}&node=none"), plain)["errors"]),
        ["2 NOT_FOUND"]
    );
    let options = format!("{options}&node=0301");
    upload(&org, 200, &options, plain);
    upload(&org, 200, &options, "Lag;Type;Dato;Deltakere\nBodø;kurs;15.01.2026;8");
    upload(&org, 422, &options, "Node;Type;Dato\n;kurs;15.01.2026");
    assert_eq!(participants(&org), [4, 8]);
}
