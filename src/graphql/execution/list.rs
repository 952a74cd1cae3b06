//! The schema's lists. Each item is counted against the request's budget as it is finished.
//!
//! Items are resolved one after the other, because nearly all are in memory and concurrency would
//! only add overhead. Each is written as JSON right away, which takes a tenth of the memory of a
//! `Value`.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value, parser::types::Field,
    registry::Registry,
};

use super::{
    context::request,
    response::{error_at_field, write_value},
};

/// A list that passes a limit fails, and so makes its parent null. With `EMPTY_ON_ERROR` it becomes
/// empty instead, and the error is added to the response.
pub struct List<T, const EMPTY_ON_ERROR: bool = false>(pub Vec<T>);

/// A list in a mutation's payload, which must still say whether the change was applied.
pub type PayloadList<T> = List<T, true>;

impl<T, const EMPTY_ON_ERROR: bool> FromIterator<T> for List<T, EMPTY_ON_ERROR> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: OutputType, const EMPTY_ON_ERROR: bool> OutputType for List<T, EMPTY_ON_ERROR> {
    fn type_name() -> Cow<'static, str> {
        Vec::<T>::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Vec::<T>::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        match resolve_items(&self.0, ctx, field).await {
            Err(error) if EMPTY_ON_ERROR => {
                ctx.add_error(error);
                Ok(Value::List(Vec::new()))
            }
            result => result,
        }
    }
}

pub async fn resolve_items<T: OutputType>(
    items: &[T],
    ctx: &ContextSelectionSet<'_>,
    field: &Positioned<Field>,
) -> ServerResult<Value> {
    let budget = &request(ctx).budget;
    let at_list = |error| error_at_field(error, ctx, field);
    let brackets_and_commas = items.len().max(1) + 1;
    budget.spend(items.len()).and(budget.add(0, brackets_and_commas)).map_err(at_list)?;
    let mut json = b"[".to_vec();
    for (index, item) in items.iter().enumerate() {
        let value = item.resolve(&ctx.with_index(index), field).await?;
        budget.count(&value).map_err(at_list)?;
        if index > 0 {
            json.push(b',');
        }
        write_value(&mut json, &value);
        tokio::task::coop::consume_budget().await;
    }
    json.push(b']');
    Ok(Value::Binary(json.into()))
}
