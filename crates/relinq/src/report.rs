//! Showing diagnostics to people.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use relinq_base::{Diagnostic, Location, printable};

/// Errors or warnings as a compiler prints them, each with its source line. Control characters in
/// the text that they quote are escaped.
///
/// ```
/// let query = relinq::Model::sample().compile("7 / 2 * 1.5")?;
/// eprintln!("{}", relinq::Report::new(query.warnings()));
/// # Ok::<(), relinq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report<'a>(Vec<&'a Diagnostic>);

impl<'a> Report<'a> {
    /// A report of `diagnostics`, in their order.
    pub fn new(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Self {
        Self(diagnostics.into_iter().collect())
    }

    /// What `Display` shows, with a terminal's colours.
    pub fn colored(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let rendered: Vec<_> =
            self.0.iter().map(|diagnostic| renderer.render(&[group(diagnostic)])).collect();
        rendered.join("\n\n")
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

fn group(diagnostic: &Diagnostic) -> Group<'_> {
    let level = if diagnostic.is_warning() { Level::WARNING } else { Level::ERROR };
    let title = level.primary_title(printable(diagnostic.message())).id(diagnostic.code().name());
    let mut group = Group::with_title(title);
    if let Some(location) = diagnostic.location() {
        group = with_excerpt(group, location);
    }
    let notes = diagnostic.notes().iter().map(|note| Level::NOTE.message(printable(note)));
    group.elements(notes.chain(diagnostic.help().map(|help| Level::HELP.message(printable(help)))))
}

fn with_excerpt<'a>(group: Group<'a>, location: &'a Location) -> Group<'a> {
    let Location { file, line, column, excerpt, marked, .. } = location;
    let [before, inside, after] =
        [&excerpt[..marked.start], &excerpt[marked.clone()], &excerpt[marked.end..]].map(printable);
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + inside.len());
    let source = format!("{before}{inside}{after}");
    let snippet = Snippet::source(source).line_start(*line).fold(false).annotation(mark);
    // The renderer counts columns within the excerpt, which is wrong if that is clipped or escaped.
    if before.chars().count() + 1 == *column {
        group.element(snippet.path(printable(file)))
    } else {
        let origin = Origin::path(printable(file)).line(*line).char_column(*column);
        group.element(origin).element(snippet)
    }
}
