//! An AVM that is ready to be drawn, and its drawing in a terminal.

use std::fmt;

use super::view::MAX_INDENT;

/// A structure as linguists write it. It displays with a line for each feature, and is not meant to be read back.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Avm {
    #[doc(hidden)]
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Piece {
    Tag(u32),
    Reference(u32),
    Atom(String),
    Open(Bracket),
    /// Comes before a value in a matrix.
    Feature(String),
    /// Comes before a value in any other bracket.
    Element,
    /// Comes before the rest of a list.
    Tail,
    Close,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Bracket {
    /// With the name of its type.
    Matrix(String),
    List,
    DifferenceList,
    Or,
    Roots,
}

impl Bracket {
    /// What opens it, separates its elements, and closes it.
    pub fn marks(&self) -> [&str; 3] {
        match self {
            Bracket::Matrix(name) => [name, "", ""],
            Bracket::List => ["<", ",", ">"],
            Bracket::DifferenceList => ["<!", ",", "!>"],
            Bracket::Or => ["{", " |", "}"],
            Bracket::Roots => ["(", ",", ")"],
        }
    }
}

impl fmt::Display for Avm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A terminal would obey the control characters in a name.
        let plain = |text: &str| text.replace(char::is_control, " ");
        let new_line = |depth: usize| format!("\n{}", "│ ".repeat(depth.min(MAX_INDENT)));
        // Each open bracket, and whether it fits on one line because it has no bracket inside.
        let mut open: Vec<(&Bracket, bool)> = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            match (piece, open.last()) {
                (Piece::Tag(tag), _) => write!(f, "[{tag}] ")?,
                (Piece::Reference(tag), _) => write!(f, "[{tag}]")?,
                (Piece::Atom(name), _) => f.write_str(&plain(name))?,
                (Piece::Open(bracket), _) => {
                    let next = self.pieces[index + 1..].iter().find(|it| matches!(it, Piece::Open(_) | Piece::Close));
                    open.push((bracket, next == Some(&Piece::Close)));
                    f.write_str(&plain(bracket.marks()[0]))?;
                }
                (Piece::Feature(name), _) => write!(f, "{}{}: ", new_line(open.len()), plain(name))?,
                (Piece::Element, Some((bracket, true))) => {
                    let is_first = matches!(self.pieces[index - 1], Piece::Open(_));
                    write!(f, "{} ", if is_first { "" } else { bracket.marks()[1] })?;
                }
                (Piece::Element, _) => f.write_str(&new_line(open.len()))?,
                (Piece::Tail, Some((_, true))) => f.write_str(" . ")?,
                (Piece::Tail, _) => write!(f, "{}. ", new_line(open.len()))?,
                (Piece::Close, _) => match open.pop() {
                    Some((Bracket::Matrix(_), _)) | None => {}
                    Some((bracket, true)) => write!(f, " {}", bracket.marks()[2])?,
                    Some((bracket, false)) => write!(f, "{}{}", new_line(open.len()), bracket.marks()[2])?,
                },
            }
        }
        Ok(())
    }
}
