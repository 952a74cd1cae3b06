//! The list of orgtree's tables, for code that treats them all alike.

use orgtree_entity::{
    activity, activity_change, audit_entry, grant, invitation, node, node_event, organization,
    period, period_sum, plan, profile, recorder, revision, user, webhook,
};
use sea_orm::{ColumnTrait, ColumnType, EntityTrait, IdenStatic, Iterable};

/// Where the applied migrations are listed. It has no entity.
pub(super) const MIGRATIONS_TABLE: &str = "orgtree_migrations";

pub(super) struct Table {
    pub name: &'static str,
    pub columns: Vec<(&'static str, ColumnType)>,
}

pub(super) fn tables() -> [Table; 16] {
    [
        table(organization::Entity),
        table(user::Entity),
        table(profile::Entity),
        table(node::Entity),
        table(grant::Entity),
        table(revision::Entity),
        table(node_event::Entity),
        table(activity::Entity),
        table(invitation::Entity),
        table(audit_entry::Entity),
        table(recorder::Entity),
        table(activity_change::Entity),
        table(period::Entity),
        table(period_sum::Entity),
        table(plan::Entity),
        table(webhook::Entity),
    ]
}

/// Those of [`tables`], and the migrations' own.
pub(super) fn table_names() -> Vec<String> {
    let names = tables().into_iter().map(|table| table.name).chain([MIGRATIONS_TABLE]);
    names.map(String::from).collect()
}

fn table<E: EntityTrait>(entity: E) -> Table {
    let describe = |column: E::Column| (column.as_str(), column.def().get_column_type().clone());
    Table { name: entity.table_name(), columns: E::Column::iter().map(describe).collect() }
}
