//! After each random change to nodes or grants, servers with the response cache must respond
//! exactly like a server without it.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use super::{CACHE_SIZE_SETTING, cache_hits};
use crate::{
    harness::*,
    model::{Generator, Model, SORTED_NAMES},
};

const SEED: u64 = 7;
const STEPS: usize = 50;
const SUBJECTS: [&str; 4] = [OPERATOR, "anne", "bjørn", "cato"];
const ROLES: [&str; 4] = ["ORG_ADMIN", "INTEGRATION", "COORDINATOR", "PEER_MENTOR"];

/// `$id` is an organization id, except in the last query, where it is a node id.
const QUERIES: [&str; 4] = [
    "query($id: ID!) { organization(id: $id) {
        name locale revision cacheKey registryBootstrap { orgNodes { id displayName inScope } } } }",
    "query($id: ID!) { organization(id: $id) { orgNodes { totalCount
        nodes { id cacheKey name path sortOrder effectiveStatus metadata childCount
        affiliation { id } affiliates { id } } } } }",
    "query($id: ID!) { organization(id: $id) { cursor grants { id role nodeId } } }",
    "query($id: ID!) { orgNode(id: $id) { name organization { name } ancestors { name inScope }
        reportingUnit { id } subtree { nodes { id displayName depth } } } }",
];

const ACTIONS: [&str; 10] = [
    "change",
    "change",
    "change",
    "grant",
    "grant",
    "grant",
    "revoke",
    "rename",
    "node by SQL",
    "grant by SQL",
];

struct Tenant<'a> {
    org: Org<'a>,
    generator: Generator,
    /// Only used to generate plausible changes; it does not track writes made with SQL.
    model: Model,
}

#[test]
fn every_answer_with_the_cache_equals_the_answer_without() {
    let uncached = Server::start_with(&[(CACHE_SIZE_SETTING, "0"), ("ORGTREE_RATE_LIMIT", "0")]);
    let cached =
        [(); 2].map(|()| Server::spawn(&uncached.db, &mut uncached.db.command(&["serve"])));
    let callers = SUBJECTS.map(|subject| {
        (subject, uncached.client(subject), cached.each_ref().map(|s| s.client(subject)))
    });
    let mut tenants = [SEED, SEED + 1].map(|seed| Tenant::new(&uncached, seed));
    let mut rng = Rng::with_seed(SEED);
    let mut performed = BTreeSet::new();

    for step in 0..STEPS {
        let tenant = &mut tenants[rng.usize(..2)];
        tenant.org.operator = [&uncached, &cached[0], &cached[1]][rng.usize(..3)].operator();
        let action = ACTIONS[rng.usize(..ACTIONS.len())];
        if tenant.try_action(action, step, &mut rng) {
            performed.insert(action);
        }

        let nodes = tenant.model.ids();
        let tree_queries = QUERIES[..3].iter().map(|query| (*query, tenant.org.id.as_str()));
        let node_queries = nodes.iter().take(2).map(|id| (QUERIES[3], *id));
        for (query, id) in tree_queries.chain(node_queries) {
            let body = json!({ "query": query, "variables": { "id": id } }).to_string();
            for (subject, uncached, cached) in &callers {
                let expected = uncached.post_graphql(&body).text();
                assert!(expected.contains("\"data\""), "{expected}");
                for server in [0, 1, step % 2] {
                    let answer = cached[server].post_graphql(&body).text();
                    assert_eq!(answer, expected, "step {step}, {action}, {subject}: {query}");
                }
            }
        }
    }
    assert_eq!(performed, ACTIONS.into(), "the seed leaves out an action");
    assert_eq!(cache_hits(&uncached), 0);
    for server in &cached {
        assert!(cache_hits(server) > STEPS as u64, "only {} hits", cache_hits(server));
    }
}

impl<'a> Tenant<'a> {
    fn new(server: &'a Server, seed: u64) -> Self {
        let (org, generator) = (server.org(""), Generator::new(seed));
        let mut tenant = Self { org, generator, model: Model::default() };
        while tenant.model.ids().len() < 6 {
            tenant.try_random_change();
        }
        tenant.org.grant(SUBJECTS[1], "COORDINATOR", None);
        tenant
    }

    /// Returns false if the action had no target or was refused.
    fn try_action(&mut self, action: &str, step: usize, rng: &mut Rng) -> bool {
        let node = rng.choice(self.model.ids()).map(String::from);
        let db = &self.org.server.db;
        match (action, node) {
            ("change", _) => self.try_random_change(),
            ("grant", node) => {
                let input = json!({
                    "organizationId": self.org.id,
                    "subject": rng.choice(&SUBJECTS[1..]),
                    "role": rng.choice(ROLES),
                    "nodeId": node.filter(|_| rng.u8(..4) > 0),
                    "withAffiliates": rng.bool(),
                });
                self.mutate("grantCreate(input", "GrantCreateInput", &input)
            }
            ("revoke", _) => self
                .pick_grant(rng)
                .is_some_and(|id| self.mutate("grantDelete(id", "ID", &id.into())),
            ("rename", _) => {
                let (name, locale) = (format!("Forbund {step}"), rng.choice(["nb", "en"]));
                let input = json!({ "id": self.org.id, "name": name, "locale": locale });
                self.mutate("organizationUpdate(input", "OrganizationUpdateInput", &input)
            }
            ("node by SQL", Some(node)) => {
                let (name, id) = (rng.choice(SORTED_NAMES).unwrap(), db.uuid_literal(&node));
                let status = rng.choice(["active", "active", "inactive"]).unwrap();
                let values = format!("display_name = '{name} {step}', status = '{status}'");
                db.execute(&format!("UPDATE {NODES_TABLE} SET {values} WHERE id = {id}")).unwrap();
                true
            }
            ("grant by SQL", _) => self.pick_grant(rng).is_some_and(|id| {
                db.execute(&format!("DELETE FROM grants WHERE id = {}", db.uuid_literal(&id)))
                    .unwrap();
                true
            }),
            _ => false,
        }
    }

    fn try_random_change(&mut self) -> bool {
        let mut step = self.generator.next_step(&self.model);
        step.expected_revision = None;
        let Ok(next) = self.model.apply_step(&step) else { return false };
        let is_applied = step.send(&self.org, "applied")["applied"] == true;
        if is_applied {
            self.model = next;
        }
        is_applied
    }

    fn mutate(&self, call: &str, input_type: &str, input: &Value) -> bool {
        let query = format!(
            "mutation($input: {input_type}!) {{ payload: {call}: $input) {{ userErrors {{ code }} }} }}"
        );
        user_error_codes(&self.org.operator.data(&query, json!({ "input": input }))["payload"])
            .is_empty()
    }

    /// Grant ids are random, so sort by the other fields to keep the choice reproducible.
    fn pick_grant(&self, rng: &mut Rng) -> Option<String> {
        let read = self
            .org
            .read(&self.org.operator, "grants { id role nodeId withAffiliates user { subject } }");
        let mut grants = read["grants"].as_array().unwrap().clone();
        grants.sort_by_key(|grant| {
            ["user", "role", "nodeId", "withAffiliates"].map(|key| grant[key].to_string())
        });
        rng.choice(grants).map(|grant| grant["id"].as_str().unwrap().into())
    }
}
