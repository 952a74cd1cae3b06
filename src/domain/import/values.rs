//! Works out the values that an entry sets on its node.

use indexmap::IndexMap;

use super::DesiredNode;
use crate::{
    domain::{Fields, Json, Metadata, Patch, Problem, VisibleNode},
    messages::Message,
};

/// The node's values as far as the caller sees them.
pub fn visible_fields(node: VisibleNode<'_>) -> Fields {
    node.stored_values().map_or_else(
        || Fields {
            node_type: node.node_type(),
            name: node.name().into(),
            display_name: node.display_name_override().map(Into::into),
            sort_order: node.sort_order(),
            status: node.status(),
            ..Fields::default()
        },
        |stored_values| stored_values.fields.clone(),
    )
}

/// The entry's values, with its `metadata_keys` merged into the stored metadata.
pub fn merge_with_stored(entry: &DesiredNode, stored: Option<&Fields>) -> Result<Patch, Problem> {
    let mut values = entry.values.clone();
    // Cells are trimmed, so keep a stored id that differs only by spaces at its ends.
    let stored_id = stored.and_then(|fields| fields.external_id.as_deref());
    if stored_id.is_some_and(|id| id.trim() == entry.external_id().unwrap_or_default()) {
        values.external_id = None;
    }
    if entry.metadata_keys.is_empty() {
        return Ok(values);
    }

    let stored = || stored?.metadata.as_ref().and_then(Metadata::parse);
    let base = values.metadata.as_deref().cloned().or_else(stored).unwrap_or_default();
    let before = match base {
        Json::Object(object) => object,
        Json::Null => IndexMap::new(),
        _ if entry.metadata_keys.iter().all(|(_, text)| text.is_empty()) => return Ok(values),
        _ => {
            let message = Message::MetadataNotAnObject;
            return Err(Problem::invalid("metadata", message));
        }
    };
    let mut after = before.clone();
    for (key, text) in &entry.metadata_keys {
        // A stored value that is not a string, such as a number, keeps its type if the cell says
        // the same.
        let is_same = |value: &Json| {
            !matches!(value, Json::String(_)) && Json::parse(text).is_ok_and(|read| read == *value)
        };
        if text.is_empty() {
            after.shift_remove(&**key);
        } else if !after.get(&**key).is_some_and(is_same) {
            after.insert(key.to_string(), Json::String(text.clone()));
        }
    }
    if after != before {
        values.metadata =
            Some(Box::new(if after.is_empty() { Json::Null } else { Json::Object(after) }));
    }
    Ok(values)
}

/// Whether the values need a change: they alter the fields, or hold metadata that will be refused.
pub fn needs_update(values: &Patch, stored: &Fields) -> bool {
    let mut fields = stored.clone();
    let is_valid = values.apply(&mut fields).is_empty();
    fields != *stored || !is_valid && values.metadata.is_some()
}
