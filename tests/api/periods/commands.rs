//! `orgtree period`, and a closed report as a file.

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::{
    report_output::{get_report, run_report},
    *,
};

const DAYS: &str = "--from 2026-01-01 --to 2026-12-31";

fn run_period(org: &Org, arguments: &str) -> CommandOutput {
    let words: Vec<_> = arguments.split_whitespace().collect();
    org.server.db.run(&[&["period"], &words[..], &["--org", &org.slug]].concat())
}

#[track_caller]
fn assert_fails(output: CommandOutput, status: i32, words: &str) {
    assert!(output.status == status && output.stderr.contains(words), "{output:?}");
}

#[test]
fn a_period_is_closed_reopened_and_closed_again() {
    let server = Server::start();
    let org = example_org(&server);
    assert_eq!(
        run_period(&org, &format!("close {DAYS}")).stdout,
        "Closed 2026-01-01 to 2026-12-31 on revision 2.\nTotal: count 15, participants 150, minutes 1500\n"
    );
    assert_fails(run_period(&org, &format!("close {DAYS}")), 1, "closed already");
    assert_fails(run_period(&org, "close --from 2026-01-02 --to 2026-01-01"), 2, "Swap them");
    assert_fails(run_period(&org, &format!("reopen {DAYS}")), 2, "--reason");
    assert_fails(
        run_period(&org, "reopen --from 2026-01-01 --to 2026-06-30 --reason x"),
        1,
        "no such closing",
    );
    let reopened = run_period(&org, &format!("reopen {DAYS} --reason Forgotten"));
    assert_eq!(reopened.stdout, "Reopened 2026-01-01 to 2026-12-31.\n");

    store_activities(&org, &[set_field(activity_input(&org, "A", "A", 4), "count", 5)]);
    org.change(&[org.move_under("B", "A")]);
    assert_eq!(
        Vec::from_iter(run_period(&org, &format!("close {DAYS} --revision 2")).stdout.lines()),
        [
            "Closed 2026-01-01 to 2026-12-31 on revision 2.",
            "Since the last closing, of 2026-01-01 to 2026-12-31:",
            "  U A: count 4 -> 5, participants 40, minutes 400",
            "Total: count 15 -> 16, participants 150, minutes 1500",
        ]
    );

    let list = run_period(&org, "list").stdout;
    let rows: Vec<Vec<_>> = list.lines().map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() == 3 && rows.iter().all(|row| row.len() == 9), "{list}");
    assert_eq!(rows[1][1..4], ["2026-01-01", "2026-12-31", "2"]);
    assert_eq!([rows[1][8], rows[2][7], rows[2][8]], ["", "a command", "Forgotten"]);
    let by_id = format!("reopen {} --reason Again", rows[1][0]);
    assert_fails(run_period(&example_org(&server), &by_id), 1, "no closed period");
    assert_eq!(run_period(&org, &by_id).status, 0);
    assert_eq!(
        audit_log(&org, &org.operator),
        ["PERIOD_CLOSED COMMAND", "PERIOD_REOPENED COMMAND"].repeat(2)
    );
}

#[test]
fn a_closed_reports_file_says_who_closed_it_and_when_and_never_changes() {
    let server = Server::start();
    let org = example_org(&server);
    assert_fails(run_report(&org, "--closed"), 1, "no such closing");
    assert_eq!(get_report(&org, &org.operator, "closed").status, 400);
    org.grant("kari", "ORG_ADMIN", None);
    let period = &close(&org, &server.named_client("kari", "=Kari Eksempel"), YEAR)["period"];
    let (time, kari) = (period["closedAt"].as_str().unwrap(), "=Kari Eksempel (kari)");
    let files = |option: &str| {
        ["table", "csv", "json"].map(|format| {
            let output = run_report(&org, &format!("--{option} --format {format}"));
            assert_eq!(
                get_report(&org, &org.operator, &format!("{option}&format={format}")).text(),
                output.stdout
            );
            output.stdout
        })
    };
    let first = files("closed");
    let minute = format!("{} UTC", time[..16].replace('T', " "));
    assert!(
        first[0].contains(&format!("Closed        {minute}\nClosed by     {kari}\n")),
        "{}",
        first[0]
    );
    assert!(first[1].contains(&format!("unit,U,A,a,4,40,400,{time},'{kari}\r\n")), "{}", first[1]);
    let json: Value = serde_json::from_str(&first[2]).unwrap();
    assert_eq!([&json["periodId"], &json["closedAt"]], [&period["id"], &period["closedAt"]]);
    assert_eq!(json["closedBy"]["subject"], "kari");
    let mut book =
        Xlsx::new(Cursor::new(get_report(&org, &org.operator, "closed&format=xlsx").body)).unwrap();
    let about = book.worksheet_range("About").unwrap();
    assert!(
        [kari, &minute].iter().all(|text| about.cells().any(|(.., cell)| cell == *text)),
        "{about:?}"
    );

    reopen(&org.operator, period, "A correction");
    store_activities(&org, &[activity_input(&org, "A", "A", 5)]);
    org.change(&[org.update("A", json!({ "name": "Renamed", "externalId": "other" }))]);
    assert_eq!(files("closed"), first);
    close_year(&org);
    assert!(files("closed")[1].contains("unit,U,Renamed,other,5,50,500"));
    let earlier = format!("closing={}", period["id"].as_str().unwrap());
    assert_eq!(files(&earlier), first);
    assert_eq!(
        get_report(&org, &org.operator, &format!("{earlier}&subtree=a&format=json")).json()["total"]
            ["count"],
        4
    );
    assert_fails(run_report(&org, "--closed --as-of 1"), 2, "Leave out --as-of");
}
