//! `tfs_grammar!`: writes the macro's tokens out as text for the one parser, and maps places in it back to tokens.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree, token_stream};
use quote::quote;
use tfs_runtime::internal::quote as quoted;

use crate::codegen::{Data, generate};
use crate::passes::{Outcome, compile_file, compile_text};
use crate::{Options, tuner};

#[derive(Default)]
struct Transcript {
    text: String,
    /// Each token's first byte in the text, and its place in the Rust file.
    places: Vec<(usize, Span)>,
    /// The last token ended a statement.
    line_is_over: bool,
}

impl Transcript {
    fn push(&mut self, text: &str, span: Span) {
        self.places.push((self.text.len(), span));
        self.text.push_str(text);
    }

    fn space(&mut self) {
        self.text.push(if std::mem::take(&mut self.line_is_over) { '\n' } else { ' ' });
    }

    fn write(&mut self, tokens: TokenStream) -> syn::Result<()> {
        // The tokens of each open group, and what closes it.
        let mut open = vec![(tokens.into_iter(), "", Span::call_site())];
        let mut joins = true;
        while let Some((tokens, closer, closer_span)) = open.last_mut() {
            let Some(token) = tokens.next() else {
                let (closer, span) = (*closer, *closer_span);
                self.push(closer, span);
                open.pop();
                joins = false;
                continue;
            };
            if matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '#') && skip_doc_comment(tokens) {
                continue;
            }
            let hugs = match &token {
                TokenTree::Punct(punct) => ",.".contains(punct.as_char()),
                TokenTree::Group(group) => {
                    group.delimiter() == Delimiter::Parenthesis && self.text.ends_with(char::is_alphanumeric)
                }
                _ => false,
            };
            if !std::mem::take(&mut joins) && (!hugs || self.line_is_over) {
                self.space();
            }
            match token {
                TokenTree::Group(group) => {
                    let (opener, closer) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", ""),
                    };
                    self.push(opener, group.span_open());
                    open.push((group.stream().into_iter(), closer, group.span_close()));
                    joins = true;
                }
                TokenTree::Ident(name) => self.push(name.to_string().trim_start_matches("r#"), name.span()),
                TokenTree::Punct(punct) if "%'".contains(punct.as_char()) => {
                    let message =
                        "inside the macro, comments are Rust's and names cannot be quoted; a grammar file allows both";
                    return Err(syn::Error::new(punct.span(), message));
                }
                TokenTree::Punct(punct) => {
                    self.push(&punct.to_string(), punct.span());
                    self.line_is_over = punct.as_char() == '.';
                    joins = punct.spacing() == Spacing::Joint && !self.line_is_over;
                }
                TokenTree::Literal(literal) => match syn::Lit::new(literal.clone()) {
                    syn::Lit::Str(text) => self.push(&quoted(&text.value(), '"'), literal.span()),
                    syn::Lit::Char(name) => self.push(&quoted(&name.value().to_string(), '\''), literal.span()),
                    _ => self.push(&literal.to_string(), literal.span()),
                },
            }
        }
        Ok(())
    }

    /// The token at a position of the text, whose first byte is position 1.
    fn span_at(&self, position: u32) -> Span {
        let before = self.places.partition_point(|&(start, _)| start < position as usize);
        self.places[..before].last().map_or_else(Span::call_site, |&(_, span)| span)
    }
}

/// A doc comment arrives as `#[doc = ...]` or `#![doc = ...]`. Takes the rest of one after its `#`, if that is next.
fn skip_doc_comment(tokens: &mut token_stream::IntoIter) -> bool {
    let mut ahead = tokens.clone();
    let attribute = ahead.find(|token| token.to_string() != "!");
    let is_doc = matches!(attribute, Some(TokenTree::Group(group)) if group.stream().to_string().starts_with("doc"));
    if is_doc {
        *tokens = ahead;
    }
    is_doc
}

/// Expands the macro. Its input is a grammar, or the path of one from the crate's root as a string.
pub fn expand(input: TokenStream) -> TokenStream {
    expand_with(input, std::convert::identity)
}

/// [`expand`] for a crate that depends on `tfs-grammar` alone.
pub fn expand_for_facade(input: TokenStream) -> TokenStream {
    expand_with(input, crate::facade::adapt)
}

/// What is made of the generated items.
type Adapter = fn(TokenStream) -> TokenStream;

fn expand_with(input: TokenStream, adapt: Adapter) -> TokenStream {
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    if let Ok(path) = syn::parse2::<syn::LitStr>(input.clone()) {
        return finish(compile_file(&root.join(path.value()), &Options::default()), &|_| path.span(), adapt);
    }
    let mut transcript = Transcript::default();
    if let Err(error) = transcript.write(input) {
        return error.into_compile_error();
    }
    let outcome = compile_text(&transcript.text, &root.join(Path::new("tfs_grammar!")), &Options::default());
    finish(outcome, &|position| transcript.span_at(position), adapt)
}

fn finish(
    Outcome { compiled, sources, diagnostics }: Outcome,
    span_at: &dyn Fn(u32) -> Span,
    adapt: Adapter,
) -> TokenStream {
    // Naming each file makes Cargo compile the crate again when the file changes.
    let files =
        sources.files().iter().filter(|file| file.on_disk).filter_map(|file| std::path::absolute(&file.path).ok());
    let files = files.map(|path| path.to_string_lossy().into_owned());
    let mut items = quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)*);
    for diagnostic in diagnostics.sorted() {
        let position = diagnostic.problem.span.start;
        let is_in_file = sources.file_at(position).is_some_and(|file| file.on_disk);
        let text = if is_in_file { diagnostic.placed_text(&sources) } else { diagnostic.text(&sources) };
        items.extend(match diagnostic.is_error {
            true => syn::Error::new(span_at(position), text).into_compile_error(),
            // A macro has no stable way to warn, other than to use something deprecated.
            false => quote::quote_spanned! {span_at(position)=>
                const _: () = {
                    #[deprecated(note = #text)]
                    struct GrammarWarning;
                    let _ = GrammarWarning;
                };
            },
        });
    }
    if let Some(mut compiled) = compiled {
        tuner::tune(&mut compiled, &[]);
        items.extend(adapt(generate(&compiled, Data::Inline).items));
    }
    items
}
