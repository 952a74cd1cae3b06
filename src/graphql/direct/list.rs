//! Lists that take the direct path even inside an operation that async-graphql runs, such as a
//! mutation's preview or a query with `asOf`.

use std::{
    borrow::Cow,
    collections::HashMap,
    ptr,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
    parser::types::{Field, SelectionSet},
    registry::Registry,
};

use super::{Compiler, Direct, Plan, Writer, Written};
use crate::{
    graphql::{
        execution::{
            budget::Budget, context::request, list::resolve_items, response::error_at_field,
        },
        request::Variables,
    },
    service::Result,
};

pub struct TreeList<T>(pub Vec<T>);

impl<T> FromIterator<T> for TreeList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: Direct> Direct for TreeList<T> {
    fn compile(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
        T::compile(compiler, selections)
    }

    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        writer.write_list(&self.0, plan)
    }
}

impl<T: Direct + OutputType> OutputType for TreeList<T> {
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
        if let Some(plans) = ctx.data_opt::<ListPlans>().filter(|_| !self.0.is_empty()) {
            let written = plans.write(self, &field.node.selection_set.node, &request(ctx).budget);
            if let Some(json) = written.map_err(|error| error_at_field(error, ctx, field))? {
                return Ok(Value::Binary(json.into()));
            }
        }
        resolve_items(&self.0, ctx, field).await
    }
}

/// The plans of one request's lists. A request without them uses only resolvers.
#[derive(Default)]
pub struct ListPlans {
    /// By the address of the selections, which stay in place while the request runs.
    compiled: Mutex<HashMap<usize, Option<Arc<Plan>>>>,
    /// After an error the request stays with the resolvers, or each enclosing list would repeat the
    /// work that led to it.
    has_met_error: AtomicBool,
}

impl ListPlans {
    /// `None` if the resolvers must write the list.
    fn write<T: Direct>(
        &self,
        list: &TreeList<T>,
        selections: &SelectionSet,
        budget: &Budget,
    ) -> Result<Option<Vec<u8>>> {
        let plan = self.compile::<T>(selections).filter(|_| !self.has_met_error.load(Relaxed));
        let Some(plan) = plan else { return Ok(None) };
        // The variables are filled in before async-graphql gets an operation.
        let variables = Variables::new();
        let json = budget.try_compute(|meter| {
            Writer::run(Vec::new(), meter, &variables, |writer| list.write(&plan, writer))
        })?;
        self.has_met_error.fetch_or(json.is_none(), Relaxed);
        Ok(json)
    }

    fn compile<T: Direct>(&self, selections: &SelectionSet) -> Option<Arc<Plan>> {
        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let compile = || T::compile(&mut Compiler::default(), selections).map(Arc::new);
        compiled.entry(ptr::from_ref(selections).addr()).or_insert_with(compile).clone()
    }
}
