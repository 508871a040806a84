//! Reads the settings that take the input to its tokens.

use tfs_parser::internal::TokenTables;
use tfs_runtime::internal::{Form, Problem};

use super::config::Config;
use super::scanner::Scanner;
use crate::definitions::STRING;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> TokenTables {
    TokenTables { repp: super::repp::read(config, sources, diagnostics) }
}

/// Reads a regular expression between `^` and `$`, if one comes next.
pub fn pattern(scanner: &mut Scanner) -> Result<Option<Form>, Problem> {
    Ok(scanner.delimited("^", "$")?.map(|_| Form::Type(STRING.into())))
}
