//! Text files as people save them. Every reader drops comments and splits lines here.

use std::cell::RefCell;
use std::iter::Peekable;
use std::path::Path;

use super::file::{self, Content};
use super::limits::MAX_CODE_BYTES;
use crate::cancel::{Cancel, poll};
use crate::error::{Error, Result, quoted};
use crate::token::{bit, continued, has_ellipsis, tokens, whole_number};

/// Where a matrix, an order or a subcode came from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) enum Source {
    /// A flag, a design file or a program.
    #[default]
    Inline,
    /// A file that a command line can name again.
    File(String),
    /// A pipe, or a file whose name cannot be printed.
    Fleeting(String),
}

impl Source {
    fn of(path: &Path) -> Self {
        let name = path.display().to_string();
        let is_printable = path.to_str().is_some_and(|name| !name.contains(char::is_control));
        let is_descriptor =
            ["/dev/stdin", "/dev/fd", "/proc"].iter().any(|at| path.starts_with(at));
        if is_printable && !is_descriptor && path.is_file() {
            Self::File(name)
        } else {
            Self::Fleeting(name)
        }
    }

    fn path(&self) -> Option<&str> {
        match self {
            Self::Inline => None,
            Self::File(name) | Self::Fleeting(name) => Some(name),
        }
    }

    pub fn name(&self) -> &str {
        self.path().unwrap_or("[inline]")
    }
}

/// What a file says of its own form.
#[derive(PartialEq)]
pub(super) enum Declared {
    Nothing,
    /// It was a binary array, so it has no title and no header.
    Array,
    /// The rest of a Matrix Market banner, in lower case.
    Market(String),
}

/// The content of one file, and what was assumed in reading it.
pub(crate) struct Text<'c> {
    pub source: Source,
    pub cancel: Cancel<'c>,
    pub(super) declared: Declared,
    /// Each line without its comment.
    content: String,
    notes: RefCell<Vec<String>>,
}

/// A line with something on it, without its comment.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn tokens(self) -> impl Iterator<Item = &'a str> + Clone {
        tokens(continued(self.text).unwrap_or(self.text))
    }

    /// A title or a header row is mostly words, so that one mistyped entry does not make one.
    pub fn is_title(self) -> bool {
        let data = self.tokens().filter(|token| is_data(token)).count();
        let all = self.tokens().count();
        // `Hamming (7,4)` and `BCH code 31 16` are titles too: they open with a word and hold no
        // bit.
        let names_a_size =
            self.tokens().next().is_some_and(|first| first.len() > 2 && !is_data(first))
                && data <= 3
                && self.tokens().all(|token| bit(token).is_none());
        2 * data < all || names_a_size
    }
}

fn without_comment(line: &str) -> &str {
    // A spreadsheet's error cell must not comment out the rest of its row.
    let errors = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"];
    let opens_comment = |rest: &str| {
        (rest.starts_with(['#', '%']) || rest.starts_with("//"))
            && !errors.iter().any(|error| rest.starts_with(error))
    };
    let start =
        line.match_indices(['#', '%', '/']).find(|&(index, _)| opens_comment(&line[index..]));
    start.map_or(line, |(index, _)| &line[..index])
}

/// Drops C's `/* … */`. `is_open` carries a comment over from one line to the next.
fn without_block_comments(mut line: &str, is_open: &mut bool) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = line.split_once(if *is_open { "*/" } else { "/*" }) {
        if !*is_open {
            if without_comment(before).len() < before.len() || before.ends_with('/') {
                break;
            }
            kept.extend([before, " "]);
        }
        (line, *is_open) = (after, !*is_open);
    }
    if *is_open { kept } else { kept + line }
}

/// `G = np.array([…` and `int G[4][7] = {…` begin at their brackets.
fn without_name(line: &str) -> &str {
    if let Some(open) = line.find('[').filter(|&at| line[..at].trim_end().ends_with(['=', '('])) {
        return &line[open..];
    }
    let is_call = |c: char| c.is_ascii_alphabetic() || " ._".contains(c);
    let value = line.split_once('=').map(|(_, value)| value.trim_start_matches(is_call));
    let is_literal = |value: &&str| {
        // `code = (7,4)` is a title.
        let is_size = value.matches(['(', '{']).count() == 1
            && (2..=3).contains(&tokens(value).count())
            && tokens(value).all(|token| bit(token).is_none());
        value.starts_with(['(', '{']) && tokens(value).all(is_data) && !is_size
    };
    value.filter(is_literal).unwrap_or(line)
}

/// A number, a bit, a string of bits with a slip in it, or dots.
fn is_data(token: &str) -> bool {
    let is_number =
        token.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    let is_mostly_bits = token.len() > 4 && 4 * token.matches(['0', '1']).count() > 3 * token.len();
    is_number || is_mostly_bits || bit(token).is_some() || matches!(token, "." | "..." | "…")
}

impl<'c> Text<'c> {
    pub fn read(path: &Path, cancel: Cancel<'c>) -> Result<Self> {
        let (content, name, is_array) = match file::content(path, MAX_CODE_BYTES, cancel)? {
            Content::Text(text) => (text, None, false),
            Content::Array { text, name } => (text, name, true),
        };
        let mut text = Self { source: Source::of(path), ..Self::inline(&content, cancel)? };
        if is_array {
            text.declared = Declared::Array;
        }
        if let Some(name) = name {
            text.note(&format!("the variable {name} is used"));
        }
        Ok(text)
    }

