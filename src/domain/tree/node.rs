//! A node's stored values, and the changes that a client may ask of them.
//!
//! The values are plain strings and numbers, because other services write rows too, and a row that
//! breaks a rule must still be shown so that it can be corrected. Input is checked as a [`Patch`].
//!
//! The functions here name every field, with no `..`, so that the compiler finds each place that a
//! new one is missing from.

use std::{collections::HashSet, sync::Arc};

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{Metadata, NodeStatus, NodeType};
use crate::{
    domain::{Json, NodeId, Problem, UserId, rules, text},
    messages::{Quoted, quote},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub id: NodeId,
    pub parent_id: Option<NodeId>,
    pub fields: Fields,
    pub path: String,
    pub depth: i32,
    pub version: i32,
    pub created_at: DateTime<Utc>,
    pub updated_at: DateTime<Utc>,
    pub created_by: Option<UserId>,
}

/// The values that a client chooses.
#[derive(Clone, Debug, PartialEq)]
pub struct Fields {
    pub node_type: NodeType,
    pub name: Arc<str>,
    pub display_name: Option<Arc<str>>,
    pub external_id: Option<Arc<str>>,
    pub bufdir_unit_id: Option<Arc<str>>,
    pub sort_order: i32,
    pub status: NodeStatus,
    pub metadata: Option<Metadata>,
    /// The node's second tie, beside its parent.
    pub affiliation_id: Option<NodeId>,
}

/// New values as a client gave them. `None` keeps a value; `Some(None)` clears it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub node_type: Option<NodeType>,
    pub name: Option<String>,
    pub display_name: Option<Option<String>>,
    pub external_id: Option<Option<String>>,
    pub bufdir_unit_id: Option<Option<String>>,
    pub sort_order: Option<i32>,
    pub status: Option<NodeStatus>,
    /// JSON's `null` clears it.
    pub metadata: Option<Box<Json>>,
    /// A JSON merge patch, which is applied after `metadata`.
    pub metadata_patch: Option<Box<Json>>,
    pub affiliation_id: Option<Option<NodeId>>,
}

/// Any one of a node's values, for code that treats them all alike.
#[derive(PartialEq)]
pub enum FieldValue<'a> {
    Id(Uuid),
    Text(&'a str),
    Integer(i32),
    Time(DateTime<Utc>),
    Type(NodeType),
    Status(NodeStatus),
    Json(&'a Metadata),
}

impl Node {
    /// Each value under its name in the API, in the order that `changedFields` lists them. `version`
    /// and `updatedAt` are left out, since every change alters them.
    pub fn named_values(&self) -> impl Iterator<Item = (&'static str, Option<FieldValue<'_>>)> {
        use FieldValue::{Id, Integer, Json, Status, Text, Time, Type};
        let Self {
            id: _,
            parent_id,
            fields,
            path,
            depth,
            version: _,
            created_at,
            updated_at: _,
            created_by,
        } = self;
        let Fields {
            node_type,
            name,
            display_name,
            external_id,
            bufdir_unit_id,
            sort_order,
            status,
            metadata,
            affiliation_id,
        } = fields;
        [
            ("parentId", parent_id.map(|id| Id(id.0))),
            ("nodeType", Some(Type(*node_type))),
            ("name", Some(Text(name))),
            ("displayNameOverride", display_name.as_deref().map(Text)),
            ("externalId", external_id.as_deref().map(Text)),
            ("bufdirUnitId", bufdir_unit_id.as_deref().map(Text)),
            ("path", Some(Text(path))),
            ("depth", Some(Integer(*depth))),
            ("sortOrder", Some(Integer(*sort_order))),
            ("status", Some(Status(*status))),
            ("metadata", metadata.as_ref().map(Json)),
            ("affiliationId", affiliation_id.map(|id| Id(id.0))),
            ("createdAt", Some(Time(*created_at))),
            ("createdBy", created_by.map(|id| Id(id.0))),
        ]
        .into_iter()
    }

    /// The API names of the values that a client chooses, and that the two do not share.
    pub fn differing_choices(&self, other: &Self) -> Vec<&'static str> {
        const SET_BY_SERVER: [&str; 4] = ["path", "depth", "createdAt", "createdBy"];
        let differing =
            self.named_values().zip(other.named_values()).filter(|(own, other)| own != other);
        differing.map(|((name, _), _)| name).filter(|name| !SET_BY_SERVER.contains(name)).collect()
    }

    /// The memory that the node's texts take in a tree, which also keeps a sort key of the name.
    pub fn text_bytes(&self) -> usize {
        let lengths = self.named_values().map(|(_, value)| match value {
            Some(FieldValue::Text(text)) => text.len(),
            Some(FieldValue::Json(metadata)) => metadata.as_str().len(),
            _ => 0,
        });
        lengths.sum::<usize>() + self.fields.name.len() * 2
    }

    /// `None` if its metadata has none of the keys.
    pub fn without_metadata_keys(&self, keys: &HashSet<String>) -> Option<Self> {
        let metadata = Some(self.fields.metadata.as_ref()?.without_keys(keys)?);
        Some(Self { fields: Fields { metadata, ..self.fields.clone() }, ..self.clone() })
    }

    /// The node for a reader who may see only some others. An affiliation with any other is left out.
    pub fn with_visible_affiliation(
        self: &Arc<Self>,
        is_visible: impl Fn(NodeId) -> bool,
    ) -> Arc<Self> {
        if self.fields.affiliation_id.is_none_or(is_visible) {
            return self.clone();
        }
        let fields = Fields { affiliation_id: None, ..self.fields.clone() };
        Arc::new(Self { fields, ..Self::clone(self) })
    }

    /// The name as a message shows it.
    pub fn quoted(&self) -> Quoted {
        quote(&self.fields.name)
    }

    /// The path of the node `id` under a parent with this path. The root's parent has the path `/`.
    pub fn path_under(parent_path: &str, id: NodeId) -> String {
        format!("{parent_path}{id}/")
    }
}

