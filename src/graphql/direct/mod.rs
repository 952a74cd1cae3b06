//! The direct path: it runs a query on the trees in memory, and writes the JSON as it goes.
//!
//! A selection is compiled to a [`Plan`] once. That fails if it has a field which only a resolver can
//! answer, and async-graphql then runs it. So does a plan that meets an error, since this path makes
//! no error messages. The fields themselves are in `schema/tree`, under `#[tree_object]`.

mod list;
mod plan;
mod values;
mod writer;

use async_graphql::parser::types::SelectionSet;

pub use self::{
    list::{ListPlans, TreeList},
    plan::{Compile, Compiler, Plan},
    writer::{Arguments, Stopped, Writer, Written},
};

/// A type of the schema that a plan can write. It must give the same JSON as its resolvers.
pub trait Direct {
    /// `None` if something that is selected takes a resolver. A scalar has nothing to select.
    fn compile(_: &mut Compiler, _: &SelectionSet) -> Option<Plan> {
        Some(Plan::default())
    }

    /// `plan` must have been compiled for this type.
    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written;
}
