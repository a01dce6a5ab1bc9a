//! Numbers as people and spreadsheets write them: `1,000.25`, `1.000,25`, `1 000`, `(5)`, `12 %`.

/// What separates a number's fraction from its whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

/// A number in its plain form, if the text is one with that decimal mark.
pub fn plain(text: &str, decimal: Decimal) -> Option<String> {
    let is_digits = |part: &str| part.bytes().all(|it| it.is_ascii_digit());
    let text = text.trim();
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    let sign = if text.starts_with(['-', '−']) {
        "-"
    } else {
        ""
    };
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let mark = if decimal == Decimal::Point { '.' } else { ',' };
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let whole = match whole.chars().find(|it| !it.is_ascii_digit()) {
        None => whole.to_owned(),
        Some(gap @ ('.' | ',' | ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’' | '_')) => {
            let groups: Vec<_> = whole.split(gap).collect();
            let [first, middle @ .., last] = &groups[..] else {
                return None;
            };
            // India groups by two above the thousands.
            let is_grouped = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle
                    .iter()
                    .all(|it| it.len() == 3 || it.len() == 2 && gap == ',')
                && last.len() == 3;
            is_grouped.then(|| groups.concat())?
        }
        Some(_) => return None,
    };
    let point = if mantissa.contains(mark) { "." } else { "" };
    let number = format!("{sign}{whole}{point}{fraction}{exponent}");
    (is_digits(&whole) && is_digits(fraction) && number.parse::<f64>().is_ok()).then_some(number)
}

/// Whether a text is like `1,000` or `1.000`, which are a thousand or one.
pub fn is_ambiguous(text: &str) -> bool {
    let text = text.trim().trim_start_matches(['-', '−', '+']).as_bytes();
    matches!(text, [b'1'..=b'9', .., b'.' | b',', _, _, _])
        && text.len() <= 7
        && text.iter().filter(|it| !it.is_ascii_digit()).count() == 1
}

/// Whether a reader would take a text for a number. `007` is a code.
pub fn looks_like_number(text: &str) -> bool {
    const AROUND: &[char] = &[
        '$', '€', '£', '¥', '₹', '%', '(', ')', '-', '−', ' ', '\u{a0}',
    ];
    if text.starts_with(char::is_alphabetic) {
        return false;
    }
    let core = text.trim_matches(AROUND);
    let is_code =
        core.len() > 1 && core.starts_with('0') && core.bytes().all(|it| it.is_ascii_digit());
    !is_code
        && plain(core, Decimal::Point)
            .or_else(|| plain(core, Decimal::Comma))
            .is_some()
}

/// Whether a text is digits alone, with or without a sign.
pub fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit())
}

/// Whether a float has lost some of the digits that were written for it.
#[inline]
pub fn loses_digits(text: &str, float: f64) -> bool {
    const ALWAYS_KEPT: usize = 15;
    if text.len() <= ALWAYS_KEPT && float.is_normal() {
        return false;
    }
    let digits = |number: &str| {
        let mantissa = number.split(['e', 'E']).next().unwrap_or(number);
        let digits = mantissa.replace(|c: char| !c.is_ascii_digit(), "");
        digits.trim_matches('0').to_owned()
    };
    let written = digits(text);
    // Programs print a float with as few digits as tell it apart, or with a fixed number.
    let decimals = written
        .len()
        .saturating_sub(1)
        .min(usize::from(u16::MAX) - 1);
    written != digits(&format!("{float:e}")) && written != digits(&format!("{float:.decimals$e}"))
}
