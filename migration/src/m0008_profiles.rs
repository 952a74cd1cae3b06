//! A user's name and email address, as one organization knows them.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// Each organization keeps what it could already see: its grants' users, and its history's actors.
const COPY_PROFILES: &str = "
    INSERT INTO orgtree_profiles (organization_id, user_id, name, email)
    SELECT organizations.id, users.id, users.name, users.email
    FROM (
        SELECT organization_id, user_id FROM grants
        UNION SELECT organization_id, actor_id FROM revisions
    ) AS known
    JOIN organizations ON organizations.id = known.organization_id
    JOIN users ON users.id = known.user_id
    WHERE users.name IS NOT NULL OR users.email IS NOT NULL";

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let db = manager.get_connection();
        db.execute_unprepared(&profiles(Dialect::of(manager))).await?;
        db.execute_unprepared(COPY_PROFILES).await.map(drop)
    }
}

fn profiles(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_profiles (
            {user_id} NOT NULL REFERENCES users (id) ON DELETE CASCADE,
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {name},
            {email},
            PRIMARY KEY (user_id, organization_id)
        )",
        user_id = sql.uuid("user_id"),
        organization_id = sql.uuid("organization_id"),
        name = sql.text("name"),
        email = sql.text("email"),
    )
}
