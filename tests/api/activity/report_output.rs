//! The output of `orgtree report` and of the HTTP report route.

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::*;
use crate::import_export::parse_summary;

const EXPECTED_CSV: [&str; 4] = [
    "part,bufdir_unit_id,name,external_id,count,participants,minutes",
    "unit,R,Root,root,11,110,1100",
    "unit,U,A,a,4,40,400",
    "unassigned,,,,0,0,0",
];

pub fn run_report(org: &Org, options: &str) -> CommandOutput {
    let command = ["report", "--org", &org.slug, "--from", "2026-01-01", "--to", "2026-12-31"];
    CommandOutput::capture(org.server.db.command(&command).args(options.split_whitespace()))
}

pub fn get_report(org: &Org, caller: &Client, options: &str) -> Reply {
    caller.get(&format!("/organizations/{}/report?from=2026-01-01&to=2026-12-31&{options}", org.id))
}

#[track_caller]
fn assert_workbook(file: Vec<u8>, revision: i64) {
    let mut book = Xlsx::new(Cursor::new(file)).unwrap();
    assert_eq!(book.sheet_names(), ["Units", "Kinds", "Contributors", "About"]);
    for (sheet, texts, numbers) in [
        ("Units", ["R", "Root"], [11.0, 110.0, 1100.0]),
        ("Kinds", ["U", "visit"], [4.0, 40.0, 400.0]),
        ("Contributors", ["R", "B"], [8.0, 80.0, 800.0]),
    ] {
        let cells = book.worksheet_range(sheet).unwrap();
        let found = cells.rows().any(|row| {
            texts.iter().all(|text| row.iter().any(|cell| cell == *text))
                && numbers.iter().all(|number| row.iter().any(|cell| cell == number))
        });
        assert!(found, "{cells:?}");
    }
    let about = book.worksheet_range("About").unwrap();
    let about: Vec<_> = about.cells().map(|(_, _, cell)| cell.to_string()).collect();
    for expected in ["2026-01-01 to 2026-12-31".into(), revision.to_string()] {
        assert!(about.contains(&expected), "{expected} is not in {about:?}");
    }
}

#[test]
fn the_command_and_the_route_give_the_report_in_each_format() {
    let server = Server::start();
    let org = example_org(&server);
    let route = |format| get_report(&org, &org.operator, &format!("format={format}"));
    let json = parse_summary(&run_report(&org, "--format json"), 0);
    assert_eq!(report_counts(&json), "R 11, U 4, total 15");
    assert_eq!(json["units"][1]["contributors"][0]["orgNode"]["name"], "A");
    assert_eq!(
        json["units"][1]["byKind"],
        json!([{ "kind": "visit", "totals": expected_totals(4) }])
    );
    assert_eq!(
        json!([json["from"], json["to"], json["revision"]]),
        json!(["2026-01-01", "2026-12-31", org.revision()])
    );
    assert_eq!(route("json").json(), json);

    for csv in [run_report(&org, "--format csv").stdout, route("csv").text()] {
        assert_eq!(csv.trim_start_matches('\u{feff}').lines().collect::<Vec<_>>(), EXPECTED_CSV);
    }
    assert!(route("csv").headers["content-type"].to_str().unwrap().starts_with("text/csv"));

    let table = run_report(&org, "--format table").stdout;
    for words in [["R", "11", "110"], ["U", "4", "400"], ["total", "15", "150"]] {
        let has_all_words = |line: &str| {
            words
                .iter()
                .all(|word| line.split_whitespace().any(|cell| cell.eq_ignore_ascii_case(word)))
        };
        assert!(table.lines().any(has_all_words), "{table}");
    }

    assert_eq!(run_report(&org, "--output report.xlsx").status, 0);
    assert_workbook(std::fs::read(server.db.folder().join("report.xlsx")).unwrap(), org.revision());
    assert_workbook(route("xlsx").body, org.revision());
}

#[test]
fn the_command_reports_on_a_subtree_or_an_earlier_tree() {
    let server = Server::start();
    let org = example_org(&server);
    let before = org.revision();
    org.change(&[org.move_under("B", "A")]);
    for (options, expected) in [
        (format!("--as-of {before}"), "R 11, U 4, total 15"),
        (format!("--as-of {}", chrono::Utc::now().to_rfc3339()), "R 3, U 12, total 15"),
        (format!("--as-of {}", chrono::Utc::now().date_naive()), "R 3, U 12, total 15"),
        (format!("--subtree {}", org.node("Region")), "U 12, reportedAbove 2, total 14"),
    ] {
        let json = parse_summary(&run_report(&org, &format!("--format json {options}")), 0);
        assert_eq!(report_counts(&json), expected, "{options}");
    }
    let csv = run_report(&org, &format!("--format csv --subtree {}", org.node("Region"))).stdout;
    assert!(csv.lines().any(|line| line == "reported_above,,,,2,20,200"), "{csv}");

    let backwards = server.db.run(&[
        "report",
        "--org",
        &org.slug,
        "--from",
        "2026-02-01",
        "--to",
        "2026-01-01",
    ]);
    assert_eq!((backwards.status, backwards.stdout.as_str()), (2, ""), "{backwards:?}");
}

#[test]
fn the_route_enforces_the_callers_rights_and_refuses_bad_input() {
    let server = Server::start();
    let org = example_org(&server);
    let scoped = org.grant("scoped", "INTEGRATION", Some("Region"));
    let reply = get_report(&org, &scoped, &format!("format=json&subtree={}", org.node("Region")));
    assert_eq!(report_counts(&reply.json()), "U 4, reportedAbove 10, total 14");
    for (caller, status) in [
        (scoped, 403),
        (org.grant("coordinator", "COORDINATOR", None), 403),
        (org.grant("mentor", "PEER_MENTOR", None), 403),
        (server.client("stranger"), 404),
        (Client::new(&server.url, None), 401),
    ] {
        assert_eq!(get_report(&org, &caller, "format=json").status, status);
    }
    for query in [
        "",
        "from=2026-02-01&to=2026-01-01",
        "from=2026-02-30&to=2026-12-31",
        "from=2026-01-01&to=2026-12-31&format=pdf",
    ] {
        let reply = org.operator.get(&format!("/organizations/{}/report?{query}", org.id));
        assert_eq!(reply.status, 400, "{query}: {}", reply.text());
    }
}
