//! Translates Boost's Perl syntax, which ACE reads, into that of `fancy-regex`.
//!
//! The two differ in what is special inside brackets, in some escapes, and in their classes. Boost takes those from
//! the C library, where a letter is any of Unicode's and a digit is one of ten.

pub fn translate(perl: &str) -> Result<String, String> {
    let mut translator = Translator { rest: perl, output: String::new() };
    while let Some(c) = translator.next() {
        match c {
            '\\' => translator.escape_outside_brackets()?,
            '[' => translator.brackets()?,
            _ => translator.output.push(c),
        }
    }
    Ok(translator.output)
}

/// White space other than the spaces that forbid a line break.
const SPACE: &str = r"\t-\r \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200A}\x{2028}\x{2029}\x{205F}\x{3000}";
const BLANK: &str = r"\t \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200A}\x{205F}\x{3000}";
const CONTROL: &str = r"\x00-\x1F\x7F-\x{9F}\x{2028}\x{2029}";
const ALPHANUMERIC: &str = r"\p{Alphabetic}\p{Nd}";

/// The members of a named class, as they stand between brackets.
fn members(name: &str) -> Option<String> {
    Some(match name {
        "alpha" => r"\p{Alphabetic}[^\P{Nd}0-9]".to_owned(),
        "alnum" => ALPHANUMERIC.to_owned(),
        "word" | "w" => format!("{ALPHANUMERIC}_"),
        "upper" | "u" => r"\p{Uppercase}\p{Lt}".to_owned(),
        "lower" | "l" => r"\p{Lowercase}ǅǈǋǲ".to_owned(),
        "punct" => format!(r"[^{ALPHANUMERIC}{SPACE}{CONTROL}\p{{Cn}}]"),
        "graph" => format!(r"[^{SPACE}{CONTROL}\p{{Cn}}]"),
        "print" => format!(r"[^{CONTROL}\p{{Cn}}]"),
        "digit" | "d" => "0-9".to_owned(),
        "xdigit" => "0-9A-Fa-f".to_owned(),
        "space" | "s" => SPACE.to_owned(),
        "blank" | "h" => BLANK.to_owned(),
        "v" => r"\n-\r\x{85}\x{2028}\x{2029}".to_owned(),
        "cntrl" => CONTROL.to_owned(),
        "unicode" => r"\x{100}-\x{10FFFF}".to_owned(),
        _ => return None,
    })
}

struct Translator<'p> {
    rest: &'p str,
    output: String,
}

impl<'p> Translator<'p> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the text between `open`, if that comes next, and `close`.
    fn between(&mut self, open: &str, close: &str) -> Option<&'p str> {
        let (inside, rest) = self.rest.strip_prefix(open)?.split_once(close)?;
        self.rest = rest;
        Some(inside)
    }

    /// Takes up to `most` digits as the code of a character.
    fn coded(&mut self, radix: u32, most: usize) -> Option<char> {
        let length = self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        char::from_u32(u32::from_str_radix(digits, radix).ok()?)
    }

    fn literal(&mut self, c: char) {
        if c.is_alphanumeric() {
            self.output.push(c);
        } else {
            self.output += &format!(r"\x{{{:X}}}", u32::from(c));
        }
    }

    /// The class that an escape stands for, if it is one. The backslash has been taken.
    fn escaped_class(&mut self) -> Option<String> {
        let letter = self.rest.chars().next().filter(char::is_ascii_alphabetic)?;
        let name = letter.to_ascii_lowercase().to_string();
        let members = if name == "p" {
            self.next();
            let name = self.between("{", "}").map_or_else(|| String::from_iter(self.next()), str::to_owned);
            members(&name).unwrap_or_else(|| format!(r"\p{{{name}}}"))
        } else {
            members(&name).inspect(|_| _ = self.next())?
        };
        Some(format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" }))
    }

    /// The character that an escape stands for. The backslash has been taken.
    fn escaped_character(&mut self) -> Result<char, String> {
        let character = match self.next().ok_or("it ends in a backslash")? {
            'a' => Some('\x07'),
            'b' => Some('\x08'),
            'e' => Some('\x1B'),
            'f' => Some('\x0C'),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'c' => self.next().and_then(|c| char::from_u32(u32::from(c) % 32)),
            '0' => Some(self.coded(8, 3).unwrap_or('\0')),
            'x' => match self.between("{", "}") {
                Some(digits) => u32::from_str_radix(digits, 16).ok().and_then(char::from_u32),
                None => self.coded(16, 2),
            },
            other => Some(other),
        };
        character.ok_or_else(|| "an escape names no character".to_owned())
    }

    fn escape_outside_brackets(&mut self) -> Result<(), String> {
        if let Some(class) = self.escaped_class() {
            self.output += &class;
        } else if self.eat("Q") {
            let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
            self.rest = rest;
            for c in quoted.chars() {
                self.literal(c);
            }
        } else if self.eat("`") {
            self.output += r"\A";
        } else if self.eat("'") {
            self.output += r"\z";
        } else if self.rest.starts_with(|c| "123456789bBAzZGKRgk<>".contains(c)) {
            let same_in_both = self.next();
            self.output.push('\\');
            self.output.extend(same_in_both);
        } else {
            let c = self.escaped_character()?;
            self.literal(c);
        }
        Ok(())
    }

    /// The opening bracket has been taken.
    fn brackets(&mut self) -> Result<(), String> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.output += opening;
        loop {
            let is_character = self.member()?;
            if is_character && !self.rest.starts_with("-]") && self.eat("-") {
                self.output.push('-');
                if !self.member()? {
                    return Err("a range ends in a class".to_owned());
                }
            }
            if self.eat("]") {
                self.output.push(']');
                return Ok(());
            }
        }
    }

    /// Takes a character in the form `[.c.]` or `[=c=]`, if one comes next.
    fn named_character(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let [Some('['), Some(mark @ ('.' | '=')), Some(c), closing, Some(']')] = [(); 5].map(|()| chars.next()) else {
            return None;
        };
        (closing == Some(mark)).then(|| self.rest = chars.as_str()).map(|()| c)
    }

    /// Translates a class or a character between brackets, and says whether it was a character.
    fn member(&mut self) -> Result<bool, String> {
        if let Some(name) = self.between("[:", ":]") {
            let (negation, name) = name.strip_prefix('^').map_or(("", name), |name| ("^", name));
            let members = members(&name.to_ascii_lowercase());
            self.output += &format!("[{negation}{}]", members.ok_or_else(|| format!("there is no class `{name}`"))?);
            return Ok(false);
        }
        if let Some(c) = self.named_character() {
            self.literal(c);
            return Ok(true);
        }
        let mut c = self.next().ok_or("a `[` has no closing `]`")?;
        if c == '\\' {
            if let Some(class) = self.escaped_class() {
                self.output += &class;
                return Ok(false);
            }
            c = self.escaped_character()?;
        }
        self.literal(c);
        Ok(true)
    }
}
