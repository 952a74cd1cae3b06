//! What a closed period refuses, and how closings are compared.

use uuid::Uuid;

use super::*;
use crate::domain::{
    activity::{Activity, Report, Totals, Unit},
    testing::id,
};

/// Days of January 2026.
fn days(from: u32, to: u32) -> Period {
    let day = |day| chrono::NaiveDate::from_ymd_opt(2026, 1, day).unwrap();
    Period::new(day(from), day(to)).unwrap()
}

fn activity(day: u32) -> Activity {
    let (external_id, kind, occurred_on) = ("a".into(), "tur".into(), days(day, day).from());
    Activity {
        external_id,
        node_id: id("Oslo"),
        kind,
        occurred_on,
        count: 1,
        participants: 0,
        minutes: 0,
    }
}

#[test]
fn both_ends_of_each_closed_period_are_refused() {
    let closed = ClosedDays::from_iter([days(8, 9), days(2, 4), days(5, 5)]);
    let refused = (1..=10).filter(|&day| closed.check_recording(None, &activity(day)).is_err());
    assert_eq!(refused.collect::<Vec<_>>(), [2, 3, 4, 5, 8, 9]);
}

#[test]
fn a_date_cannot_change_into_or_out_of_a_closed_period() {
    let closed = ClosedDays::from_iter([days(10, 20)]);
    let may_move = |from, to| closed.check_recording(Some(&activity(from)), &activity(to)).is_ok();
    assert_eq!([may_move(9, 10), may_move(20, 21), may_move(9, 21)], [false, false, true]);
}

#[test]
fn closed_periods_may_touch_but_not_overlap() {
    let closed = ClosedDays::from_iter([days(10, 20)]);
    let field = |from, to| closed.check_closing(days(from, to)).err().and_then(|error| error.field);
    assert_eq!([field(1, 9), field(21, 31)], [None, None]);
    assert_eq!([field(1, 10), field(1, 31)], [Some("to"); 2]);
    assert_eq!([field(20, 31), field(12, 13)], [Some("from"); 2]);
}

#[test]
fn a_closing_follows_the_last_of_the_same_days_or_else_of_some_of_them() {
    let closing = |(days, number)| ClosedPeriod {
        id: PeriodId(Uuid::nil()),
        number,
        previous_number: None,
        days,
        revision: 0,
        closed_at: DateTime::UNIX_EPOCH,
        closed_by: None,
        reopening: None,
    };
    let all = [days(1, 20), days(1, 20), days(1, 10), days(25, 31)];
    let all: Vec<_> = all.into_iter().zip(1..).map(closing).collect();
    let previous = |from, to| find_previous(&all, days(from, to)).map(|closing| closing.number);
    assert_eq!([previous(1, 20), previous(1, 21), previous(21, 24)], [Some(2), Some(3), None]);
}

/// Each unit is its Bufdir id, and its counts of the kinds `a` and `b`.
fn report(units: &[(&str, i64, i64)]) -> Report {
    let totals = |count| Totals { count, ..Totals::default() };
    let unit = |&(name, a, b): &(&str, i64, i64)| Unit {
        node: id(name),
        bufdir_unit_id: name.into(),
        totals: totals(a + b),
        by_kind: [("a".into(), totals(a)), ("b".into(), totals(b))].into(),
        contributors: Vec::new(),
    };
    Report { units: units.iter().map(unit).collect(), ..Report::default() }
}

#[test]
fn a_unit_differs_if_it_came_or_went_or_any_kind_has_other_figures() {
    let mut before = report(&[("gone", 1, 0), ("same", 1, 0), ("more", 1, 0), ("kinds", 1, 2)]);
    before.units[1].by_kind.remove("b");
    let after = report(&[("same", 1, 0), ("new", 0, 0), ("more", 2, 0), ("kinds", 2, 1)]);
    let count = |unit: Option<&Unit>| unit.map(|unit| unit.totals.count);
    let found = compare_units(&before, &after);
    let found =
        found.iter().map(|unit| (unit.bufdir_unit_id, count(unit.before), count(unit.after)));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            ("new", None, Some(0)),
            ("more", Some(1), Some(2)),
            ("kinds", Some(3), Some(3)),
            ("gone", Some(1), None)
        ]
    );
}
