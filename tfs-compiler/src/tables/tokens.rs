//! Compiles what takes a DELPH-IN grammar's input to its tokens.

use tfs_parser::internal::TokenTables;

use crate::definitions::Delphin;
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::Workbench;

pub fn build(_: &mut Workbench, delphin: &Delphin, _: &mut Routines, _: &mut Diagnostics) -> TokenTables {
    delphin.tokens.clone()
}
