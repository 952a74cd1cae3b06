//! Seaography fetches every column of an entity, so each has only those that its reads need.

/// A module with an entity of the four columns that every read selects, and some more.
macro_rules! entity {
    ($module:ident in $schema:literal . $table:literal { $($column:ident: $type:ty),* }) => {
        entity! { $module in $schema . $table { $($column: $type),* } {} {} }
    };
    ($module:ident in $schema:literal . $table:literal { $($column:ident: $type:ty),* }
        $relations:tt $related_entities:tt) => {
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
            #[sea_orm(schema_name = $schema, table_name = $table)]
            pub struct Model {
                #[sea_orm(primary_key, auto_increment = false)]
                pub id: Uuid,
                pub name: String,
                pub node_type: String,
                pub depth: i32,
                $(pub $column: $type),*
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation $relations

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelatedEntity)]
            pub enum RelatedEntity $related_entities

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

entity! { node in "public"."organization_hierarchy_nodes" { organization_id: Uuid, path: String } }

entity! { dated_node in "peer"."dated_nodes" { organization_id: Uuid, updated_at: String } }

entity! {
    counted_node in "peer"."counted_nodes" {
        organization_id: Uuid, parent_node_id: Option<Uuid>, child_count: i32
    } {
        #[sea_orm(belongs_to = "Entity", from = "Column::ParentNodeId", to = "Column::Id")]
        Parent,
    } {
        #[sea_orm(entity = "Entity", def = "Relation::Parent.def().rev()")]
        Children,
    }
}

entity! {
    linked_node in "peer"."linked_nodes" { parent_node_id: Option<Uuid>, path: String } {
        #[sea_orm(belongs_to = "Entity", from = "Column::ParentNodeId", to = "Column::Id")]
        Parent,
    } {
        #[sea_orm(entity = "Entity", def = "Relation::Parent.def()")]
        Parent,
    }
}
