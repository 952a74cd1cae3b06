//! The inputs of node mutations, and the changes that they stand for.

use std::str::FromStr;

use async_graphql::{ID, InputObject, MaybeUndefined, OneofObject};
use uuid::Uuid;

use crate::{
    domain::{self, Change, NodeId, Patch, Problem, ProblemCode, Target},
    graphql::{
        json::to_json,
        schema::{
            enums::{NodeStatus, NodeType},
            scalars::Json,
        },
    },
    messages::Message,
};

#[derive(InputObject)]
pub struct NodeCreateInput {
    /// Chosen by the client or generated. Repeating a create with the same id and values is a no-op.
    id: Option<ID>,
    /// Null makes the root.
    parent_id: Option<ID>,
    node_type: NodeType,
    name: String,
    display_name_override: Option<String>,
    external_id: Option<String>,
    bufdir_unit_id: Option<String>,
    #[graphql(default = 0)]
    sort_order: i32,
    #[graphql(default_with = "NodeStatus::Active")]
    status: NodeStatus,
    metadata: Option<Json>,
    /// Another node that the caller sees, and that is neither above nor below this one.
    affiliation_id: Option<ID>,
}

/// A field left out keeps its value. Null clears an optional field and is refused for a required one.
#[derive(InputObject)]
pub struct NodeUpdateInput {
    id: ID,
    expected_version: Option<i32>,
    node_type: MaybeUndefined<NodeType>,
    name: MaybeUndefined<String>,
    display_name_override: MaybeUndefined<String>,
    external_id: MaybeUndefined<String>,
    bufdir_unit_id: MaybeUndefined<String>,
    sort_order: MaybeUndefined<i32>,
    status: MaybeUndefined<NodeStatus>,
    metadata: MaybeUndefined<Json>,
    /// A JSON merge patch (RFC 7396), so that two people can edit two keys. Not together with `metadata`.
    metadata_patch: MaybeUndefined<Json>,
    /// Another node that the caller sees, and that is neither above nor below this one.
    affiliation_id: MaybeUndefined<ID>,
}

#[derive(InputObject)]
pub struct NodeMoveInput {
    id: ID,
    expected_version: Option<i32>,
    /// Must be given. Null makes the node the root.
    parent_id: MaybeUndefined<ID>,
    sort_order: Option<i32>,
}

#[derive(InputObject)]
pub struct NodeRefInput {
    id: ID,
    expected_version: Option<i32>,
}

#[derive(InputObject)]
pub struct ChildrenReorderInput {
    parent_id: ID,
    /// Every child, once, in the new order. They are numbered from 0.
    child_ids: Vec<ID>,
}

/// The node's children move to `intoId`. The node itself is archived and moves under `intoId`, so its
/// activity rolls up there and its ids still find it. Its Bufdir id passes to `intoId` if that has none,
/// and is cleared otherwise. Nodes that were affiliated with it are affiliated with `intoId`.
#[derive(InputObject)]
pub struct NodeMergeInput {
    id: ID,
    into_id: ID,
    expected_version: Option<i32>,
}

/// One change of a batch.
#[derive(OneofObject)]
pub enum ChangeInput {
    Create(NodeCreateInput),
    Update(NodeUpdateInput),
    Move(NodeMoveInput),
    Archive(NodeRefInput),
    Delete(NodeRefInput),
    Reorder(ChildrenReorderInput),
    Merge(NodeMergeInput),
}

impl From<ChangeInput> for Change {
    fn from(input: ChangeInput) -> Self {
        let change = match input {
            ChangeInput::Create(input) => input.into_change(),
            ChangeInput::Update(input) => input.into_change(),
            ChangeInput::Move(input) => input.into_change(),
            ChangeInput::Archive(input) => {
                parse_target(&input.id, input.expected_version).map(|target| Self::Update {
                    target,
                    values: Patch { status: Some(NodeStatus::Archived.into()), ..Patch::default() },
                })
            }
            ChangeInput::Delete(input) => parse_target(&input.id, input.expected_version)
                .map(|target| Self::Delete { target }),
            ChangeInput::Reorder(input) => input.into_change(),
            ChangeInput::Merge(input) => input.into_change(),
        };
        change.unwrap_or_else(|problem| Self::Malformed(vec![problem]))
    }
}

