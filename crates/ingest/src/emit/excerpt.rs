//! Fits a span to the words that a reader would underline. The parser keeps the places of names and
//! values, but not of most keywords and brackets.

use dlx_syntax::{Sources, Span};

use crate::script::scanner::is_word_char;

/// How many bytes past a span are looked at.
const REACH: usize = 2000;

pub fn snippet(sources: &Sources, span: Span) -> &str {
    sources
        .text(span.file)
        .get(span.range())
        .unwrap_or_default()
}

/// Where a word stands whole in a text, in any case.
fn occurrences<'a>(text: &'a str, word: &'a str) -> impl DoubleEndedIterator<Item = usize> + 'a {
    text.char_indices().map(|it| it.0).filter(move |&at| {
        let found = text.get(at..at + word.len());
        found.is_some_and(|it| it.eq_ignore_ascii_case(word))
            && !text[..at].ends_with(is_word_char)
            && !text[at + word.len()..].starts_with(is_word_char)
    })
}

/// The last part of a name, if the span has it; or else the span's first line.
pub fn name_within(sources: &Sources, span: Span, name: &str) -> Span {
    let (text, word) = (
        snippet(sources, span),
        name.rsplit('.').next().unwrap_or(name),
    );
    let range = match occurrences(text, word).next() {
        Some(at) if !word.is_empty() => at..at + word.len(),
        _ => 0..text.lines().next().map_or(0, str::len),
    };
    Span::new(span.file, span.start + range.start..span.start + range.end)
}

/// The word after a span, if only blanks lie between.
pub fn next_word(sources: &Sources, span: Span) -> Span {
    let after = sources.text(span.file).get(span.end..).unwrap_or_default();
    let start = span.end + after.len() - after.trim_start().len();
    let end = span.end + after.len() - after.trim_start().trim_start_matches(is_word_char).len();
    if start < end {
        Span::new(span.file, start..end)
    } else {
        span
    }
}

/// The nearest such keyword before a span, if there is one close by.
pub fn word_before(sources: &Sources, span: Span, word: &str) -> Span {
    let text = sources.text(span.file);
    let start = text.floor_char_boundary(span.start.saturating_sub(REACH));
    let found = occurrences(
        snippet(sources, Span::new(span.file, start..span.start)),
        word,
    )
    .next_back();
    found.map_or(span, |at| {
        Span::new(span.file, start + at..start + at + word.len())
    })
}

/// A span without the bracket that it ends in.
pub fn without_opening(sources: &Sources, span: Span) -> Span {
    let kept = snippet(sources, span).trim_end_matches(|c: char| c == '(' || c.is_whitespace());
    Span::new(span.file, span.start..span.start + kept.len())
}

/// A span with the arguments that follow it, and with the brackets that it opens closed.
pub fn whole_call(sources: &Sources, span: Span) -> Span {
    let text = sources
        .text(span.file)
        .get(span.start..)
        .unwrap_or_default();
    let (length, mut depth, mut is_quoted) = (span.range().len(), 0_usize, false);
    for (at, c) in text.char_indices().take_while(|it| it.0 < length + REACH) {
        match c {
            _ if at >= length && depth == 0 && (c != '(' || at > length) => {
                return Span::new(span.file, span.start..span.start + at);
            }
            '\'' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    span
}
