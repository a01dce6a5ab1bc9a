//! Text that is not Unicode is read as Windows-1252. This notices when it seems to be something else.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use dlx_syntax::{Diagnostic, Sources, Span};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::names::shown;

/// The detector sees no more lines than this.
const SAMPLE_LINES: usize = 2000;

/// A warning about the first line that is likely misread, among those that `matter`.
pub fn doubt(
    sources: &mut Sources,
    path: &Path,
    bytes: &[u8],
    matter: impl Fn(&[u8]) -> bool,
) -> Option<Diagnostic> {
    let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = bytes.split(|&byte| byte == end).zip(1..);
    let legacy = lines.filter(|it| str::from_utf8(it.0).is_err() && matter(it.0));
    let sample: Vec<_> = legacy.take(SAMPLE_LINES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for (line, _) in &sample {
        // A script may be UTF-8 in places.
        let is_utf8 = |word: &[u8]| !word.is_ascii() && str::from_utf8(word).is_ok();
        for word in line
            .split_inclusive(|&it| it < b'0')
            .filter(|it| !is_utf8(it))
        {
            detector.feed(word, false);
        }
        detector.feed(b"\n", false);
    }
    let likely = detector.guess(None, Utf8Detection::Deny);
    let decoded = |encoding: &'static Encoding, word| encoding.decode_without_bom_handling(word).0;
    // Control bytes, blanks, quotes and separators are no part of a character in any code page.
    let words = |line| <[u8]>::split(line, |&it| it < b'0' || it == b';');
    let (word, line, number) = sample.iter().find_map(|&(line, number)| {
        let is_misread = |&word: &_| {
            let read = decoded(WINDOWS_1252, word);
            str::from_utf8(word).is_err() && (read != decoded(likely, word) || is_nonsense(&read))
        };
        Some((words(line).find(is_misread)?, line, number))
    })?;
    let (read, other) = (decoded(WINDOWS_1252, word), decoded(likely, word));
    let text = decoded(WINDOWS_1252, line)
        .trim_end_matches('\r')
        .to_owned();
    let start = text.find(&*read)?;
    let place = Span::new(
        sources.add_excerpt(shown(path), text, number),
        start..start + read.len(),
    );
    let label = match read == other {
        true => "in Windows-1252".to_owned(),
        false => format!("in {} this is `{other}`", likely.name()),
    };
    let message = format!(
        "{} is read as Windows-1252, but `{read}` makes little sense",
        shown(path)
    );
    let help =
        "save it as UTF-8, or name its encoding with --encoding, even if that is windows-1252";
    Some(Diagnostic::warning(message).at(place, label).help(help))
}

/// A text too short for the detector gives itself away by what no Western word has: a run of
/// accented letters and signs, a byte without a character, or a sign between two letters.
fn is_nonsense(word: &str) -> bool {
    let letters: Vec<_> = word.chars().collect();
    let is_sign = |c: char| {
        matches!(c, '‚' | '„' | '†' | '‡' | 'ˆ' | '‰' | '¡'..='©' | '¯'..='³' | '¸'..='¿')
            && c != 'º'
            && c != '°'
    };
    letters.iter().any(|it| ('\u{80}'..'\u{a0}').contains(it))
        || letters.windows(3).any(|it| {
            it.iter().all(|c| !c.is_ascii() && *c != '\u{a0}')
                || it[0].is_alphabetic() && is_sign(it[1]) && it[2].is_alphabetic()
        })
}
