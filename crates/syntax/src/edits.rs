//! Leads from a text in which parts were replaced back to the text as it was written.

use std::ops::Range;

/// Each replacement's range in the new text and in the old one, in order.
#[derive(Debug)]
pub(crate) struct Edits(Vec<(Range<usize>, Range<usize>)>);

impl Edits {
    /// Makes replacements, which must be in order and apart.
    pub fn apply(written: &str, replacements: &[(Range<usize>, String)]) -> (String, Self) {
        let (mut text, mut edits, mut done) = (String::new(), Vec::new(), 0);
        for (old, new) in replacements {
            text += &written[done..old.start];
            edits.push((text.len()..text.len() + new.len(), old.clone()));
            text += new;
            done = old.end;
        }
        (text + &written[done..], Self(edits))
    }

    /// A range that starts or ends within a replacement takes in all that was replaced.
    pub fn written(&self, range: Range<usize>) -> Range<usize> {
        let last_before = |count: usize| count.checked_sub(1).map(|nth| &self.0[nth]);
        let start = match last_before(self.0.partition_point(|it| it.0.start <= range.start)) {
            Some((new, old)) if range.start < new.end => old.start,
            Some((new, old)) => old.end + range.start - new.end,
            None => range.start,
        };
        let end = match last_before(self.0.partition_point(|it| it.0.start < range.end)) {
            Some((new, old)) => old.end + range.end.saturating_sub(new.end),
            None => range.end,
        };
        start..if range.is_empty() { start } else { end }
    }
}

#[cfg(test)]
mod tests {
    use super::Edits;

    #[test]
    fn places_lead_back() {
        let replacements = [(2..6, "long\nname".to_owned()), (9..13, String::new())];
        let (text, edits) = Edits::apply("a ${x}.b ${y}c", &replacements);
        assert_eq!(text, "a long\nname.b c");
        let written = [0..1, 7..11, 2..13, 14..15].map(|it| edits.written(it));
        assert_eq!(written, [0..1, 2..6, 2..8, 13..14]);
    }
}
