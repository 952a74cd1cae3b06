//! After random changes, the events give the tree of today, and `asOf` each earlier one.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::feed::{Feed, Mirror, STAMPS, assert_whole_revisions};
use crate::{
    harness::*,
    model::{Generator, Model, STATE},
};

const SEEDS: [u64; 2] = [14, 15];
/// Steps that grow a tree, in which a scope can then be chosen.
const FIRST_STEPS: usize = 50;
const STEPS: usize = 120;

#[test]
fn mirrors_and_past_trees_agree_with_what_was_read_after_random_changes() {
    let server = Server::start();
    let seen: BTreeSet<_> = SEEDS.into_iter().flat_map(|seed| run(&server, seed)).collect();
    for wanted in ["MOVED in", "MOVED out", "PATH_CHANGED in", "PATH_CHANGED out", "DELETED out"] {
        assert!(seen.contains(wanted), "the seeds never led to {wanted}, only to {seen:?}");
    }
}

/// Gives the ways in which nodes crossed the edge of the scope.
fn run(server: &Server, seed: u64) -> BTreeSet<String> {
    println!("seed {seed}");
    let org = server.org("");
    let mut history = History::new(&org, seed);
    (0..FIRST_STEPS).for_each(|_| history.step(None));
    let top = history.largest_branch();
    let scoped = grant(&org, &top);
    history.note_revision_without_events();

    let mut followers = [
        Follower::start(&org, &org.operator, None, None),
        Follower::start(&org, &scoped, Some(&top), None),
        Follower::start(&org, &org.operator, Some(&top), Some(&top)),
    ];
    let mut scoped_reads = BTreeMap::new();
    for number in 0..STEPS {
        history.step(Some(&top));
        let revision = history.model().revision;
        scoped_reads.entry(revision).or_insert_with(|| org.read(&scoped, &tree_fields()));
        // Some polls span several revisions, and some none.
        if number % 4 == 0 || number == STEPS - 1 {
            followers.iter_mut().for_each(|follower| follower.catch_up(&org));
        }
    }
    for follower in &followers {
        assert_whole_revisions(&follower.events);
        assert_eq!(predictable(&follower.events), history.events_within(follower.top));
    }

    // All three see this change, so a stream with an event too many is found out.
    org.change(&[json!({ "update": { "id": top, "name": "Slutt" } })]);
    for follower in &mut followers {
        follower.catch_up(&org);
        for event in &follower.events[follower.before_stream..] {
            assert_eq!(&follower.stream.next_item(), event);
        }
    }

    for (caller, reads) in [(&org.operator, &history.reads), (&scoped, &scoped_reads)] {
        for (revision, read) in reads {
            let past = format!("asOf(revision: {revision}) {{ {} }}", tree_fields());
            assert_eq!(&org.read(caller, &past)["asOf"], read, "revision {revision}");
        }
    }
    followers[1].events.iter().filter_map(crossing).collect()
}

fn tree_fields() -> String {
    format!(
        "revision root {{ id inScope descendantCount }}
        orgNodes {{ nodes {{ id {STATE} {STAMPS} effectiveStatus reportingUnit {{ id }} }} }}"
    )
}

fn grant(org: &Org, node: &str) -> Client {
    let granted = org.operator.data(
        r#"mutation($org: ID!, $node: ID!) {
            grantCreate(
                input: { organizationId: $org, subject: "registry", role: INTEGRATION, nodeId: $node }
            ) { userErrors { message } }
        }"#,
        json!({ "org": org.id, "node": node }),
    );
    assert_eq!(granted["grantCreate"]["userErrors"], json!([]));
    org.server.client("registry")
}

fn crossing(event: &Value) -> Option<String> {
    let (_, way) =
        [("before", "in"), ("after", "out")].into_iter().find(|(side, _)| event[side].is_null())?;
    Some(format!("{} {way}", event["kind"].as_str().unwrap()))
}

/// What a model can tell of these events, in the order of [`History::events_within`].
fn predictable(events: &[Value]) -> Vec<Value> {
    let side = |state: &Value| match state {
        Value::Null => Value::Null,
        _ => STATE.split_whitespace().map(|field| (field, state[field].clone())).collect(),
    };
    let entry = |event: &Value| {
        json!({
            "revision": event["revision"], "kind": event["kind"], "nodeId": event["nodeId"],
            "before": side(&event["before"]), "after": side(&event["after"]),
        })
    };
    let mut entries: Vec<_> = events.iter().map(entry).collect();
    entries.sort_by_key(|entry| (entry["revision"].as_i64(), entry["nodeId"].to_string()));
    entries
}

