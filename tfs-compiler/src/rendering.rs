//! Errors and warnings as text, with the places and the source that they point at.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use tfs_runtime::internal::Span;

use crate::diagnostic::{Diagnostic, Diagnostics, MAX_SHOWN};
use crate::source::Sources;

/// A longer line is not quoted.
const MAX_QUOTED_LINE: usize = 2000;

impl Diagnostic {
    /// The message, the places of the notes, and the help, without quoted source.
    pub fn text(&self, sources: &Sources) -> String {
        let mut text = self.problem.message.clone();
        for (span, note) in &self.notes {
            let is_file = sources.file_at(span.start).is_some_and(|file| file.on_disk);
            if let Some(place) = sources.place(*span).filter(|_| is_file) {
                text += &format!("\nnote: {place}: {note}");
            }
        }
        text + &self.problem.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default()
    }

    /// `file:line:column: ` and [`Diagnostic::text`].
    pub fn placed_text(&self, sources: &Sources) -> String {
        sources.place(self.problem.span).map(|place| place + ": ").unwrap_or_default() + &self.text(sources)
    }

    fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let Some(primary) = snippet(sources, self.problem.span, AnnotationKind::Primary, None) else {
            return format!("{}: {}", if self.is_error { "error" } else { "warning" }, self.placed_text(sources));
        };
        let notes =
            self.notes.iter().filter_map(|(span, note)| snippet(sources, *span, AnnotationKind::Context, Some(note)));
        let help = self.problem.help.iter().map(|help| Level::HELP.message(help));
        let group = Group::with_title(level.primary_title(&self.problem.message)).element(primary).elements(notes);
        renderer.render(&[group.elements(help)])
    }
}

fn snippet<'a>(
    sources: &'a Sources,
    span: Span,
    kind: AnnotationKind,
    label: Option<&'a String>,
) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
    let file = sources.file_at(span.start)?;
    let (line, bytes) = file.line_at(span.start);
    let text = Some(&file.text[bytes.clone()]).filter(|text| text.len() <= MAX_QUOTED_LINE)?;
    let [start, end] = [span.start, span.end].map(|at| ((at - file.base) as usize - bytes.start).min(text.len()));
    text.get(start..end)?;
    let annotation = kind.span(start..end).label(label);
    Some(Snippet::source(text).path(file.path.to_string_lossy()).line_start(line).annotation(annotation))
}

impl Diagnostics {
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        let mut text = String::new();
        for kind in self.sorted().chunk_by(|a, b| a.is_error == b.is_error) {
            for diagnostic in kind.iter().take(MAX_SHOWN) {
                text += &(diagnostic.render(sources, &renderer) + "\n\n");
            }
            if kind.len() > MAX_SHOWN {
                text += &format!("and {} more\n\n", kind.len() - MAX_SHOWN);
            }
        }
        text
    }
}
