//! The walk through activities and the report.

use serde_json::{Value, json};

use super::{UNITS, Walker, visibility::Unit};
use crate::{
    activity::{YEAR, as_list, delete_activities, store_activities},
    harness::{field_values, user_error_codes},
};

/// A power of two for each unit, so that a sum tells which units are in it.
fn count(unit: &Unit) -> i64 {
    1 << UNITS.iter().position(|other| other.name == unit.name).unwrap()
}

impl Walker<'_> {
    /// Each unit has one activity meanwhile, made of words that are hidden along with the unit.
    pub fn walk_activity(&mut self, role: &str) {
        let org = self.sight.org;
        let entries = UNITS.map(|unit| {
            json!({
                "externalId": unit.external_id(), "nodeId": org.node(unit.name),
                "kind": unit.metadata(), "occurredOn": "2026-06-15", "count": count(&unit),
            })
        });
        store_activities(org, &entries);
        let may_count = role != "PEER_MENTOR";
        self.read_activity(may_count);
        self.read_report(may_count && role != "COORDINATOR");
        self.write_activity(&entries, may_count);
        let ids = UNITS.map(|unit| unit.external_id());
        delete_activities(org, &org.operator, "app", &ids.each_ref().map(String::as_str));
    }

    fn count_within(&self, top: &Unit) -> i64 {
        let counted = |unit: &&Unit| self.sight.in_scope(unit) && self.sight.is_within(unit, top);
        UNITS.iter().filter(counted).map(count).sum()
    }

    fn read_activity(&mut self, allowed: bool) {
        let sums = format!(
            "id name activity({YEAR}) {{
                own {{ count }} subtree {{ count }} byKind {{ kind totals {{ count }} }}
                byDepth {{ totals {{ count }} }} byNodeType {{ totals {{ count }} }}
            }}"
        );
        let entries = "activities { nodes { externalId nodeId kind } edges { node { nodeId } } }";
        let selection =
            format!("root {{ {sums} }} orgNodes {{ totalCount nodes {{ {sums} {entries} }} }}");
        let read = self.ask_organization(&selection, allowed);
        for node in as_list(&read["orgNodes"]["nodes"]).iter().chain([&read["root"]]) {
            let activity = &node["activity"];
            if !allowed {
                assert!(activity.is_null() && node["activities"].is_null(), "{node}");
                continue;
            }
            let unit =
                UNITS.iter().find(|unit| node["id"] == self.sight.org.node(unit.name)).unwrap();
            let own = if self.sight.in_scope(unit) { count(unit) } else { 0 };
            assert_eq!(activity["own"]["count"], own, "{}", unit.name);
            assert_eq!(activity["subtree"]["count"], self.count_within(unit), "{}", unit.name);
            for split in ["byKind", "byDepth", "byNodeType"] {
                let parts = as_list(&activity[split])
                    .iter()
                    .map(|part| part["totals"]["count"].as_i64().unwrap());
                assert_eq!(parts.sum::<i64>(), self.count_within(unit), "{split} of {}", unit.name);
            }
            if let Some(page) = node.get("activities") {
                assert_eq!(field_values(&page["nodes"], "externalId"), [unit.external_id()]);
            }
        }
    }

    fn read_report(&mut self, allowed: bool) {
        let top = UNITS.iter().find(|unit| Some(unit.name) == self.sight.top).unwrap_or(&UNITS[0]);
        let selection = format!(
            "bufdirReport({YEAR}, subtree: {:?}) {{
                total {{ count }}
                units {{ bufdirUnitId orgNode {{ ...Around }} byKind {{ kind }} contributors {{ orgNode {{ ...Own }} }} }}
            }}",
            self.sight.org.node(top.name)
        );
        let read = self.ask_organization(&selection, allowed);
        assert_eq!(
            read["bufdirReport"]["total"]["count"],
            json!(allowed.then(|| self.count_within(top)))
        );
    }

    fn write_activity(&mut self, entries: &[Value], allowed: bool) {
        let org = self.sight.org;
        let outcome = "{ affected userErrors { code message } warnings { code message } }";
        for (unit, entry) in UNITS.iter().zip(entries) {
            let operation = format!(
                r#"mutation($org: ID!, $entry: ActivityInput!, $id: String!) {{
                    activitiesRecord(organizationId: $org, source: "app", activities: [$entry]) {outcome}
                    activitiesDelete(organizationId: $org, source: "app", externalIds: [$id]) {outcome}
                }}"#
            );
            let mut variables = json!({ "org": org.id, "entry": entry, "id": entry["externalId"] });
            let data = if self.sight.sees(unit) {
                self.ask(&operation, variables)
            } else {
                // The message repeats the id that was sent, so it is held against one for no node.
                let hidden = self.caller.data(&operation, variables.clone());
                variables["entry"]["nodeId"] = org.node("Nowhere").into();
                let missing = self.caller.data(&operation, variables).to_string();
                assert_eq!(
                    hidden.to_string(),
                    missing.replace(&org.node("Nowhere"), &org.node(unit.name))
                );
                hidden
            };
            let permitted = allowed && self.sight.in_scope(unit);
            // A role that may record nowhere is refused before any node is looked for.
            let refusal = if !allowed || self.sight.sees(unit) { "FORBIDDEN" } else { "NOT_FOUND" };
            let expected = Vec::from_iter((!permitted).then_some(refusal));
            assert_eq!(user_error_codes(&data["activitiesRecord"]), expected, "{}", unit.name);
            assert_eq!(data["activitiesDelete"]["affected"], u8::from(permitted), "{}", unit.name);
        }
    }
}