impl Default for Fields {
    fn default() -> Self {
        Self {
            node_type: NodeType::LocalChapter,
            name: Arc::default(),
            display_name: None,
            external_id: None,
            bufdir_unit_id: None,
            sort_order: 0,
            status: NodeStatus::Active,
            metadata: None,
            affiliation_id: None,
        }
    }
}

impl Fields {
    /// Checks the values of a row that may have been written with SQL.
    pub fn check_stored(&self) -> Vec<Result<(), Problem>> {
        let mut checks = vec![check_name(&self.name)];
        checks.extend(self.external_id.as_deref().map(rules::external_id_length));
        checks.extend(self.bufdir_unit_id.as_deref().map(rules::bufdir_unit_id_format));
        checks
    }
}

impl Patch {
    /// Sets those of the fields whose API names are wanted.
    pub fn from_fields(fields: &Fields, is_wanted: impl Fn(&str) -> bool) -> Result<Self, Problem> {
        let Fields {
            node_type,
            name,
            display_name,
            external_id,
            bufdir_unit_id,
            sort_order,
            status,
            metadata,
            affiliation_id,
        } = fields;
        let text = |field, text: &Option<Arc<str>>| {
            is_wanted(field).then(|| text.as_deref().map(String::from))
        };
        let metadata = is_wanted("metadata").then(|| Metadata::to_json(metadata.as_ref()));
        Ok(Self {
            node_type: is_wanted("nodeType").then_some(*node_type),
            name: is_wanted("name").then(|| name.to_string()),
            display_name: text("displayNameOverride", display_name),
            external_id: text("externalId", external_id),
            bufdir_unit_id: text("bufdirUnitId", bufdir_unit_id),
            sort_order: is_wanted("sortOrder").then_some(*sort_order),
            status: is_wanted("status").then_some(*status),
            metadata: metadata.transpose()?.map(Box::new),
            metadata_patch: None,
            affiliation_id: is_wanted("affiliationId").then_some(*affiliation_id),
        })
    }

    /// Cleans the values, writes them to `fields`, and lists the rules that they break.
    pub fn apply(&self, fields: &mut Fields) -> Vec<Problem> {
        let Self {
            node_type,
            name,
            display_name,
            external_id,
            bufdir_unit_id,
            sort_order,
            status,
            metadata,
            metadata_patch,
            affiliation_id,
        } = self;
        let mut checks = Vec::new();
        fields.node_type = node_type.unwrap_or(fields.node_type);
        fields.sort_order = sort_order.unwrap_or(fields.sort_order);
        fields.status = status.unwrap_or(fields.status);
        fields.affiliation_id = affiliation_id.unwrap_or(fields.affiliation_id);
        if let Some(name) = name.as_deref().map(text::clean) {
            checks.push(check_name(&name));
            fields.name = name.into();
        }
        if let Some(name) = display_name {
            let name = name.as_deref().map(text::clean).filter(|name| !text::is_blank(name));
            checks.extend(
                name.iter().map(|name| text::check_single_line("displayNameOverride", name)),
            );
            fields.display_name = name.map(Arc::from);
        }
        if let Some(id) = external_id {
            checks.extend(id.iter().map(|id| {
                rules::external_id_length(id)
                    .and_then(|()| text::check_single_line("externalId", id))
            }));
            fields.external_id = id.as_deref().map(Arc::from);
        }
        if let Some(id) = bufdir_unit_id {
            checks.extend(id.as_deref().map(rules::bufdir_unit_id_format));
            fields.bufdir_unit_id = id.as_deref().map(Arc::from);
        }
        if let Some(value) = metadata {
            checks.push(Metadata::new(value).map(|metadata| fields.metadata = metadata));
        }
        if let Some(patch) = metadata_patch {
            let patched = Metadata::patch(fields.metadata.as_ref(), patch);
            checks.push(patched.map(|metadata| fields.metadata = metadata));
        }
        checks.into_iter().filter_map(Result::err).collect()
    }
}

fn check_name(name: &str) -> Result<(), Problem> {
    rules::name_not_blank(name).and_then(|()| text::check_single_line("name", name))
}
