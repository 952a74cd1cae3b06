//! Recordings, corrections, moves, closings and reopenings at random, against a naive model.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{naive::*, *};

type Days = (&'static str, &'static str);

const DAYS: [&str; 7] = [
    "2025-12-31",
    "2026-01-01",
    "2026-06-30",
    "2026-07-01",
    "2026-12-31",
    "2027-01-01",
    "2027-06-01",
];
const PERIODS: [Days; 4] = [
    ("2026-01-01", "2026-12-31"),
    ("2026-01-01", "2026-06-30"),
    ("2026-07-01", "2026-12-31"),
    ("2025-01-01", "2025-12-31"),
];

struct Closing {
    period: Value,
    days: Days,
    is_reopened: bool,
    /// As they were at the closing.
    tree: Tree,
    activities: Activities,
}

struct Model<'a> {
    org: Org<'a>,
    rng: Rng,
    /// Each tree with its revision. The last is today's.
    trees: Vec<(i64, Tree)>,
    activities: Activities,
    closings: Vec<Closing>,
    /// As [`read_changes`] gives them.
    changes: Vec<String>,
    /// How often each outcome came.
    outcomes: &'a mut BTreeMap<&'static str, usize>,
}

#[test]
fn every_closed_report_stays_as_the_models_was_at_its_closing() {
    let server = Server::start();
    let (replica, mut outcomes) = (server.replica(), BTreeMap::new());
    for seed in 0..4 {
        println!("seed {seed}");
        let org = server.org("Root");
        let trees = vec![(
            org.revision(),
            Tree::from([("Root".into(), Node { parent: None, unit: None })]),
        )];
        let (activities, closings, changes) = Default::default();
        let rng = Rng::with_seed(seed);
        let mut model =
            Model { org, rng, trees, activities, closings, changes, outcomes: &mut outcomes };
        for step in 0..120 {
            match model.rng.u8(..20) {
                0..6 => model.change_tree(step),
                6..13 => model.record(),
                13..15 => model.delete(),
                15..17 => model.close(),
                _ => model.reopen(),
            }
            if step % 10 == 9 {
                model.check_reports(&[&server, &replica][step / 10 % 2].operator());
            }
        }
        assert_eq!(read_changes(&model.org, &model.org.operator, None), model.changes);
    }
    assert!(outcomes.len() == 9 && outcomes.values().all(|&count| count >= 3), "{outcomes:?}");
}

impl Model<'_> {
    fn is_closed(&self, (from, to): Days) -> bool {
        self.closings
            .iter()
            .any(|closing| !closing.is_reopened && closing.days.0 <= to && from <= closing.days.1)
    }

    fn count(&mut self, outcome: &'static str) {
        *self.outcomes.entry(outcome).or_default() += 1;
    }

    fn tree(&self) -> Tree {
        self.trees.last().unwrap().1.clone()
    }

    fn change_tree(&mut self, step: usize) {
        let mut tree = self.tree();
        try_random_change(&self.org, &mut self.rng, &mut tree, &step.to_string());
        self.trees.push((self.org.revision(), tree));
    }

    fn record(&mut self) {
        let (tree, mut sent, mut refused) = (self.tree(), Vec::new(), Vec::new());
        let length = self.rng.usize(1..4);
        let mut ids = self.rng.choose_multiple('a'..='p', length);
        ids.sort_unstable();
        for (index, id) in ids.iter().map(char::to_string).enumerate() {
            let stored = self.activities.get(&id).cloned();
            let other = (
                self.rng.choice(tree.keys()).unwrap().clone(),
                self.rng.i64(0..1000),
                self.rng.choice(DAYS).unwrap(),
            );
            let values = stored.clone().filter(|_| self.rng.u8(..3) == 0).unwrap_or(other);
            let is_in_closed =
                stored.iter().chain([&values]).any(|&(.., day)| self.is_closed((day, day)));
            match (is_in_closed, stored.as_ref() == Some(&values)) {
                (true, true) => self.count("sent again unchanged"),
                (true, false) => refused.push(format!("{index} PERIOD_CLOSED")),
                (false, _) => {}
            }
            sent.push((id, values));
        }
        let entries = sent
            .iter()
            .map(|(id, (node, count, day))| activity_on(&self.org, id, node, *count, day));
        let payload =
            record_activities(&self.org, &self.org.operator, "app", &Vec::from_iter(entries));
        assert_eq!(indexed_error_codes(&payload), refused);
        self.count(if refused.is_empty() { "recorded" } else { "recording refused" });
        for (id, values) in sent.into_iter().filter(|_| refused.is_empty()) {
            if let Some(old) =
                self.activities.insert(id.clone(), values.clone()).filter(|old| *old != values)
            {
                self.changes.push(format!("operator {id} {} > {}", old.1, values.1));
                self.count("corrected");
            }
        }
    }

    fn delete(&mut self) {
        let Some((id, &(_, count, day))) = self.rng.choice(&self.activities) else { return };
        let (id, is_refused) = (id.clone(), self.is_closed((day, day)));
        let payload = delete_activities(&self.org, &self.org.operator, "app", &[&id]);
        assert_eq!(
            user_error_codes(&payload),
            Vec::from_iter(is_refused.then_some("PERIOD_CLOSED"))
        );
        self.count(if is_refused { "deletion refused" } else { "deleted" });
        if !is_refused {
            self.activities.remove(&id);
            self.changes.push(format!("operator {id} {count} > -"));
        }
    }

    fn close(&mut self) {
        let days @ (from, to) = self.rng.choice(PERIODS).unwrap();
        let earlier = self.rng.choice(&self.trees).cloned().filter(|_| self.rng.bool());
        let revision = json!(earlier.as_ref().map(|(revision, _)| revision));
        let mut payload = close(
            &self.org,
            &self.org.operator,
            &format!("from: {from:?}, to: {to:?}, revision: {revision}"),
        );
        let is_refused = self.is_closed(days);
        assert_eq!(
            user_error_codes(&payload),
            Vec::from_iter(is_refused.then_some("PERIOD_CLOSED"))
        );
        self.count(if is_refused { "closing refused" } else { "closed" });
        if !is_refused {
            let (tree, activities) =
                (earlier.map_or(self.tree(), |(_, tree)| tree), self.activities.clone());
            self.closings.push(Closing {
                period: payload["period"].take(),
                days,
                is_reopened: false,
                tree,
                activities,
            });
        }
    }

    fn reopen(&mut self) {
        let closed: Vec<_> =
            self.closings.iter_mut().filter(|closing| !closing.is_reopened).collect();
        let Some(closing) = self.rng.choice(closed) else { return };
        assert_eq!(reopen(&self.org.operator, &closing.period, "Chance")["userErrors"], json!([]));
        closing.is_reopened = true;
        self.count("reopened");
    }

    /// Of the whole tree, and of a subtree that all the closings have.
    fn check_reports(&mut self, caller: &Client) {
        let mut names: Vec<_> = self.tree().into_keys().collect();
        names.retain(|name| self.closings.iter().all(|closing| closing.tree.contains_key(name)));
        for subtree in [None, self.rng.choice(&names).map(String::as_str)] {
            let actual = closed_reports(&self.org, caller, subtree);
            let expected =
                (self.closings.iter().rev()).map(|Closing { tree, activities, days, .. }| {
                    expected_totals_by_part(tree, activities, *days, subtree)
                });
            assert_eq!(
                Vec::from_iter(actual.iter().map(totals_by_part)),
                Vec::from_iter(expected),
                "{subtree:?}"
            );
        }
    }
}
