//! Tracks which fields a walk has visited, and which it must visit, each as `Type.field`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::harness::Client;

/// Only fields with a non-null value count as visited.
pub fn record_visited_fields(value: &Value, visited_fields: &mut BTreeSet<String>) {
    for item in value.as_array().into_iter().flatten() {
        record_visited_fields(item, visited_fields);
    }
    let (Some(fields), Some(type_name)) = (value.as_object(), value["__typename"].as_str()) else {
        return;
    };
    for (field, value) in fields.iter().filter(|(_, value)| !value.is_null()) {
        visited_fields.insert(format!("{type_name}.{field}"));
        record_visited_fields(value, visited_fields);
    }
}

/// The fields from which a node, its state or a `nodeId` can be reached, by introspection.
pub fn fields_that_lead_to_a_node(client: &Client) -> BTreeSet<String> {
    let data = client.data(
        "{ __schema { types {
            name possibleTypes { name }
            fields(includeDeprecated: true) {
                name type { name ofType { name ofType { name ofType { name ofType { name } } } } }
            }
        } } }",
        json!({}),
    );
    let as_list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let name = |value: &Value| {
        let mut unwrapped = std::iter::successors(Some(value), |outer| outer.get("ofType"));
        unwrapped.find_map(|inner| inner["name"].as_str()).unwrap().to_owned()
    };
    let mut types = BTreeSet::from(["OrgNode".to_owned(), "NodeState".to_owned()]);
    let mut fields = BTreeSet::new();
    loop {
        let known_count = types.len();
        for owner in as_list(&data["__schema"]["types"]) {
            if as_list(&owner["possibleTypes"]).iter().any(|member| types.contains(&name(member))) {
                types.insert(name(&owner));
            }
            for field in as_list(&owner["fields"]) {
                if field["name"] == "nodeId" || types.contains(&name(&field["type"])) {
                    types.insert(name(&owner));
                    fields.insert(format!("{}.{}", name(&owner), name(&field)));
                }
            }
        }
        if types.len() == known_count {
            // A `nodeId` leads no further and may legitimately be null, so it need not be visited.
            return fields.into_iter().filter(|field| !field.ends_with(".nodeId")).collect();
        }
    }
}