/// A tree under random changes, with the model and the operator's read of each revision.
struct History<'a> {
    org: &'a Org<'a>,
    generator: Generator,
    models: Vec<Model>,
    reads: BTreeMap<i64, Value>,
}

impl<'a> History<'a> {
    fn new(org: &'a Org, seed: u64) -> Self {
        let reads = BTreeMap::from([(0, org.read(&org.operator, &tree_fields()))]);
        Self { org, generator: Generator::new(seed), models: vec![Model::default()], reads }
    }

    fn model(&self) -> &Model {
        self.models.last().unwrap()
    }

    /// Sends a step, unless it would delete `keep` and so end a scope.
    fn step(&mut self, keep: Option<&str>) {
        let step = self.generator.step(self.models.last().unwrap());
        let next = self.model().after(&step).ok().filter(|_| !step.dry_run);
        if next.as_ref().zip(keep).is_some_and(|(next, keep)| next.node(keep).is_null()) {
            return;
        }
        let outcome = step.send(self.org, "applied userErrors { code message }");
        assert_eq!(outcome["applied"], next.is_some(), "{outcome} for {step:?}");
        if let Some(next) = next.filter(|next| next.revision > self.model().revision) {
            self.record(next);
        }
    }

    /// A grant takes a revision, and changes no node.
    fn note_revision_without_events(&mut self) {
        let mut next = self.model().clone();
        next.revision += 1;
        self.record(next);
    }

    fn record(&mut self, model: Model) {
        self.reads.insert(model.revision, self.org.read(&self.org.operator, &tree_fields()));
        self.models.push(model);
    }

    /// The node with most below it, of those that hold at most half of the tree.
    fn largest_branch(&self) -> String {
        let (model, ids) = (self.model(), self.model().ids());
        let size = |top: &str| ids.iter().filter(|id| model.way_up(id).contains(&top)).count();
        let branches = ids.iter().filter(|id| size(id) * 2 <= ids.len());
        branches.max_by_key(|id| size(id)).unwrap().to_string()
    }

    /// The events that the models call for, by revision and id.
    fn events_within(&self, top: Option<&str>) -> Vec<Value> {
        let mut events = Vec::new();
        for (before, after) in self.models.iter().zip(&self.models[1..]) {
            for mut event in before.diff(after) {
                let id = event["nodeId"].as_str().unwrap().to_owned();
                for (side, model) in [("before", before), ("after", after)] {
                    if top.is_some_and(|top| !model.way_up(&id).contains(&top)) {
                        event[side] = Value::Null;
                    }
                }
                event["revision"] = after.revision.into();
                if event["before"].is_object() || event["after"].is_object() {
                    events.push(event);
                }
            }
        }
        events
    }
}

/// Polls from the beginning, in small pages, and holds a stream open from where it joined.
struct Follower<'a> {
    /// The top of what it sees, by its grant or by `subtree`.
    top: Option<&'a str>,
    subtree: Option<&'a str>,
    feed: Feed,
    mirror: Mirror,
    events: Vec<Value>,
    stream: Stream,
    /// How many of the events are older than the stream.
    before_stream: usize,
}

impl<'a> Follower<'a> {
    fn start(org: &Org, caller: &Client, top: Option<&'a str>, subtree: Option<&'a str>) -> Self {
        let narrow = |feed: Feed| subtree.into_iter().fold(feed, Feed::within);
        let stream = narrow(Feed::from_now(org, caller)).subscribe();
        let mut feed = narrow(Feed::from_start(org, caller));
        feed.page_size = 3;
        let (mirror, events) = Default::default();
        let mut follower = Self { top, subtree, feed, mirror, events, stream, before_stream: 0 };
        follower.catch_up(org);
        follower.before_stream = follower.events.len();
        follower
    }

    fn catch_up(&mut self, org: &Org) {
        let events = self.feed.poll();
        self.mirror.apply(&events);
        self.events.extend(events);
        assert_eq!(self.mirror, Mirror::read(org, &self.feed.caller, self.subtree));
    }
}
