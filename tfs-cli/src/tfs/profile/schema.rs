//! The file `relations` of a profile.

#[derive(Default)]
pub struct Schema {
    tables: Vec<(String, Vec<Column>)>,
}

pub struct Column {
    pub name: String,
    pub is_integer: bool,
}

impl Schema {
    /// A line such as `item:` opens a table, and one such as `i-id :integer :key` adds a column to it.
    pub fn add_line(&mut self, line: &str) -> Result<(), String> {
        let code = line.split_once('#').map_or(line, |(code, _)| code);
        match (&Vec::from_iter(code.split_whitespace())[..], self.tables.last_mut()) {
            ([], _) => {}
            ([heading], _) if heading.ends_with(':') => self.add_table(heading.trim_end_matches(':'))?,
            ([name, ty, ..], Some((_, columns))) if ty.starts_with(':') => {
                columns.push(Column { name: (*name).to_owned(), is_integer: *ty == ":integer" });
            }
            _ => return Err("expected a table such as `item:`, or below one a column such as `i-id :integer`".into()),
        }
        Ok(())
    }

    fn add_table(&mut self, name: &str) -> Result<(), String> {
        // The name is also that of a file, which must lie in the profile's folder.
        let is_plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        if !is_plain || name == super::SCHEMA_FILE {
            return Err(format!("`{name}` cannot be the name of a table"));
        }
        if self.columns(name).is_some() {
            return Err(format!("the table `{name}` is defined twice"));
        }
        self.tables.push((name.to_owned(), Vec::new()));
        Ok(())
    }

    pub fn tables(&self) -> impl Iterator<Item = &str> {
        self.tables.iter().map(|(name, _)| name.as_str())
    }

    pub fn columns(&self, table: &str) -> Option<&[Column]> {
        self.tables.iter().find(|(name, _)| name == table).map(|(_, columns)| &columns[..])
    }
}
