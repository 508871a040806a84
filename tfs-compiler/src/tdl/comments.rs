//! Where TDL's comments end. As in ACE, a block comment lasts until there have been as many `|#` as `#|`, and those
//! behind a `;` count too.

pub struct Comment {
    pub length: usize,
    /// Where it has a mark that may hide more than its author meant, and what to say of that.
    pub doubt: Option<(usize, &'static str)>,
}

impl Comment {
    #[inline]
    pub fn at_start_of(text: &str) -> Option<Comment> {
        match text.as_bytes() {
            [b';', ..] => Some(line_comment(text)),
            [b'#', b'|', ..] | [b'|', b'#', ..] => Some(block_comment(text)),
            _ => None,
        }
    }
}

fn block_comment(text: &str) -> Comment {
    let length = block_length(text);
    let doubt = match (text.starts_with('#'), length) {
        (true, Some(_)) => None,
        (true, None) => Some("this comment has no closing `|#`, so the rest of the file is passed over"),
        (false, _) => Some("this `|#` closes no comment, so as in ACE all up to the next `#|` is passed over"),
    };
    Comment { length: length.unwrap_or(text.len()), doubt: doubt.map(|message| (0, message)) }
}

fn line_comment(text: &str) -> Comment {
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
    let mut end = line_end(0);
    let mut comment = Comment { length: 0, doubt: None };
    while let Some(mark) = first_mark(&text[comment.length..end]).map(|at| comment.length + at) {
        comment.length = block_length(&text[mark..]).map_or(text.len(), |length| mark + length);
        end = line_end(comment.length);
        let is_comment = |line: &str| line.is_empty() || line.starts_with([';', '|']);
        if !text[mark..end].lines().skip(1).map(str::trim).all(is_comment) {
            comment.doubt =
                Some((mark, "as in ACE, this mark counts although it stands behind `;`, and hides what follows"));
        }
    }
    Comment { length: end, ..comment }
}

/// The first `#|` or `|#` of a line that is in no string or regular expression.
fn first_mark(line: &str) -> Option<usize> {
    line.find('|')?;
    let mut closer = None;
    let mut bytes = line.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (closer, byte) {
            (None, b'"') => closer = Some(b'"'),
            (None, b'^') => closer = Some(b'$'),
            (None, _) if matches!(line.as_bytes().get(at..at + 2), Some(b"#|" | b"|#")) => return Some(at),
            (Some(_), b'\\') => _ = bytes.next(),
            _ if closer == Some(byte) => closer = None,
            _ => {}
        }
    }
    None
}

/// The length of a text up to where its marks are balanced.
fn block_length(text: &str) -> Option<usize> {
    let mut depth = 0i64;
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        let change = i64::from(pair == b"#|") - i64::from(pair == b"|#");
        depth += change;
        at += if change == 0 { 1 } else { 2 };
        if depth == 0 {
            return Some(at);
        }
    }
    None
}
