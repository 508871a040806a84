//! A REPP's regular expression, compiled when it is first used.

use crate::image::Image;
use crate::limits::Error;

#[derive(Clone, Default, Debug)]
pub struct Regex {
    source: String,
    #[cfg(feature = "repp")]
    compiled: std::sync::OnceLock<fancy_regex::Regex>,
}

impl Image for Regex {
    fn write(&self, image: &mut Vec<u8>) {
        self.source.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        Regex {
            source: String::read(image),
            #[cfg(feature = "repp")]
            compiled: Default::default(),
        }
    }
}

#[cfg(feature = "repp")]
impl Regex {
    /// Compiles an expression in Perl's syntax.
    pub fn new(perl: &str) -> Result<Regex, String> {
        let source = from_perl(perl);
        let compiled = fancy_regex::Regex::new(&source).map_err(|error| error.to_string())?;
        Ok(Regex { source, compiled: compiled.into() })
    }

    /// Visits each match with the text before it and its groups, and returns the text after the last.
    pub fn for_each_match<'t>(&self, text: &'t str, mut visit: impl FnMut(&str, &[&str])) -> Result<&'t str, Error> {
        let compile = || fancy_regex::Regex::new(&self.source).expect("the compiler has checked it");
        let mut end = 0;
        for captures in self.compiled.get_or_init(compile).captures_iter(text) {
            let captures =
                captures.map_err(|error| Error::Limit(format!("the REPP rule `{}` gave up: {error}", self.source)))?;
            let groups: Vec<_> = captures.iter().map(|group| group.map_or("", |group| group.as_str())).collect();
            let whole = captures.get(0).expect("a match has its group 0");
            visit(text.get(end..whole.start()).unwrap_or_default(), &groups);
            end = whole.end();
        }
        Ok(&text[end..])
    }
}

#[cfg(not(feature = "repp"))]
impl Regex {
    pub fn for_each_match<'t>(&self, _: &'t str, _: impl FnMut(&str, &[&str])) -> Result<&'t str, Error> {
        Err(Error::Limit("this grammar has a REPP, which needs the feature `repp` of tfs-parser".to_owned()))
    }
}

/// Escapes what is plain in Perl's character classes and special in Rust's, and unescapes the reverse.
#[cfg(feature = "repp")]
fn from_perl(perl: &str) -> String {
    let mut rust = String::new();
    // Inside a class: how many members it has so far.
    let mut class: Option<usize> = None;
    let mut chars = perl.chars();
    while let Some(c) = chars.next() {
        let rest = chars.as_str();
        match (c, class) {
            ('\\', _) => match chars.next() {
                Some(next) if !next.is_ascii() || "<>'`".contains(next) => rust.push(next),
                next => rust.extend(std::iter::once(c).chain(next)),
            },
            ('[', None) => {
                rust.push(c);
                rust.extend(rest.starts_with('^').then(|| chars.next()).flatten());
                class = Some(0);
                continue;
            }
            ('[', Some(_)) if rest.starts_with(':') && rest.contains(":]") => {
                let (name, after) = rest.split_once(":]").expect("it was just found");
                rust += &format!("[{name}:]");
                chars = after.chars();
            }
            (']', Some(1..)) => {
                rust.push(c);
                class = None;
            }
            ('[' | ']' | '&' | '~', Some(_)) => rust.extend(['\\', c]),
            ('-', Some(members)) if members == 0 || rust.ends_with('-') || rest.starts_with(']') => {
                rust.extend(['\\', c])
            }
            _ => rust.push(c),
        }
        class = class.map(|members| members + 1);
    }
    rust
}
