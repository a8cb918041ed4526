//! Text files as people save them. Every reader drops comments and splits lines here.

use std::cell::RefCell;
use std::path::Path;

use super::file;
use super::limits::MAX_CODE_BYTES;
use crate::cancel::{Cancel, poll};
use crate::error::{Error, Result, quoted};
use crate::token::{bit, is_separator, whole_number};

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

/// The content of one file, and what was assumed in reading it.
pub(crate) struct Text<'c> {
    pub source: Source,
    pub cancel: Cancel<'c>,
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
        self.text.split(is_separator).filter(|token| !token.is_empty())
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

/// A number, a bit, a string of bits with a slip in it, or MATLAB's continuation mark.
fn is_data(token: &str) -> bool {
    let is_number =
        token.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    let is_mostly_bits = token.len() > 4 && 4 * token.matches(['0', '1']).count() > 3 * token.len();
    is_number || is_mostly_bits || bit(token).is_some() || token == "..."
}

impl<'c> Text<'c> {
    pub fn read(path: &Path, cancel: Cancel<'c>) -> Result<Self> {
        let content = file::read(path, MAX_CODE_BYTES, cancel)?;
        Ok(Self { source: Source::of(path), ..Self::inline(&content, cancel)? })
    }

    pub fn inline(written: &str, cancel: Cancel<'c>) -> Result<Self> {
        let mut content = String::with_capacity(written.len() + 1);
        for line in written.lines() {
            poll(cancel)?;
            let text = without_comment(line);
            // `G = np.array([…], dtype=int)` is only its brackets.
            let text = text.split("dtype").next().unwrap_or(text);
            let named =
                text.find('[').filter(|&open| text[..open].trim_end().ends_with(['=', '(']));
            content.extend([&text[named.unwrap_or(0)..], "\n"]);
        }
        Ok(Self { source: Source::Inline, cancel, content, notes: RefCell::default() })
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

    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        self.content.lines().zip(1..).map(|(text, number)| Line { number, text })
    }

    /// The lines above the data: titles and header rows.
    pub fn titles(&self) -> impl Iterator<Item = Line<'_>> {
        let is_one_value = self.source == Source::Inline && self.lines().nth(1).is_none();
        self.lines()
            .filter(|line| line.tokens().next().is_some())
            .take_while(move |line| !is_one_value && line.is_title())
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

    /// Refuses a file without data, and says which lines are skipped.
    pub fn begin(&self) -> Result<Line<'_>> {
        let first = self.data().next().ok_or_else(|| {
            self.error(None, "there are no numbers in it", "check that it is the right file")
        })?;
        if let Some(title) = self.titles().last() {
            self.note(&format!("the text down to line {} is taken for a title", title.number));
        }
        Ok(first)
    }
}

/// Whole numbers, read across lines.
pub(crate) struct Numbers<'a> {
    text: &'a Text<'a>,
    tokens: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// The line of the last token.
    pub line: usize,
}

impl<'a> Numbers<'a> {
    pub fn new(text: &'a Text<'a>, lines: impl Iterator<Item = Line<'a>> + 'a) -> Self {
        let tokens = lines.flat_map(|line| line.tokens().map(move |token| (line.number, token)));
        Self { text, tokens: Box::new(tokens), line: 1 }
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
