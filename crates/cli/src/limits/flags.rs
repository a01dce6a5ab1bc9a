//! The limits on a run, as flags.

use std::time::Duration;

use clap::{Args, value_parser};
use dlx::Options;

use super::guard::Bounds;

const ENGINE: dlx::Limits = dlx::Limits::DEFAULT;

#[derive(Args)]
#[command(next_help_heading = "Limits (past one, the exit code is 3)")]
pub struct Limits {
    /// The most memory to use, as in 500M or 8G; by default 80% of the machine's
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<u64>,
    /// The longest that a run, or one input of the REPL, may take, as in 90, 5m or 2h; 0 for no limit
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "24h")]
    timeout: Duration,
    /// The most rounds of a recursion that computes new values
    #[arg(long, value_name = "N", default_value_t = ENGINE.rounds)]
    max_rounds: u64,
    /// How deeply a term or a value may nest
    #[arg(long, value_name = "N", default_value_t = ENGINE.depth, value_parser = value_parser!(u32).range(16..=1_000_000))]
    max_depth: u32,
    /// The most items or bytes of one value
    #[arg(long, value_name = "N", default_value_t = ENGINE.value_size)]
    max_value_size: u32,
    /// How deeply a SQL statement may nest; a deeper one is `unparsed`
    #[arg(long, value_name = "N", default_value_t = Options::default().max_sql_depth, value_parser = value_parser!(u32).range(16..=100_000))]
    max_sql_depth: u32,
    /// How deeply `.include`s may nest
    #[arg(long, value_name = "N", default_value_t = Options::default().max_includes, value_parser = value_parser!(u32).range(..=100_000))]
    max_includes: u32,
}

impl Limits {
    pub fn apply(&self, options: &mut Options) {
        options.limits = dlx::Limits {
            depth: self.max_depth,
            value_size: self.max_value_size,
            rounds: self.max_rounds,
        };
        (options.max_sql_depth, options.max_includes) = (self.max_sql_depth, self.max_includes);
    }

    pub fn bounds(&self) -> Bounds {
        Bounds {
            memory: self.max_memory,
            time: self.timeout,
        }
    }
}

/// A number, and perhaps a unit that multiplies it.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    let factor = units
        .iter()
        .find(|it| it.0.split(' ').any(|name| name.eq_ignore_ascii_case(unit)))?
        .1;
    digits
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number * factor)
}

fn bytes(text: &str) -> Result<u64, String> {
    let units = [
        ("K KB KiB", 1),
        ("M MB MiB", 2),
        ("G GB GiB", 3),
        ("T TB TiB", 4),
    ];
    let size = quantity(
        text,
        &units.map(|(names, power)| (names, 1024_f64.powi(power))),
    );
    size.filter(|&it| it >= 1.0)
        .map(|it| it as u64)
        .ok_or("write a size with its unit, as in 500M or 8G".to_owned())
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = quantity(
        text,
        &[
            ("", 1.0),
            ("ms", 0.001),
            ("s", 1.0),
            ("m min", 60.0),
            ("h", 3600.0),
        ],
    );
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("write a time as in 90, 5m or 2h".to_owned())
}
