//! Grammar images, which users keep and every later release must open. docs/ace.md defines the format.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use tfs_compiler::internal::{Compiled, StoredFiles};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

const MAGIC: &[u8] = b"\x89tfs image\r\n";
const VERSION: u32 = 1;
/// How the images of ACE start.
const ACE_MAGIC: &[u8] = b"frozen grammar file";

/// The parts of an image. It stays in memory, since the compiled tables are used where they lie.
pub struct GrammarImage {
    configuration: &'static [u8],
    /// Names and contents.
    files: Vec<[&'static [u8]; 2]>,
    /// The digest of the one executable that can read `compiled`.
    writer: &'static [u8],
    compiled: &'static [u8],
}

/// Whether a file starts as our images or ACE's do.
pub fn is_image(path: &Path) -> bool {
    let start = first_bytes(path);
    start.starts_with(MAGIC) || start.starts_with(ACE_MAGIC)
}

/// Enough of a regular file to tell its kind by. Any other has none, since reading from a pipe would use it up.
pub fn first_bytes(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    if path.is_file() {
        _ = File::open(path).and_then(|file| file.take(32).read_to_end(&mut start));
    }
    start
}

/// Writes an image whole, or leaves what was there.
pub fn write(path: &Path, stored: &StoredFiles, compiled: &Compiled) -> Result<(), String> {
    let mut image = [MAGIC, &VERSION.to_le_bytes()].concat();
    let mut add = |part: &[u8]| {
        image.extend((part.len() as u64).to_le_bytes());
        image.extend(part);
    };
    add(&own_digest().unwrap_or_default());
    add(&compiled.to_bytes());
    add(stored.configuration.as_bytes());
    for (name, content) in &stored.files {
        add(name.as_bytes());
        add(content);
    }
    image.extend(xxh3_64(&image).to_le_bytes());
    let draft = tfs_cli::draft_of(path);
    let write_draft = |mut file: File| file.write_all(&image).and_then(|()| file.sync_all());
    let written = File::create(&draft).and_then(write_draft).and_then(|()| fs::rename(&draft, path));
    _ = fs::remove_file(&draft);
    written.map_err(|why| format!("cannot write {}: {why}", path.display()))
}

impl GrammarImage {
    pub fn open(path: &Path) -> Result<GrammarImage, String> {
        let name = path.display();
        if first_bytes(path).starts_with(ACE_MAGIC) {
            return Err(format!(
                "{name} is an image of ACE's own, which only ACE can read; compile the grammar again with\n  \
                 tfs-ace -g GRAMMAR/ace/config.tdl -G NEW.dat"
            ));
        }
        let bytes = &*fs::read(path).map_err(|why| format!("cannot read {name}: {why}"))?.leak();
        let damaged = || format!("the image {name} is damaged or cut short; compile it again with `tfs-ace -G`");
        let (content, checksum) = bytes.split_last_chunk().ok_or_else(damaged)?;
        if xxh3_64(content) != u64::from_le_bytes(*checksum) {
            return Err(damaged());
        }
        let (version, body) = content.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or_else(damaged)?;
        match u32::from_le_bytes(*version) {
            VERSION => GrammarImage::from_parts(body).ok_or_else(damaged),
            later => Err(format!("the image {name} has format {later}, which needs a later release of tfs")),
        }
    }

    fn from_parts(mut body: &'static [u8]) -> Option<GrammarImage> {
        let mut parts = Vec::new();
        while !body.is_empty() {
            let (length, rest) = body.split_first_chunk()?;
            let (part, rest) = rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
            parts.push(part);
            body = rest;
        }
        let (&[writer, compiled, configuration], files) = parts.split_first_chunk()?;
        let (files, []) = files.as_chunks() else { return None };
        Some(GrammarImage { configuration, files: files.to_vec(), writer, compiled })
    }

    /// The compiled part, if this very executable has written it.
    pub fn compiled(&self) -> Option<Compiled> {
        own_digest().is_ok_and(|own| own == self.writer).then(|| Compiled::from_bytes(self.compiled))
    }

    pub fn sources(&self) -> StoredFiles {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let files = self.files.iter().map(|&[name, content]| (text(name), content.to_vec())).collect();
        StoredFiles { configuration: text(self.configuration), files }
    }

    /// Tells its sources from all others.
    pub fn digest_of_sources(&self) -> u128 {
        let parts = self.files.as_flattened().iter().chain([&self.configuration]);
        xxh3_128(&Vec::from_iter(parts.flat_map(|part| xxh3_128(part).to_le_bytes())))
    }
}

/// The layout of the compiled part changes with the code, and not only with its version number.
fn own_digest() -> io::Result<Vec<u8>> {
    Ok(xxh3_128(&fs::read(std::env::current_exe()?)?).to_le_bytes().to_vec())
}
