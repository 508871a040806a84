//! [incr tsdb()] profiles: folders with a file for each table, whose columns the file `relations` names.

mod draft;
mod schema;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;
use tfs_cli::Lines;

pub use draft::Draft;

use schema::Schema;

const SCHEMA_FILE: &str = "relations";

/// A profile or a skeleton, to read from.
pub struct Profile {
    folder: PathBuf,
    schema: Schema,
    encoding: Option<&'static Encoding>,
}

impl Profile {
    pub fn open(folder: &Path, encoding: Option<&'static Encoding>) -> Result<Profile, String> {
        let mut profile = Profile { folder: folder.to_owned(), schema: Schema::default(), encoding };
        if profile.file_of(SCHEMA_FILE).is_none() {
            let advice = "`delphin mkprof` makes one from a file of sentences";
            return Err(format!("{} is no [incr tsdb()] profile: it lacks `relations`; {advice}", folder.display()));
        }
        let mut schema = Schema::default();
        profile.for_each_line(SCHEMA_FILE, |line| schema.add_line(line))?;
        profile.schema = schema;
        Ok(profile)
    }

    /// Hands on the values that each row has in some columns. A table without a file is empty.
    pub fn select<const N: usize>(
        &self,
        table: &str,
        columns: [&str; N],
        mut receive: impl FnMut([Cell; N]) -> Result<(), String>,
    ) -> Result<(), String> {
        let all = self.columns(table)?;
        let positions = columns.map(|name| all.iter().position(|column| column.name == name));
        if let Some((name, _)) = columns.iter().zip(positions).find(|(_, position)| position.is_none()) {
            return Err(format!("in {}, the table `{table}` has no column `{name}`", self.folder.display()));
        }
        self.for_each_line(table, |line| {
            if line.trim().is_empty() {
                return Ok(());
            }
            let values = Vec::from_iter(line.split('@'));
            if values.len() != all.len() {
                let (found, expected) = (values.len(), all.len());
                return Err(format!("the row has {found} fields, and `relations` names {expected}"));
            }
            let cell = |position: usize| Cell { column: &all[position].name, escaped: values[position] };
            receive(positions.map(|position| cell(position.expect("all columns have been found"))))
        })
    }

    pub fn has_column(&self, table: &str, name: &str) -> bool {
        self.columns(table).is_ok_and(|columns| columns.iter().any(|column| column.name == name))
    }

    fn columns(&self, table: &str) -> Result<&[schema::Column], String> {
        let lack = || format!("{} names no table `{table}`", self.folder.join(SCHEMA_FILE).display());
        self.schema.columns(table).ok_or_else(lack)
    }

    /// Of a plain and a gzipped file, the newer counts, as in PyDelphin.
    fn file_of(&self, table: &str) -> Option<PathBuf> {
        let paths = [format!("{table}.gz"), table.to_owned()].map(|name| self.folder.join(name));
        let time = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
        paths.into_iter().filter(|path| path.is_file()).max_by_key(time)
    }

    /// Adds the place to an error.
    fn for_each_line(&self, table: &str, mut receive: impl FnMut(&str) -> Result<(), String>) -> Result<(), String> {
        let Some(path) = self.file_of(table) else { return Ok(()) };
        let cannot_read = |why: io::Error| format!("cannot read {}: {why}", path.display());
        let file = File::open(&path).map_err(cannot_read)?;
        let is_gzipped = path.extension().is_some_and(|extension| extension == "gz");
        let stream: Box<dyn Read + Send> =
            if is_gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
        for (number, line) in (1..).zip(Lines::new(stream, self.encoding).map_err(cannot_read)?) {
            let line = line.map_err(cannot_read)?;
            line.and_then(|line| receive(&line)).map_err(|why| format!("{}:{number}: {why}", path.display()))?;
        }
        Ok(())
    }
}

/// One value of a row.
pub struct Cell<'a> {
    column: &'a str,
    escaped: &'a str,
}

impl Cell<'_> {
    pub fn text(&self) -> Result<String, String> {
        let mut text = String::with_capacity(self.escaped.len());
        let mut rest = self.escaped;
        while let Some((plain, escape)) = rest.split_once('\\') {
            text.push_str(plain);
            text.push(match escape.bytes().next() {
                Some(b'\\') => '\\',
                Some(b's') => '@',
                Some(b'n') => '\n',
                _ => {
                    return Err(format!(
                        "`{}` has a backslash that is not part of `\\\\`, `\\s` or `\\n`",
                        self.column
                    ));
                }
            });
            rest = &escape[1..];
        }
        Ok(text + rest)
    }

    pub fn number<T: FromStr>(&self) -> Result<T, String> {
        self.escaped.trim().parse().map_err(|_| format!("`{}` is `{}`, which is no integer", self.column, self.escaped))
    }

    pub fn is_empty(&self) -> bool {
        self.escaped.trim().is_empty()
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('@', "\\s").replace('\n', "\\n")
}
