//! The grammar that a command line names, and the ways to get it compiled: from its files, an image or the cache.

use std::io;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use tfs_cli::Stop;
use tfs_compiler::internal::{self as compiler, CacheEntry, Compiled, Options, Outcome};

use crate::image::{self, GrammarImage};
use crate::native;

#[derive(clap::Args, Default)]
pub struct Source {
    /// A .tfs or .pl file, a TRALE signature, or a DELPH-IN grammar's folder, ace/config.tdl or image
    #[arg(value_parser = PathBufValueParser::new().map(|path| compiler::grammar_file(&path)))]
    pub grammar: PathBuf,
    /// Also refuse a type without a statement, and a feature that two types introduce
    #[arg(long)]
    pub strict: bool,
    /// Add the types that make the hierarchy bounded complete
    #[arg(long)]
    pub complete_hierarchy: bool,
}

#[derive(clap::Args)]
pub struct Tuned {
    #[command(flatten)]
    source: Source,
    /// Typical sentences, one on each line, to tune the parser on; the readings stay the same
    #[arg(long, value_name = "FILE")]
    sample: Option<PathBuf>,
}

impl Source {
    pub fn compile(&self, unoptimized: Option<bool>) -> Result<Compiled, Stop> {
        Ok(self.compile_and_report(Options { unoptimized, ..Options::default() })?.0)
    }

    /// The grammar, the rest of the outcome, and the warnings that have been shown.
    pub fn compile_and_report(&self, options: Options) -> Result<(Compiled, Outcome, String), Stop> {
        self.compile_from(self.image()?.as_ref(), options)
    }

    fn image(&self) -> Result<Option<GrammarImage>, String> {
        image::is_image(&self.grammar).then(|| GrammarImage::open(&self.grammar)).transpose()
    }

    fn compile_from(
        &self,
        image: Option<&GrammarImage>,
        options: Options,
    ) -> Result<(Compiled, Outcome, String), Stop> {
        let options = Options { strict: self.strict, complete: self.complete_hierarchy, ..options };
        let mut outcome = match image {
            Some(image) => compiler::compile_stored(image.sources(), &options),
            None => compiler::compile_file(&self.grammar, &options),
        };
        let report = outcome.report(tfs_cli::use_color(&io::stderr()));
        tfs_cli::tell(&report);
        Ok((outcome.compiled.take().ok_or(Stop::Message(String::new()))?, outcome, report))
    }

    /// For the interpreter: a DELPH-IN grammar comes compiled from its image or from the cache, if one of them has it. It
    /// is tuned if there is a sample, which may be empty.
    pub fn load(&self, sample: Option<&[String]>) -> Result<Compiled, Stop> {
        let image = self.image()?;
        let has_default_options = !self.strict && sample.is_none_or(<[_]>::is_empty);
        if let Some(compiled) = image.as_ref().filter(|_| has_default_options).and_then(GrammarImage::compiled) {
            return Ok(compiled);
        }
        let sources = image.as_ref().map(GrammarImage::digest_of_sources);
        let options = (self.strict, self.complete_hierarchy, sample, tfs_cli::use_color(&io::stderr()), sources);
        let entry = CacheEntry::new(&native::cache_folder().join("grammars"), &self.grammar, &format!("{options:?}"))
            .filter(|_| image.is_some() || compiler::is_configuration(&self.grammar));
        if let Some((compiled, warnings)) = entry.as_ref().and_then(CacheEntry::load) {
            tfs_cli::tell(&warnings);
            return Ok(compiled);
        }
        let (mut compiled, outcome, warnings) = self.compile_from(image.as_ref(), Options::default())?;
        if let Some(sample) = sample {
            compiler::tune(&mut compiled, sample);
        }
        if let Some(entry) = entry {
            entry.store(&compiled, &outcome.sources, &warnings);
        }
        Ok(compiled)
    }
}

impl Tuned {
    fn sample(&self) -> Result<Vec<String>, Stop> {
        Ok(self.sample.as_deref().map(compiler::read_sample).transpose()?.unwrap_or_default())
    }

    pub fn load(&self) -> Result<Compiled, Stop> {
        self.source.load(Some(&self.sample()?))
    }

    pub fn compile(&self) -> Result<Compiled, Stop> {
        let sample = self.sample()?;
        let mut compiled = self.source.compile(None)?;
        compiler::tune(&mut compiled, &sample);
        Ok(compiled)
    }
}
