//! The walk through the log and through an earlier tree.

use serde_json::{Value, json};

use super::{UNITS, Walker, coverage::note_fields, document, visibility::Unit};
use crate::harness::field_values;

/// The units of the first revision. Sagene starts in the west, so that it enters the eastern
/// scopes from a place that they may not see.
pub fn first_units() -> Vec<Unit> {
    let mut units = UNITS.to_vec();
    units.iter_mut().find(|unit| unit.name == "Sagene").unwrap().parent = Some("Bergen");
    units
}

impl Walker<'_> {
    pub fn read_the_past(&mut self, may_follow: bool) {
        let org = self.sight.org;
        let log = self.ask_organization(
            "cursor events { ...Log } root { id name history { ...Log } }
            orgNodes { totalCount nodes { id history { ...Log } } }",
            may_follow,
        );
        for answer in [&log["cursor"], &log["events"], &log["orgNodes"]["nodes"][0]["history"]] {
            assert_eq!(!answer.is_null(), may_follow, "{log}");
        }
        assert_eq!(log["root"]["history"].is_object(), may_follow && self.sight.top.is_none());

        // The registry's view is the same for every role, so it leads to nobody's log.
        self.ask_organization(
            "registryBootstrap { orgNodes { id name history { ...Log } } }",
            false,
        );

        let today = std::mem::replace(&mut self.sight.units, first_units());
        let past =
            self.ask_organization("asOf(revision: 1) { ...Whole events { ...Log } }", may_follow);
        assert_eq!(past["asOf"].is_object(), may_follow);
        let created = self.sight.units.iter().filter(|unit| self.sight.in_scope(unit)).count();
        self.sight.units = today;

        let query = document(
            "subscription($org: ID!, $after: String) {
                nodeChanged(organizationId: $org, after: $after) { ...Event }
            }",
        );
        // A subscription has just one field at its root.
        let mut stream = self.caller.subscribe(
            &query.replacen("__typename", "", 1),
            json!({ "org": org.id, "after": log["events"]["nodes"][0]["cursor"] }),
        );
        if !may_follow {
            return assert_eq!(stream.error_code(), "FORBIDDEN");
        }
        let events = &log["events"]["nodes"];
        assert_eq!(
            field_values(events, "kind"),
            [vec!["CREATED"; created], vec!["MOVED"]].concat()
        );
        for event in &events.as_array().unwrap()[1..] {
            let data = json!({ "__typename": "Subscription", "nodeChanged": stream.next_item() });
            assert_eq!(&data["nodeChanged"], event);
            note_fields(&data, &mut self.walked);
        }
    }

    /// Fields of the organization, checked against the caller's sight.
    pub fn ask_organization(&mut self, selection: &str, allowed: bool) -> Value {
        let query = format!("{{ organization(id: \"{}\") {{ {selection} }} }}", self.sight.org.id);
        let mut response = self.caller.graphql(&document(&query), json!({}));
        let errors = response["errors"].as_array().cloned().unwrap_or_default();
        assert_eq!(errors.is_empty(), allowed, "{selection}: {response}");
        assert!(
            errors.iter().all(|error| error["extensions"]["code"] == "FORBIDDEN"),
            "{errors:?}"
        );
        assert!(allowed || !response.to_string().contains("NodeEvent"), "{response}");
        self.sight.check(&response);
        note_fields(&response["data"], &mut self.walked);
        response["data"]["organization"].take()
    }
}
