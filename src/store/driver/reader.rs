//! What the pool and a transaction have in common.

use sea_orm::{ConnectionTrait, DbErr, QueryResult, Statement};

/// What a [`Db`](crate::store::Db) can read with.
pub trait Reader: ConnectionTrait {
    /// Converts each row as it arrives. Use it for a result that grows with the tenant: the driver's
    /// rows take several times the memory of their values.
    fn query_as<T: Send>(
        &self,
        statement: Statement,
        convert: fn(QueryResult) -> T,
    ) -> impl Future<Output = Result<Vec<T>, DbErr>> + Send;
}
