//! The text of the built-in prelude.

use crate::error::Error;
use crate::message::Message;

/// All its files as one program, which can take its place.
pub fn text() -> String {
    dlx_prelude::whole_text()
}

/// One of its files, such as `sql/nulls.dl`.
pub fn file(name: &str) -> Result<&'static str, Error> {
    dlx_prelude::text(name).ok_or_else(|| {
        let names = Vec::from_iter(dlx_prelude::names()).join(", ");
        let error = Message::error(format!("the prelude has no file {name}"));
        error.with_help(format!("it has {names}")).into()
    })
}
