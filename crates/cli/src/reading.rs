//! The flags that settle what a file leaves in doubt.

use clap::Args;
use dlx_ingest::Dialect;
use encoding_rs::Encoding;

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading files")]
pub struct TextOptions {
    /// The SQL dialect, if it should not be detected
    #[arg(long, value_parser = dialect)]
    pub dialect: Option<Dialect>,
    /// The encoding of files that are not Unicode, such as shift_jis; by default windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Args, Clone)]
pub struct Reading {
    #[command(flatten)]
    pub text: TextOptions,
    /// The first row of each table names its columns
    #[arg(long, conflicts_with = "no_header")]
    pub header: bool,
    /// The first row of each table is a fact
    #[arg(long)]
    pub no_header: bool,
    /// What separates a table's fields: one character, or `tab`
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    pub delimiter: Option<u8>,
    /// Leave out this many lines at the top of each table
    #[arg(long, value_name = "N")]
    pub skip_rows: Option<usize>,
    /// Take the blanks off both ends of a table's fields
    #[arg(long)]
    pub trim: bool,
}

fn dialect(name: &str) -> Result<Dialect, String> {
    Dialect::named(name).ok_or_else(|| {
        let names: Vec<_> = Dialect::ALL.iter().map(|it| it.name()).collect();
        format!("the dialects that dlx reads are {}", names.join(", "))
    })
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("name one such as windows-1251, latin2, shift_jis or gbk")
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [byte] if !b"\"\r\n".contains(byte) => Ok(*byte),
        _ => Err("give one ASCII character other than a quote, or `tab`"),
    }
}

impl TextOptions {
    pub fn of_project(&self) -> dlx_project::TextOptions {
        dlx_project::TextOptions {
            dialect: self.dialect,
            encoding: self.encoding,
            observer: Some(std::sync::Arc::new(crate::limits::guard::reading)),
        }
    }
}

impl Reading {
    pub fn of_project(&self) -> dlx_project::Reading {
        dlx_project::Reading {
            text: self.text.of_project(),
            header: self.header,
            no_header: self.no_header,
            delimiter: self.delimiter,
            skip_rows: self.skip_rows,
            trim: self.trim,
        }
    }
}