    pub fn inline(written: &str, cancel: Cancel<'c>) -> Result<Self> {
        let mut content = String::with_capacity(written.len() + 1);
        let (mut declared, mut in_comment) = (Declared::Nothing, false);
        for line in written.lines() {
            poll(cancel)?;
            if line.contains('%')
                && let Some((_, banner)) = line.to_lowercase().split_once("%%matrixmarket")
            {
                declared = Declared::Market(banner.to_owned());
            }
            let line = without_block_comments(line, &mut in_comment);
            let line = without_comment(&line);
            let (line, end) = line.split_once("dtype").map_or((line, "\n"), |(data, rest)| {
                (data, if rest.contains(')') { ")\n" } else { "\n" })
            });
            content.extend([without_name(line), end]);
        }
        if in_comment {
            return Err(Error::new("a comment that opens with /* has no end", "close it with */"));
        }
        Ok(Self { source: Source::Inline, cancel, declared, content, notes: RefCell::default() })
    }

    pub fn error(
        &self,
        line: impl Into<Option<usize>>,
        problem: impl Into<String>,
        fix: impl Into<String>,
    ) -> Error {
        let error = Error::new(problem, fix);
        match self.source.path() {
            Some(name) => error.in_file(name, line.into()),
            None => error,
        }
    }

    pub fn note(&self, note: &str) {
        if let Some(name) = self.source.path() {
            self.notes.borrow_mut().push(format!("{name}: {note}."));
        }
    }

    /// A note on something that may well be another code than was meant.
    pub(super) fn warn(&self, warning: &str) {
        if let Some(name) = self.source.path() {
            self.notes.borrow_mut().push(format!("Warning: {name}: {warning}."));
        }
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        self.content.lines().zip(1..).map(|(text, number)| Line { number, text })
    }

    /// The lines above the data: titles and header rows.
    pub fn titles(&self) -> impl Iterator<Item = Line<'_>> {
        let is_one_value = self.source == Source::Inline && self.lines().nth(1).is_none();
        let has_none = is_one_value || self.declared == Declared::Array;
        self.lines()
            .filter(|line| line.tokens().next().is_some())
            .take_while(move |line| !has_none && line.is_title())
    }

    /// Every line below the titles, even those that hold only punctuation.
    pub fn body(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let last_title = self.titles().last().map_or(0, |line| line.number);
        self.lines().skip(last_title)
    }

    /// The lines below the titles that hold a token.
    pub fn data(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        self.body().filter(|line| line.tokens().next().is_some())
    }

    /// Refuses a file without data or with some left out, and says which lines are skipped.
    pub fn begin(&self) -> Result<Line<'_>> {
        let first = self.data().next().ok_or_else(|| {
            self.error(None, "there are no numbers in it", "check that it is the right file")
        })?;
        let has_gap = |line: &Line| has_ellipsis(continued(line.text).unwrap_or(line.text));
        let last = self.body().filter(|line| !line.text.trim().is_empty()).last();
        let trails_off = last.filter(|line| continued(line.text).is_some());
        if let Some(line) = self.body().find(has_gap).or(trails_off) {
            return Err(self.left_out(line));
        }
        if let Some(title) = self.titles().last() {
            self.note(&format!("the text down to line {} is taken for a title", title.number));
        }
        Ok(first)
    }

    pub(super) fn left_out(&self, line: Line) -> Error {
        let fix = "write them all, as numpy.savetxt and numpy.save do";
        self.error(line.number, "`...` stands for entries that were left out", fix)
    }
}

/// Whole numbers, read across lines.
pub(crate) struct Numbers<'a> {
    text: &'a Text<'a>,
    tokens: Peekable<Box<dyn Iterator<Item = (usize, &'a str)> + 'a>>,
    /// The line of the last token.
    pub line: usize,
}

impl<'a> Numbers<'a> {
    pub fn new(text: &'a Text<'a>, lines: impl Iterator<Item = Line<'a>> + 'a) -> Self {
        let tokens = lines.flat_map(|line| line.tokens().map(move |token| (line.number, token)));
        let tokens: Box<dyn Iterator<Item = _>> = Box::new(tokens);
        Self { text, tokens: tokens.peekable(), line: 1 }
    }

    pub fn ended(&mut self) -> bool {
        self.tokens.peek().is_none()
    }

    pub fn error(&self, problem: impl Into<String>, fix: impl Into<String>) -> Error {
        self.text.error(self.line, problem, fix)
    }

    /// The next token, which must be there. `what` names it in the message.
    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        let (line, token) = self.tokens.next().ok_or_else(|| self.cut_short(what))?;
        self.line = line;
        Ok(token)
    }

    /// The next number, or `None` at the end of the file.
    pub fn next(&mut self) -> Result<Option<usize>> {
        let Some((line, token)) = self.tokens.next() else { return Ok(None) };
        if std::mem::replace(&mut self.line, line) != line {
            poll(self.text.cancel)?;
        }
        let refusal = || {
            self.error(
                format!("{} is not a whole number", quoted(token)),
                "correct it, or put # before a comment",
            )
        };
        whole_number(token).map(Some).ok_or_else(refusal)
    }

    /// The next number, which must be there and at most `max`.
    pub fn up_to(&mut self, max: usize, what: &str) -> Result<usize> {
        match self.next()? {
            None => Err(self.cut_short(what)),
            Some(number) if number > max => {
                Err(self.error(format!("{what} is {number}"), format!("it can be at most {max}")))
            }
            Some(number) => Ok(number),
        }
    }

    fn cut_short(&self, what: &str) -> Error {
        self.error(format!("the file ends where {what} should follow"), "check that it is complete")
    }
}
