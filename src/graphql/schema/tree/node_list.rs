//! Lists of nodes, which make up nearly all of a large response.
//!
//! A list that selects only a node's own values is written directly as JSON, which is many times
//! faster than a resolver for each value. `tests/api/node_lists.rs` checks that both ways agree.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
    parser::types::{Field, Selection},
    registry::Registry,
    resolver_utils::EnumType,
};

use super::org_node::OrgNode;
use crate::graphql::{
    execution::{
        context::request,
        list::resolve_items,
        response::{server_error, write_each, write_json},
    },
    schema::enums::{NodeStatus, NodeType},
};

type Writer = fn(&mut Vec<u8>, OrgNode<'_>);

/// `None` for a field that takes a resolver.
fn writer(field: &str) -> Option<Writer> {
    Some(match field {
        "__typename" => |json, _| write_json(json, "OrgNode"),
        "id" => |json, item| write_id(json, Some(item.node.id().0)),
        "cacheKey" => |json, item| write_json(json, &item.org.cache_key(item.node.id())),
        "organizationId" => |json, item| write_id(json, Some(item.org.organization().id.0)),
        "parentId" => |json, item| write_id(json, item.node.parent_id().map(|id| id.0)),
        "nodeType" => |json, item| write_enum(json, NodeType::from(item.node.node_type())),
        "name" => |json, item| write_json(json, item.node.name()),
        "displayName" => |json, item| write_json(json, item.node.display_name()),
        "displayNameOverride" => |json, item| write_json(json, &item.node.display_name_override()),
        "externalId" => |json, item| write_json(json, &item.node.external_id()),
        "bufdirUnitId" => |json, item| write_json(json, &item.node.bufdir_unit_id()),
        "path" => |json, item| write_json(json, item.node.path()),
        "depth" => |json, item| write_json(json, &item.node.depth()),
        "sortOrder" => |json, item| write_json(json, &item.node.sort_order()),
        "status" => |json, item| write_enum(json, NodeStatus::from(item.node.status())),
        "effectiveStatus" => {
            |json, item| write_enum(json, NodeStatus::from(item.node.effective_status()))
        }
        "version" => |json, item| write_json(json, &item.node.version()),
        "inScope" => |json, item| write_json(json, &item.node.in_scope()),
        _ => return None,
    })
}

/// Whether the field of `OrgNode` is one of the node's own values, which a list writes directly.
pub fn is_own_value_field(field: &str) -> bool {
    writer(field).is_some()
}

pub struct NodeList<'a>(pub Vec<OrgNode<'a>>);

impl<'a> FromIterator<OrgNode<'a>> for NodeList<'a> {
    fn from_iter<I: IntoIterator<Item = OrgNode<'a>>>(nodes: I) -> Self {
        Self(nodes.into_iter().collect())
    }
}

impl OutputType for NodeList<'_> {
    fn type_name() -> Cow<'static, str> {
        Vec::<OrgNode<'_>>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<OrgNode<'_>>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        /// How many values are written between two checks of the budget.
        const VALUES_PER_CHUNK: usize = 1_024;
        let Some(writers) = writers(&field.node).filter(|_| !self.0.is_empty()) else {
            return resolve_items(&self.0, ctx, field).await;
        };
        let (budget, values) = (&request(ctx).budget, 1 + writers.len());
        let mut json = Vec::with_capacity((self.0.len() * values * 32).min(1 << 20));
        for nodes in self.0.chunks(VALUES_PER_CHUNK.div_ceil(values)) {
            let before = json.len();
            for &node in nodes {
                json.push(if json.is_empty() { b'[' } else { b',' });
                write_each(&mut json, *b"{}", &writers, |json, (key, write)| {
                    json.extend_from_slice(key.as_bytes());
                    write(json, node);
                });
            }
            let counted = budget
                .spend(nodes.len())
                .and(budget.add(nodes.len() * values, json.len() - before));
            counted.map_err(|error| ctx.set_error_path(server_error(error, Some(field.pos))))?;
            tokio::task::coop::consume_budget().await;
        }
        json.push(b']');
        Ok(Value::Binary(json.into()))
    }
}

/// For each selected field, its key as JSON and its writer.
fn writers(list: &Field) -> Option<Vec<(String, Writer)>> {
    let writer_of = |selection: &Positioned<Selection>| {
        let Selection::Field(field) = &selection.node else { return None };
        let write = writer(&field.node.name.node)?;
        Some((["\"", &field.node.response_key().node, "\":"].concat(), write))
    };
    list.selection_set.node.items.iter().map(writer_of).collect()
}

fn write_id(json: &mut Vec<u8>, id: Option<uuid::Uuid>) {
    match id {
        Some(id) => {
            write_unescaped(json, id.hyphenated().encode_lower(&mut uuid::Uuid::encode_buffer()))
        }
        None => json.extend_from_slice(b"null"),
    }
}

fn write_enum<E: EnumType>(json: &mut Vec<u8>, value: E) {
    write_unescaped(
        json,
        E::items().iter().find(|item| item.value == value).map_or("", |item| item.name),
    );
}

/// Text that needs no escapes.
fn write_unescaped(json: &mut Vec<u8>, word: &str) {
    json.push(b'"');
    json.extend_from_slice(word.as_bytes());
    json.push(b'"');
}
