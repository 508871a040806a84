//! Text that remembers which characters of the input each of its own stands for.

use std::ops::Range;

use tfs_runtime::internal::composed;

/// How a byte lies in a stretch of text that a REPP has masked.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
enum Mask {
    #[default]
    Outside,
    First,
    Inside,
}

/// Where a byte is from: characters of the input.
#[derive(Clone, Copy, Default, Debug)]
struct Origin {
    from: u32,
    to: u32,
    mask: Mask,
}

/// A part of what replaces a match.
pub enum Piece<'r> {
    /// These bytes of the old text.
    Copied(Range<usize>),
    Written(&'r str),
}

impl Piece<'_> {
    pub fn len(&self) -> usize {
        match self {
            Piece::Copied(bytes) => bytes.len(),
            Piece::Written(text) => text.len(),
        }
    }
}

#[derive(Default, Debug)]
pub struct TracedText {
    text: String,
    /// One for each byte.
    origins: Vec<Origin>,
}

impl TracedText {
    /// The input in Unicode's composed form, without a byte-order mark, and with spaces for line breaks.
    pub fn new(input: &str) -> TracedText {
        let unmarked = input.trim_start_matches('\u{feff}');
        let text = composed(unmarked);
        let is_unchanged = text == unmarked;
        let mut origins = Vec::with_capacity(text.len());
        let mut rest = unmarked;
        let mut from = input[..input.len() - rest.len()].chars().count() as u32;
        while let Some(first) = rest.chars().next() {
            let (cluster, length) = if is_unchanged {
                (&rest[..first.len_utf8()], first.len_utf8())
            } else {
                first_cluster(rest, &text[origins.len()..])
            };
            let to = from + cluster.chars().count() as u32;
            origins.extend(std::iter::repeat_n(Origin { from, to, mask: Mask::Outside }, length));
            rest = &rest[cluster.len()..];
            from = to;
        }
        origins.resize(text.len(), Origin { from, to: from, mask: Mask::Outside });
        TracedText { text: text.replace(['\n', '\r', '\x0B', '\x0C'], " "), origins }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The characters of the input that some bytes stand for. The range must not be empty.
    pub fn characters(&self, bytes: Range<usize>) -> Range<usize> {
        let (first, last) = (self.origins[bytes.start], self.origins[bytes.end - 1]);
        first.from.min(last.from) as usize..last.to.max(first.to) as usize
    }

    pub fn copy(&mut self, old: &TracedText, bytes: Range<usize>) {
        self.text.push_str(&old.text[bytes.clone()]);
        self.origins.extend_from_slice(&old.origins[bytes]);
    }

    /// Appends what replaces the `matched` bytes of `old`. As in ACE, written text stands for one character: the first
    /// of the match, or the one after the last copy.
    pub fn replace(&mut self, old: &TracedText, matched: Range<usize>, pieces: &[Piece]) {
        let mut cursor = matched.start;
        for piece in pieces {
            match piece {
                Piece::Copied(bytes) => {
                    self.copy(old, bytes.clone());
                    cursor = bytes.end;
                }
                Piece::Written(text) => {
                    let Origin { from, to, .. } = old.origin_at(cursor, cursor < matched.end);
                    self.text.push_str(text);
                    self.origins.resize(self.text.len(), Origin { from, to, mask: Mask::Outside });
                }
            }
        }
    }

    /// The origin of the byte at a position if that is replaced, and else of the empty text before it.
    fn origin_at(&self, position: usize, is_replaced: bool) -> Origin {
        if is_replaced {
            return self.origins[position];
        }
        let before = position.checked_sub(1).map_or(0, |before| self.origins[before].to);
        Origin { from: before, to: before, mask: Mask::Outside }
    }

    /// Protects some bytes from later rewriting. Masks that overlap become one.
    pub fn mask(&mut self, bytes: Range<usize>) {
        let Some((first, others)) = self.origins[bytes].split_first_mut() else { return };
        if first.mask == Mask::Outside {
            first.mask = Mask::First;
        }
        for origin in others {
            origin.mask = Mask::Inside;
        }
    }

    /// Whether replacing the `matched` bytes leaves each masked stretch whole, and there once.
    pub fn keeps_masks(&self, matched: Range<usize>, pieces: &[Piece]) -> bool {
        let may_cut = |position: usize| self.origins.get(position).is_none_or(|origin| origin.mask != Mask::Inside);
        let after = Piece::Copied(matched.end..self.text.len());
        // Where the old text would go on, if the last piece was a copy.
        let mut next = Some(matched.start);
        for piece in pieces.iter().chain([&after]) {
            let copied = match piece {
                Piece::Copied(bytes) => Some(bytes),
                Piece::Written(_) => None,
            };
            let start = copied.map(|bytes| bytes.start);
            if start != next && !(next.is_none_or(may_cut) && start.is_none_or(may_cut)) {
                return false;
            }
            next = copied.map(|bytes| bytes.end);
        }
        let copies = |position| {
            pieces.iter().filter(|piece| matches!(piece, Piece::Copied(bytes) if bytes.contains(&position))).count()
        };
        matched.filter(|&position| self.origins[position].mask == Mask::First).all(|position| copies(position) == 1)
    }
}

/// The shortest start of `input` that composes to a start of `text`, and the bytes that it takes there.
fn first_cluster<'i>(input: &'i str, text: &str) -> (&'i str, usize) {
    /// No language has longer clusters. From a longer one on, the rest of the text shares one span.
    const MAX_CHARACTERS: usize = 32;
    let clusters = input.char_indices().map(|(at, c)| &input[..at + c.len_utf8()]).take(MAX_CHARACTERS);
    let found =
        clusters.map(|cluster| (cluster, composed(cluster))).find(|(_, composed)| text.starts_with(&**composed));
    found.map_or((input, text.len()), |(cluster, composed)| (cluster, composed.len()))
}
