//! The attribute that defines a field of the tree once, for its resolver and for the direct path.
//!
//! What it expands to names the server's private items, so this crate has no interface for other
//! programs.
#![doc(hidden)]

mod field;

use proc_macro::TokenStream;
use quote::quote;
use syn::{ImplItem, ItemImpl, parse_macro_input};

use self::field::Field;

/// Like async-graphql's `#[Object]`, but a field may also be a plain `fn`.
///
/// A plain `fn` becomes both a resolver and a step of a plan in `graphql::direct`. Its value must
/// depend only on its arguments, one revision of a tree and the caller's rights, since the response
/// cache keeps it. If its work grows with the tree, it takes `meter: &Meter` first and returns a
/// `Result`.
///
/// An `async fn` is an ordinary resolver, and what selects it is run by async-graphql.
#[proc_macro_attribute]
pub fn tree_object(_: TokenStream, item: TokenStream) -> TokenStream {
    let object = parse_macro_input!(item as ItemImpl);
    expand(object).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(mut object: ItemImpl) -> syn::Result<proc_macro2::TokenStream> {
    let mut fields = Vec::new();
    for item in &mut object.items {
        if let ImplItem::Fn(method) = item
            && method.sig.asyncness.is_none()
        {
            let field = Field::new(method.clone(), fields.len())?;
            *method = field.resolver();
            fields.push(field);
        }
    }
    let (generics, name) = (&object.generics, &object.self_ty);
    let definitions = fields.iter().map(Field::definition);
    let compile_arms = fields.iter().map(Field::compile_arm);
    let write_arms = fields.iter().map(Field::write_arm);
    Ok(quote! {
        #[async_graphql::Object]
        #object

        const _: () = {
            use crate::graphql::direct::{Compiler, Direct, Plan, Stopped, Writer, Written};

            impl #generics #name {
                #(#definitions)*
            }

            impl #generics Direct for #name {
                fn compile(
                    compiler: &mut Compiler,
                    selections: &async_graphql::parser::types::SelectionSet,
                ) -> Option<Plan> {
                    compiler.compile_object(selections, |name| match name {
                        #(#compile_arms,)*
                        _ => None,
                    })
                }

                fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
                    writer.write_object::<Self>(plan, |index, step, writer| match index {
                        #(#write_arms,)*
                        _ => Err(Stopped),
                    })
                }
            }
        };
    })
}
