//! A database's text. The server converts most encodings itself, but it refuses bytes that have no
//! meaning in a Windows code page, and those of SQL_ASCII that are not UTF-8.

use encoding_rs::{Encoding, WINDOWS_1252};

#[derive(Clone, Copy)]
pub enum Decoder {
    Server,
    CodePage(&'static Encoding),
    /// UTF-8, and Windows-1252 where it is not.
    Mixed,
}

impl Decoder {
    pub fn new(server_encoding: &str) -> Self {
        let label = server_encoding.replace("WIN", "windows-");
        match Encoding::for_label(label.as_bytes()) {
            _ if server_encoding == "SQL_ASCII" => Self::Mixed,
            Some(page) if server_encoding.starts_with("WIN") => Self::CodePage(page),
            _ => Self::Server,
        }
    }

    /// The expression that gives a text in the form that [`Self::decode`] takes.
    pub fn encoded(self, text: &str) -> String {
        match self {
            Self::Server => text.to_owned(),
            _ => format!("encode(convert_to({text}, 'SQL_ASCII'), 'hex')"),
        }
    }

    pub fn decode(self, field: String) -> String {
        let bytes = || {
            let byte = |at| u8::from_str_radix(field.get(at..at + 2)?, 16).ok();
            Vec::from_iter((0..field.len()).step_by(2).filter_map(byte))
        };
        let read = |page: &'static Encoding, bytes: &[u8]| {
            page.decode_without_bom_handling(bytes).0.into_owned()
        };
        match self {
            Self::Server => field,
            Self::CodePage(page) => read(page, &bytes()),
            Self::Mixed => {
                let piece = |chunk: std::str::Utf8Chunk<'_>| {
                    chunk.valid().to_owned() + &read(WINDOWS_1252, chunk.invalid())
                };
                bytes().utf8_chunks().map(piece).collect()
            }
        }
    }
}