impl NodeCreateInput {
    fn into_change(self) -> Result<Change, Problem> {
        Ok(Change::Create {
            id: self
                .id
                .map_or_else(|| Ok(NodeId(Uuid::new_v4())), |id| parse_input_id("id", &id))?,
            parent: self.parent_id.map(|id| parse_input_id("parentId", &id)).transpose()?,
            values: Patch {
                node_type: Some(self.node_type.into()),
                name: Some(self.name),
                display_name: Some(self.display_name_override),
                external_id: Some(self.external_id),
                bufdir_unit_id: Some(self.bufdir_unit_id),
                sort_order: Some(self.sort_order),
                status: Some(self.status.into()),
                metadata: Some(metadata(self.metadata)),
                metadata_patch: None,
                affiliation_id: Some(parse_affiliation(self.affiliation_id)?),
            },
        })
    }
}

impl NodeUpdateInput {
    fn into_change(self) -> Result<Change, Problem> {
        if !self.metadata.is_undefined() && !self.metadata_patch.is_undefined() {
            return Err(Problem::invalid("metadataPatch", Message::MetadataWithPatch));
        }
        Ok(Change::Update {
            target: parse_target(&self.id, self.expected_version)?,
            values: Patch {
                node_type: reject_null("nodeType", self.node_type)?.map(Into::into),
                name: reject_null("name", self.name)?,
                display_name: self.display_name_override.into(),
                external_id: self.external_id.into(),
                bufdir_unit_id: self.bufdir_unit_id.into(),
                sort_order: reject_null("sortOrder", self.sort_order)?,
                status: reject_null("status", self.status)?.map(Into::into),
                metadata: Option::<Option<_>>::from(self.metadata).map(metadata),
                metadata_patch: Option::<Option<_>>::from(self.metadata_patch).map(metadata),
                affiliation_id: Option::from(self.affiliation_id)
                    .map(parse_affiliation)
                    .transpose()?,
            },
        })
    }
}

impl NodeMoveInput {
    fn into_change(self) -> Result<Change, Problem> {
        if self.parent_id.is_undefined() {
            return Err(Problem::invalid("parentId", Message::NewParentMissing));
        }
        Ok(Change::Move {
            target: parse_target(&self.id, self.expected_version)?,
            parent: self.parent_id.value().map(|id| parse_input_id("parentId", id)).transpose()?,
            sort_order: self.sort_order,
        })
    }
}

impl ChildrenReorderInput {
    fn into_change(self) -> Result<Change, Problem> {
        Ok(Change::Reorder {
            parent: parse_input_id("parentId", &self.parent_id)?,
            children: self
                .child_ids
                .iter()
                .map(|id| parse_input_id("childIds", id))
                .collect::<Result<_, _>>()?,
        })
    }
}

impl NodeMergeInput {
    fn into_change(self) -> Result<Change, Problem> {
        let target = parse_target(&self.id, self.expected_version)?;
        Ok(Change::Merge { target, into: parse_input_id("intoId", &self.into_id)? })
    }
}

pub fn parse_input_id<T: FromStr<Err = Message>>(
    field: &'static str,
    id: &ID,
) -> Result<T, Problem> {
    id.parse().map_err(|message| Problem::invalid(field, message))
}

fn parse_target(id: &ID, expected_version: Option<i32>) -> Result<Target, Problem> {
    Ok(Target { id: parse_input_id("id", id)?, expected_version })
}

fn parse_affiliation(id: Option<ID>) -> Result<Option<NodeId>, Problem> {
    id.map(|id| parse_input_id("affiliationId", &id)).transpose()
}

fn reject_null<T>(field: &'static str, value: MaybeUndefined<T>) -> Result<Option<T>, Problem> {
    if value.is_null() {
        let message = Message::FieldNull { field };
        return Err(Problem::new(ProblemCode::InvalidValue, message).with_field(field));
    }
    Ok(value.take())
}

fn metadata(given: Option<Json>) -> Box<domain::Json> {
    Box::new(given.map(|json| to_json(json.0)).unwrap_or_default())
}
