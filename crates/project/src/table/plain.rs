//! Tab-separated text with no quotes and no declared types, which is how large inputs come.

use dlx_syntax::Scalar;
use dlx_syntax::table::value;

use super::survey::Survey;

/// Reads about twice as fast as [`super::records::Records`].
pub struct Lines<'a, 's> {
    pub text: &'a str,
    pub at: usize,
    pub keeps_empty_rows: bool,
    pub survey: &'s mut Survey,
}

impl<'a> Lines<'a, '_> {
    /// Reads the next line that is not blank, and gives its offset.
    #[inline]
    pub fn next_row(&mut self, row: &mut Vec<Scalar<'a>>) -> Option<usize> {
        while self.at < self.text.len() {
            let start = self.at;
            row.clear();
            while self.field(start, row) == Some(b'\t') {}
            if !row
                .iter()
                .all(|it| matches!(it, Scalar::Symbol(text) if text.trim().is_empty()))
                || self.keeps_empty_rows && row.len() > 1
            {
                return Some(start);
            }
        }
        None
    }

    /// Reads a field, and gives the byte that ends it. A short number is worked out on the way.
    #[inline]
    fn field(&mut self, start: usize, row: &mut Vec<Scalar<'a>>) -> Option<u8> {
        let rest = &self.text.as_bytes()[self.at..];
        let (mut len, mut number) = (0, 0_i64);
        while let Some(digit @ b'0'..=b'9') = rest.get(len) {
            number = number
                .wrapping_mul(10)
                .wrapping_add(i64::from(digit - b'0'));
            len += 1;
        }
        let digits = len;
        len += rest[len..]
            .iter()
            .take_while(|byte| !matches!(byte, b'\t' | b'\n' | b'\r'))
            .count();
        let is_short_number = digits == len && (1..19).contains(&len) && rest[0] != b'0';
        let field = &self.text[self.at..self.at + len];
        let value = match is_short_number {
            true => Scalar::Int(number),
            false => value(field),
        };
        self.survey.note(start, row.len(), field, value);
        row.push(value);
        self.at = self.text.len().min(self.at + len + 1);
        rest.get(len).copied()
    }
}
