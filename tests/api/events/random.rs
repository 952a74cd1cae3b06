//! After random changes, replaying the events gives the current tree, and `asOf` each earlier one.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::feed::{AUDIT_FIELDS, Feed, Mirror, assert_complete_revisions};
use crate::{
    harness::*,
    model::{Generator, Model, STATE_FIELDS},
};

const SEEDS: [u64; 2] = [16, 17];
/// Steps that grow the tree before a scope is chosen in it.
const SETUP_STEPS: usize = 50;
const STEPS: usize = 120;

#[test]
fn event_replay_and_as_of_match_direct_reads_after_random_changes() {
    let server = Server::start();
    let crossings: BTreeSet<_> =
        SEEDS.into_iter().flat_map(|seed| run_seed(&server, seed)).collect();
    for required in ["MOVED in", "MOVED out", "PATH_CHANGED in", "PATH_CHANGED out", "DELETED out"]
    {
        assert!(
            crossings.contains(required),
            "the seeds never produced {required}, only {crossings:?}"
        );
    }
}

/// Returns the ways in which nodes entered or left the scope, such as `"MOVED in"`.
fn run_seed(server: &Server, seed: u64) -> BTreeSet<String> {
    println!("seed {seed}");
    let org = server.org("");
    let mut history = History::new(&org, seed);
    (0..SETUP_STEPS).for_each(|_| history.step(None));
    let scope_root = history.largest_branch();
    let scoped = grant_integration(&org, &scope_root);
    history.record_revision_without_events();

    let mut subscribers = [
        Subscriber::start(&org, &org.operator, None, None),
        Subscriber::start(&org, &scoped, Some(&scope_root), None),
        Subscriber::start(&org, &org.operator, Some(&scope_root), Some(&scope_root)),
    ];
    let mut scoped_reads = BTreeMap::new();
    for number in 0..STEPS {
        history.step(Some(&scope_root));
        let revision = history.model().revision;
        scoped_reads.entry(revision).or_insert_with(|| org.read(&scoped, &tree_fields()));
        // Some polls span several revisions, and some none.
        if number % 4 == 0 || number == STEPS - 1 {
            subscribers.iter_mut().for_each(|subscriber| subscriber.catch_up(&org));
        }
    }
    for subscriber in &subscribers {
        assert_complete_revisions(&subscriber.events);
        assert_eq!(
            comparable_events(&subscriber.events),
            history.expected_events(subscriber.scope_root, subscriber.is_scoped())
        );
    }

    // All three subscribers see this last change, so an extra event before it fails the comparison.
    org.change(&[json!({ "update": { "id": scope_root, "name": "Slutt" } })]);
    for subscriber in &mut subscribers {
        subscriber.catch_up(&org);
        for event in &subscriber.events[subscriber.events_before_stream..] {
            assert_eq!(&subscriber.stream.next_item(), event);
        }
        let Subscriber { feed, subtree, events, .. } = subscriber;
        super::revisions::assert_revisions_hold(&org, &feed.caller, *subtree, events);
    }

    for (caller, reads) in [(&org.operator, &history.reads), (&scoped, &scoped_reads)] {
        for (revision, read) in reads {
            let past = format!("asOf(revision: {revision}) {{ {} }}", tree_fields());
            assert_eq!(&org.read(caller, &past)["asOf"], read, "revision {revision}");
        }
    }
    subscribers[1].events.iter().filter_map(scope_crossing).collect()
}

fn tree_fields() -> String {
    format!(
        "revision root {{ id inScope descendantCount }}
        orgNodes {{ nodes {{ id {STATE_FIELDS} {AUDIT_FIELDS} effectiveStatus reportingUnit {{ id }} }} }}"
    )
}

