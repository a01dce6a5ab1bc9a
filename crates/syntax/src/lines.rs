//! Finds lines in a text, with an index that stays small however many there are.

const BLOCK: usize = 1024;

/// How many line feeds and characters lie before each block of a text.
#[derive(Debug)]
pub struct LineIndex {
    line_feeds: Vec<usize>,
    characters: Vec<usize>,
}

fn line_feeds(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

fn totals(text: &str, count: fn(&[u8]) -> usize) -> Vec<usize> {
    let mut before = vec![0];
    for block in text.as_bytes().chunks(BLOCK) {
        before.push(before[before.len() - 1] + count(block));
    }
    before
}

fn total_at(totals: &[usize], count: fn(&[u8]) -> usize, text: &str, offset: usize) -> usize {
    let offset = offset.min(text.len());
    totals[offset / BLOCK] + count(&text.as_bytes()[offset / BLOCK * BLOCK..offset])
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        Self {
            line_feeds: totals(text, line_feeds),
            characters: totals(text, characters),
        }
    }

    /// How many lines end before an offset.
    pub fn line_at(&self, text: &str, offset: usize) -> usize {
        total_at(&self.line_feeds, line_feeds, text, offset)
    }

    /// How many characters stand before an offset on its line.
    pub fn column_at(&self, text: &str, offset: usize) -> usize {
        let before = |offset| total_at(&self.characters, characters, text, offset);
        before(offset) - before(self.start_of(text, self.line_at(text, offset)))
    }

    /// Where a line starts, or the end of the text if there is no such line.
    pub fn start_of(&self, text: &str, line: usize) -> usize {
        let Some(block) = self
            .line_feeds
            .partition_point(|&before| before < line)
            .checked_sub(1)
        else {
            return 0;
        };
        let ends = (block * BLOCK..text.len()).filter(|&at| text.as_bytes()[at] == b'\n');
        ends.map(|at| at + 1)
            .nth(line - self.line_feeds[block] - 1)
            .unwrap_or(text.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_found_across_blocks() {
        let lines: Vec<_> = (0..200)
            .map(|nth| "é".repeat(nth * nth % 2500) + "\n")
            .collect();
        let text = lines.concat();
        let (index, mut start) = (LineIndex::new(&text), 0);
        for (nth, line) in lines.iter().enumerate() {
            assert_eq!(index.start_of(&text, nth), start);
            start += line.len();
            assert_eq!(index.line_at(&text, start - 1), nth);
            assert_eq!(index.column_at(&text, start - 1), line.chars().count() - 1);
        }
        assert_eq!(index.start_of(&text, 500), text.len());
    }
}
