//! One plain `fn` of a `#[tree_object]`, and the code that is made from it.

use heck::ToLowerCamelCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{FnArg, Ident, ImplItemFn, Pat, PatType, ReturnType, Type, Visibility, parse_quote};

pub struct Field {
    method: ImplItemFn,
    /// Its position among the object's plain fields, by which a plan refers to it.
    index: usize,
    /// The name that the method is kept under, since the resolver takes its own.
    definition: Ident,
    has_meter: bool,
    /// The field's arguments in the schema.
    arguments: Vec<(Ident, PatType)>,
    output: Type,
}

impl Field {
    pub fn new(method: ImplItemFn, index: usize) -> syn::Result<Self> {
        let ReturnType::Type(_, output) = method.sig.output.clone() else {
            return Err(syn::Error::new_spanned(&method.sig, "a field must return a value"));
        };
        let mut arguments = Vec::new();
        for input in &method.sig.inputs {
            let FnArg::Typed(argument) = input else { continue };
            let Pat::Ident(name) = &*argument.pat else {
                return Err(syn::Error::new_spanned(argument, "an argument must have a name"));
            };
            arguments.push((name.ident.clone(), argument.clone()));
        }
        let has_meter = arguments.first().is_some_and(|(name, _)| name == "meter");
        arguments.drain(..usize::from(has_meter));
        let definition = format_ident!("{}_value", method.sig.ident);
        Ok(Self { method, index, definition, has_meter, arguments, output: *output })
    }

    /// The method as it was written, without the attributes that only async-graphql knows.
    pub fn definition(&self) -> ImplItemFn {
        let mut method = self.method.clone();
        (method.sig.ident, method.vis) = (self.definition.clone(), Visibility::Inherited);
        method.attrs = vec![parse_quote!(#[inline])];
        for input in &mut method.sig.inputs {
            if let FnArg::Typed(argument) = input {
                argument.attrs.clear();
            }
        }
        method
    }

    pub fn resolver(&self) -> ImplItemFn {
        let Self { method: ImplItemFn { attrs, vis, sig, .. }, output, .. } = self;
        let (name, call) = (&sig.ident, self.call(quote!(meter)));
        let names = self.arguments.iter().map(|(name, _)| name);
        let arguments = self.arguments.iter().map(|(_, argument)| argument);
        let (context, body) = match self.has_meter {
            true => (
                quote!(ctx: &async_graphql::Context<'_>,),
                // The budget may call the method twice.
                quote!(crate::graphql::execution::context::request(ctx).budget.compute(|meter| {
                    #(let #names = Clone::clone(&#names);)*
                    #call
                })),
            ),
            false => (quote!(), call),
        };
        parse_quote! {
            #(#attrs)*
            #vis async fn #name(&self, #context #(#arguments),*) -> #output { #body }
        }
    }

    pub fn compile_arm(&self) -> TokenStream {
        let Self { method, index, output, .. } = self;
        let name = graphql_name(&method.sig.ident);
        quote!(#name => Some((#index, <#output as Direct>::compile)))
    }

    pub fn write_arm(&self) -> TokenStream {
        let (index, call) = (self.index, self.call(quote!(writer.meter)));
        let names = self.arguments.iter().map(|(name, _)| name);
        let parsed = self.arguments.iter().map(|(name, PatType { ty, .. })| {
            let name = graphql_name(name);
            quote!(arguments.parse::<#ty>(#name)?)
        });
        let read_arguments = (!self.arguments.is_empty()).then(|| {
            quote! {
                let (#(#names,)*) = writer.read_arguments(step, |arguments| Some((#(#parsed,)*)))?;
            }
        });
        quote!(#index => {
            #read_arguments
            Direct::write(&#call, &step.inner, writer)
        })
    }

    fn call(&self, meter: TokenStream) -> TokenStream {
        let (definition, meter) = (&self.definition, self.has_meter.then(|| quote!(#meter,)));
        let arguments = self.arguments.iter().map(|(name, _)| name);
        quote!(self.#definition(#meter #(#arguments),*))
    }
}

fn graphql_name(name: &Ident) -> String {
    name.to_string().to_lower_camel_case()
}