fn grant_integration(org: &Org, node: &str) -> Client {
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

fn scope_crossing(event: &Value) -> Option<String> {
    let (_, direction) =
        [("before", "in"), ("after", "out")].into_iter().find(|(side, _)| event[side].is_null())?;
    Some(format!("{} {direction}", event["kind"].as_str().unwrap()))
}

/// Keeps the fields that the model predicts, and sorts like [`History::expected_events`].
fn comparable_events(events: &[Value]) -> Vec<Value> {
    let side = |state: &Value| match state {
        Value::Null => Value::Null,
        _ => STATE_FIELDS.split_whitespace().map(|field| (field, state[field].clone())).collect(),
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

    /// Sends a random step, unless it would delete `keep`, the root of the scope under test.
    fn step(&mut self, keep: Option<&str>) {
        let step = self.generator.next_step(self.models.last().unwrap());
        let next = self.model().apply_step(&step).ok().filter(|_| !step.dry_run);
        if next.as_ref().zip(keep).is_some_and(|(next, keep)| next.node(keep).is_null()) {
            return;
        }
        let outcome = step.send(self.org, "applied userErrors { code message }");
        assert_eq!(outcome["applied"], next.is_some(), "{outcome} for {step:?}");
        if let Some(next) = next.filter(|next| next.revision > self.model().revision) {
            self.record(next);
        }
    }

    /// A grant creates a revision but changes no node.
    fn record_revision_without_events(&mut self) {
        let mut next = self.model().clone();
        next.revision += 1;
        self.record(next);
    }

    fn record(&mut self, model: Model) {
        self.reads.insert(model.revision, self.org.read(&self.org.operator, &tree_fields()));
        self.models.push(model);
    }

    /// The root of the largest subtree that contains at most half of the nodes.
    fn largest_branch(&self) -> String {
        let (model, ids) = (self.model(), self.model().ids());
        let size = |scope_root: &str| {
            ids.iter().filter(|id| model.path_to_root(id).contains(&scope_root)).count()
        };
        let branches = ids.iter().filter(|id| size(id) * 2 <= ids.len());
        branches.max_by_key(|id| size(id)).unwrap().to_string()
    }

    /// The events that the models predict, sorted by revision and node id. A grant's scope also hides the
    /// affiliations with nodes outside it.
    fn expected_events(&self, scope_root: Option<&str>, is_scoped: bool) -> Vec<Value> {
        let mut events = Vec::new();
        for (before, after) in self.models.iter().zip(&self.models[1..]) {
            for mut event in before.diff(after) {
                let id = event["nodeId"].as_str().unwrap().to_owned();
                for (side, model) in [("before", before), ("after", after)] {
                    let is_outside = |id: &str| {
                        scope_root.is_some_and(|root| !model.path_to_root(id).contains(&root))
                    };
                    if is_outside(&id) {
                        event[side] = Value::Null;
                    } else if is_scoped
                        && event[side]["affiliationId"].as_str().is_some_and(is_outside)
                    {
                        event[side]["affiliationId"] = Value::Null;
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

/// Polls from the beginning of the log in small pages, and also subscribes from when it starts.
struct Subscriber<'a> {
    /// The root of the subtree that it sees, set by its grant or by the `subtree` argument.
    scope_root: Option<&'a str>,
    subtree: Option<&'a str>,
    feed: Feed,
    mirror: Mirror,
    events: Vec<Value>,
    stream: Stream,
    events_before_stream: usize,
}

impl<'a> Subscriber<'a> {
    fn start(
        org: &Org,
        caller: &Client,
        scope_root: Option<&'a str>,
        subtree: Option<&'a str>,
    ) -> Self {
        let apply_filter = |feed: Feed| subtree.into_iter().fold(feed, Feed::with_subtree);
        let stream = apply_filter(Feed::from_now(org, caller)).subscribe();
        let mut feed = apply_filter(Feed::from_start(org, caller));
        feed.page_size = 3;
        let (mirror, events) = Default::default();
        let mut subscriber =
            Self { scope_root, subtree, feed, mirror, events, stream, events_before_stream: 0 };
        subscriber.catch_up(org);
        subscriber.events_before_stream = subscriber.events.len();
        subscriber
    }

    fn is_scoped(&self) -> bool {
        self.scope_root.is_some() && self.subtree.is_none()
    }

    fn catch_up(&mut self, org: &Org) {
        let events = self.feed.poll();
        let (mut applied, mut read) =
            (events.clone(), Mirror::read(org, &self.feed.caller, self.subtree));
        // A node gets no event when the one that it is affiliated with enters or leaves a grant's scope.
        if self.is_scoped() {
            let states =
                applied.iter_mut().flat_map(|event| event.as_object_mut().unwrap().values_mut());
            for state in states.chain(read.0.values_mut()).filter_map(Value::as_object_mut) {
                state.remove("affiliationId");
            }
        }
        self.mirror.apply(&applied);
        self.events.extend(events);
        assert_eq!(self.mirror, read);
    }
}
