//! Writes a new profile beside its place, and moves it there once it is whole.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use tfs_cli::tsdb::Fields;

use super::{Profile, SCHEMA_FILE, escape};

/// The tables that a run fills.
const RUN_TABLES: [&str; 3] = ["run", "parse", "result"];
/// The tables that refer to the results of a run, and so mean nothing after the next.
const ANNOTATIONS: [&str; 8] = ["rule", "edge", "tree", "decision", "preference", "update", "fold", "score"];
/// Marks a folder as one that `tfs test` has made. It lists the files with their sizes and times.
const INVENTORY_FILE: &str = ".tfs-test";

/// A profile with the items of another. Unless it is finished, nothing of it stays.
pub struct Draft<'a> {
    source: &'a Profile,
    place: PathBuf,
    folder: PathBuf,
    tables: HashMap<&'static str, BufWriter<File>>,
}

impl<'a> Draft<'a> {
    pub fn new(source: &'a Profile, place: &Path) -> Result<Draft<'a>, String> {
        check_replaceable(place)?;
        let place = place.canonicalize().unwrap_or_else(|_| place.to_owned());
        let mut draft = Draft { source, folder: tfs_cli::draft_of(&place), place, tables: HashMap::new() };
        fs::create_dir(&draft.folder).map_err(|why| draft.cannot_write(&why))?;
        for table in RUN_TABLES {
            source.columns(table)?;
            let file = draft.create(table)?;
            draft.tables.insert(table, file);
        }
        for table in source.schema.tables().filter(|table| !RUN_TABLES.contains(table)) {
            if ANNOTATIONS.contains(&table) { draft.create(table).map(drop)? } else { draft.copy(table)? }
        }
        Ok(draft)
    }

    /// Adds a row to `run`, `parse` or `result`. It has the columns that the schema names, whichever `fields` has.
    pub fn add_row(&mut self, table: &str, fields: &Fields) -> Result<(), String> {
        let value = |column: &super::schema::Column| match fields.iter().find(|(name, _)| *name == column.name) {
            Some((_, value)) => escape(&value.to_string()),
            None if column.is_integer => "-1".to_owned(),
            None => String::new(),
        };
        let row = Vec::from_iter(self.source.columns(table)?.iter().map(value)).join("@");
        let file = self.tables.get_mut(table).expect("it is a table that a run fills");
        writeln!(file, "{row}").map_err(|why| self.cannot_write(&why))
    }

    /// The schema comes last, so that not even the draft of a killed process looks like a profile.
    pub fn finish(mut self) -> Result<(), String> {
        for (_, file) in std::mem::take(&mut self.tables) {
            close(file).map_err(|why| self.cannot_write(&why))?;
        }
        self.copy(SCHEMA_FILE)?;
        check_replaceable(&self.place)?;
        self.move_into_place().map_err(|why| self.cannot_write(&why))
    }

    fn move_into_place(&self) -> io::Result<()> {
        fs::write(self.folder.join(INVENTORY_FILE), inventory(&self.folder)?)?;
        if !self.place.exists() {
            return fs::rename(&self.folder, &self.place);
        }
        let old = self.folder.with_extension("old");
        fs::rename(&self.place, &old)?;
        fs::rename(&self.folder, &self.place).inspect_err(|_| _ = fs::rename(&old, &self.place))?;
        fs::remove_dir_all(old)
    }

    fn create(&self, name: &str) -> Result<BufWriter<File>, String> {
        File::create(self.folder.join(name)).map(BufWriter::new).map_err(|why| self.cannot_write(&why))
    }

    /// The copy is plain UTF-8, however the source is stored.
    fn copy(&self, name: &str) -> Result<(), String> {
        let mut file = self.create(name)?;
        self.source.for_each_line(name, |line| {
            if line.trim().is_empty() && name != SCHEMA_FILE {
                return Ok(());
            }
            writeln!(file, "{line}").map_err(|why| self.cannot_write(&why))
        })?;
        close(file).map_err(|why| self.cannot_write(&why))
    }

    fn cannot_write(&self, why: &io::Error) -> String {
        format!("cannot write the profile {}: {why}", self.place.display())
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.folder);
    }
}

fn close(file: BufWriter<File>) -> io::Result<()> {
    file.into_inner()?.sync_all()
}

/// A line for each file but the hidden ones, which file managers leave behind.
fn inventory(folder: &Path) -> io::Result<String> {
    let mut lines = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') || entry.path().is_dir() {
            let file = entry.metadata()?;
            let time = file.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default();
            lines.push(format!("{name} {} {}\n", file.len(), time.as_secs()));
        }
    }
    lines.sort();
    Ok(lines.concat())
}

/// Only an empty folder is replaced, or an earlier run to which nobody has added, as by treebanking it.
fn check_replaceable(place: &Path) -> Result<(), String> {
    let is_empty = || fs::read_dir(place).is_ok_and(|mut entries| entries.next().is_none());
    let is_as_written = || Some(fs::read_to_string(place.join(INVENTORY_FILE)).ok()? == inventory(place).ok()?);
    if !place.exists() || is_empty() || is_as_written() == Some(true) {
        return Ok(());
    }
    let advice = "remove it, or name another folder with --output";
    Err(format!("{} exists, and is not a profile as `tfs test` has left it; {advice}", place.display()))
}
