//! How a plan writes Rust's own types.

use async_graphql::parser::types::SelectionSet;

use super::{Compiler, Direct, Plan, Stopped, Writer, Written};
use crate::{
    graphql::execution::response::{write_json, write_text},
    service::Result,
};

impl Direct for &str {
    #[inline]
    fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
        write_text(writer.json(), self);
        Ok(())
    }
}

impl Direct for String {
    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        self.as_str().write(plan, writer)
    }
}

impl Direct for bool {
    fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
        write_json(writer.json(), self);
        Ok(())
    }
}

macro_rules! direct_as_integer {
    ($($name:ty),*) => {$(
        impl Direct for $name {
            #[inline]
            fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
                match *self {
                    // Every depth, and most counts.
                    digit @ 0..10 => writer.json().push(b'0' + digit as u8),
                    _ => write_json(writer.json(), self),
                }
                Ok(())
            }
        }
    )*};
}

direct_as_integer!(i32, usize);

impl<T: Direct> Direct for &T {
    fn compile(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
        T::compile(compiler, selections)
    }

    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        T::write(self, plan, writer)
    }
}

impl<T: Direct> Direct for Option<T> {
    fn compile(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
        T::compile(compiler, selections)
    }

    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        let Some(value) = self else {
            writer.json().extend_from_slice(b"null");
            return Ok(());
        };
        value.write(plan, writer)
    }
}

impl<T: Direct> Direct for Result<T> {
    fn compile(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
        T::compile(compiler, selections)
    }

    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        self.as_ref().map_err(|_| Stopped)?.write(plan, writer)
    }
}
