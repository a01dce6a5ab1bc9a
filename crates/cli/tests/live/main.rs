//! Databases as inputs. The tests that need a server run under `.ci/with-servers`.
#![cfg(unix)]

mod catalogs;
mod differential;
mod errors;
mod evaluation;
mod hosts;
mod logins;
mod passwords;
mod places;
mod privileges;
mod reruns;
mod servers;
mod sqlite;
mod support;
mod tls;
