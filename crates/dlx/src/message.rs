//! One warning or error about the inputs.

use std::fmt::{self, Debug, Display, Formatter};
use std::sync::Arc;

use dlx_syntax::{Diagnostic, Severity, Sources};

use crate::place::Place;

/// A warning or an error. `Display` gives it as the command line does, with its places underlined.
#[derive(Clone)]
pub struct Message {
    pub(crate) diagnostic: Diagnostic,
    pub(crate) sources: Arc<Sources>,
}

/// A place that a [`Message`] points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Where.
    pub place: Place,
    /// What the message says of it, which may be nothing.
    pub text: String,
}

impl Message {
    /// An error of the caller's own, to be shown like the others.
    pub fn error(text: impl Into<String>) -> Self {
        Self::unplaced(Diagnostic::error(text))
    }

    /// A warning of the caller's own.
    pub fn warning(text: impl Into<String>) -> Self {
        Self::unplaced(Diagnostic::warning(text))
    }

    /// The same message, saying what to do.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.diagnostic.help = Some(help.into());
        self
    }

    /// Whether the input was rejected for it.
    pub fn is_error(&self) -> bool {
        self.diagnostic.is_error()
    }

    /// What is wrong, in one line.
    pub fn text(&self) -> &str {
        &self.diagnostic.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.diagnostic.help.as_deref()
    }

    /// The places involved. The first is the cause.
    pub fn labels(&self) -> Vec<Label> {
        let label = |it: &dlx_syntax::Label| Label {
            place: Place::range_of(&self.sources, it.span),
            text: it.text.clone(),
        };
        self.diagnostic.labels.iter().map(label).collect()
    }

    /// What `Display` gives, with or without ANSI colours. It holds no other control sequence.
    pub fn render(&self, colour: bool) -> String {
        self.diagnostic.render(&self.sources, colour)
    }

    pub(crate) fn is_limit(&self) -> bool {
        self.diagnostic.severity == Severity::Limit
    }

    pub(crate) fn unplaced(diagnostic: Diagnostic) -> Self {
        Self::new(&Arc::default(), diagnostic)
    }

    pub(crate) fn new(sources: &Arc<Sources>, diagnostic: Diagnostic) -> Self {
        #[cfg(feature = "sql")]
        let diagnostic = without_passwords(sources, diagnostic);
        Self {
            diagnostic,
            sources: sources.clone(),
        }
    }

    pub(crate) fn all(sources: &Arc<Sources>, diagnostics: Vec<Diagnostic>) -> Vec<Self> {
        let message = |it| Self::new(sources, it);
        diagnostics.into_iter().map(message).collect()
    }
}

/// What messages call a goal, and a text that was typed.
pub(crate) const GOAL: &str = "<query>";
pub(crate) const TYPED: &str = "<input>";

/// An error, without any excerpt that would show the password of a URL that is in the wrong place.
#[cfg(feature = "sql")]
fn without_passwords(sources: &Sources, mut diagnostic: Diagnostic) -> Diagnostic {
    use dlx_live::{hide_passwords, is_url};
    let (labels, is_error) = (diagnostic.labels.len(), diagnostic.is_error());
    diagnostic.labels.retain(|label| {
        let text = sources.text(label.span.file);
        let is_typed = [TYPED, GOAL].contains(&sources.name(label.span.file));
        !(is_error && is_typed && is_url(text) && hide_passwords(text) != **text)
    });
    if diagnostic.labels.len() == labels {
        return diagnostic;
    }
    diagnostic.message = hide_passwords(&diagnostic.message);
    diagnostic.help(
        "the text is not shown, as it may hold a password; a URL is an INPUT, or follows :load",
    )
}

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl Debug for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("is_error", &self.is_error())
            .field("text", &self.text())
            .field("labels", &self.labels())
            .field("help", &self.help())
            .finish()
    }
}
