//! Compiles flattened selections to the steps that write them.

use async_graphql::{
    Name,
    parser::types::{Selection, SelectionSet},
};
use async_graphql_value::Value;

/// The fields to write for one object, in order.
#[derive(Default)]
pub struct Plan(pub Vec<Step>);

pub struct Step {
    pub(super) prefix: Prefix,
    /// Which field of its type it is. `None` for `__typename`.
    pub field: Option<usize>,
    /// Each is a constant, or one variable as a whole.
    pub(super) arguments: Vec<(Name, Value)>,
    /// Where a writer keeps the arguments once it has parsed them.
    pub(super) argument_slot: usize,
    pub inner: Plan,
}

/// The JSON before a field's value: `{"id":` for an object's first, and then such as `,"name":`.
pub(super) enum Prefix {
    /// Padded to a fixed size, which is copied without a call to `memcpy`.
    Short {
        padded: [u8; 32],
        length: u8,
    },
    Long(Box<str>),
}

impl Prefix {
    fn new(text: String) -> Self {
        let mut padded = [0; 32];
        let Some(start) = padded.get_mut(..text.len()) else { return Self::Long(text.into()) };
        start.copy_from_slice(text.as_bytes());
        Self::Short { padded, length: text.len() as u8 }
    }

    #[inline]
    pub fn write(&self, json: &mut Vec<u8>) {
        match self {
            Self::Short { padded, length } => {
                let end = json.len() + usize::from(*length);
                json.extend_from_slice(padded);
                json.truncate(end);
            }
            Self::Long(text) => json.extend_from_slice(text.as_bytes()),
        }
    }
}

/// Compiles the selections of one type.
pub type Compile = fn(&mut Compiler, &SelectionSet) -> Option<Plan>;

#[derive(Default)]
pub struct Compiler {
    last_argument_slot: usize,
}

impl Compiler {
    /// `find_field` gives a field's index, and how to compile the field's own selections.
    pub fn compile_object(
        &mut self,
        selections: &SelectionSet,
        find_field: impl Fn(&str) -> Option<(usize, Compile)>,
    ) -> Option<Plan> {
        let mut steps = Vec::with_capacity(selections.items.len());
        for selection in &selections.items {
            let Selection::Field(field) = &selection.node else { return None };
            let field = &field.node;
            let (index, inner) = match field.name.node.as_str() {
                "__typename" => (None, Plan::default()),
                name => {
                    let (index, compile) = find_field(name)?;
                    (Some(index), compile(self, &field.selection_set.node)?)
                }
            };
            let arguments = field.arguments.iter();
            let separator = if steps.is_empty() { "{" } else { "," };
            self.last_argument_slot += usize::from(!field.arguments.is_empty());
            steps.push(Step {
                // A GraphQL name needs no escapes.
                prefix: Prefix::new(format!("{separator}\"{}\":", field.response_key().node)),
                field: index,
                arguments: arguments.map(|(name, v)| (name.node.clone(), v.node.clone())).collect(),
                argument_slot: self.last_argument_slot,
                inner,
            });
        }
        Some(Plan(steps))
    }
}
