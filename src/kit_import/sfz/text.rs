//! The text of an SFZ file: its comments, `#define` and `#include`, headers and opcodes.

use std::path::{Path, PathBuf};

use crate::files::listing::name_of;
use crate::files::{Error, disk, encoding, search};

/// The limit on all the text, once the includes and the variables are filled in.
const MAX_MEGABYTES: u64 = 32;
const MAX_DEPTH: usize = 32;
/// Opening a file counts as this much text, so that a tree of empty includes ends too.
const INCLUDE_BYTES: usize = 1_024;
const MAX_VARIABLES: usize = 4_096;

pub enum Item<'a> {
    Header(&'a str),
    Opcode(&'a str, &'a str),
}

/// Receives each item, with the name of its file and the number of its line.
type Handler<'a> = dyn FnMut(Item, &str, usize) -> Result<(), Error> + 'a;

struct Reader<'a> {
    folder: &'a Path,
    /// The files that are being read, with the outermost first.
    open_files: Vec<PathBuf>,
    /// The variables, with the longest name first, since one name may be the start of another.
    variables: Vec<(String, String)>,
    bytes_left: usize,
    handle: &'a mut Handler<'a>,
}

/// Passes on each header and each opcode of a file, and returns the file's first line.
pub fn read<'a>(path: &'a Path, handle: &'a mut Handler<'a>) -> Result<String, Error> {
    let folder = path.parent().unwrap_or(path);
    let bytes_left = (MAX_MEGABYTES as usize) << 20;
    let text = Reader { folder, open_files: Vec::new(), variables: Vec::new(), bytes_left, handle }
        .read_file(path)?;
    Ok(text.lines().next().unwrap_or_default().to_owned())
}

impl Reader<'_> {
    fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        let cause = || {
            Error::new(format_args!(
                "with its includes and variables it is larger than the limit of {MAX_MEGABYTES} MB"
            ))
        };
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(cause)?;
        Ok(())
    }

    /// Returns the file's text. An error names the innermost file alone.
    fn read_file(&mut self, path: &Path) -> Result<String, Error> {
        let text = encoding::decode_or_latin_1(&disk::read(path, MAX_MEGABYTES)?)
            .map_err(|error| error.at(path.display()))?;
        self.spend(text.len() + INCLUDE_BYTES).map_err(|error| error.at(path.display()))?;
        self.open_files.push(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        let name = name_of(path);
        for (line, number) in without_comments(&text).lines().zip(1..) {
            let here = |error: Error| error.at(format_args!("line {number}")).at(path.display());
            let mut rest = line;
            while !rest.is_empty() {
                let (piece, after) = rest.split_at(next_directive(rest));
                rest = after;
                if let Some(definition) = piece.strip_prefix("#define") {
                    let others = self.define(definition).map_err(here)?;
                    self.read_items(others, &name, number).map_err(here)?;
                } else if let Some(include) = piece.strip_prefix("#include") {
                    let (included, others) = self.find_include(include, path).map_err(here)?;
                    self.read_file(&included)?;
                    self.read_items(others, &name, number).map_err(here)?;
                } else {
                    self.read_items(piece, &name, number).map_err(here)?;
                }
            }
        }
        self.open_files.pop();
        Ok(text)
    }

    /// Defines a variable, and returns what follows its value.
    fn define<'a>(&mut self, text: &'a str) -> Result<&'a str, Error> {
        let (name, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        if name.len() < 2 || !name.starts_with('$') {
            return Err(Error::new("`#define` needs a name that starts with `$`"));
        }
        let rest = rest.trim_start();
        // The first word is part of the value even if it is an opcode.
        let first_word = rest.find(char::is_whitespace).unwrap_or(rest.len());
        let (value, others) = rest.split_at(first_word + value_length(&rest[first_word..]));
        let value = self.expanded(value.trim())?;
        self.variables.retain(|(own, _)| own != name);
        if self.variables.len() == MAX_VARIABLES {
            return Err(Error::new(format_args!(
                "there are more variables than the limit of {MAX_VARIABLES}"
            )));
        }
        let place = self.variables.partition_point(|(own, _)| own.len() > name.len());
        self.variables.insert(place, (name.to_owned(), value));
        Ok(others)
    }

    /// Returns the file to include, and what follows its name. The name counts from the main file's folder.
    fn find_include<'a>(&mut self, text: &'a str, including: &Path) -> Result<(PathBuf, &'a str), Error> {
        let quoted = text.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (name, others) = quoted.ok_or_else(|| Error::new("`#include` needs a file's name in quotes"))?;
        let name = self.expanded(name)?;
        let path = search::find_moved(&name, &[self.folder, including.parent().unwrap_or(including)]);
        let path = path.ok_or_else(|| Error::new(format_args!("the included file `{name}` is missing")))?;
        if path.canonicalize().is_ok_and(|whole| self.open_files.contains(&whole)) {
            return Err(Error::new(format_args!("the includes form a loop: `{name}` is already being read")));
        }
        if self.open_files.len() == MAX_DEPTH {
            return Err(Error::new(format_args!(
                "the includes are nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
        Ok((path, others))
    }

    fn expanded(&mut self, text: &str) -> Result<String, Error> {
        let (mut whole, mut rest) = (String::new(), text);
        while let Some(start) = rest.find('$') {
            whole += &rest[..start];
            rest = &rest[start..];
            let known = self.variables.iter().find(|(name, _)| rest.starts_with(name));
            let (name, value) = known.map_or(("$", "$"), |(name, value)| (name, value));
            whole += value;
            rest = &rest[name.len()..];
            self.spend(value.len())?;
        }
        Ok(whole + rest)
    }

    /// Whatever is neither a header nor an opcode is passed over, as players do.
    fn read_items(&mut self, text: &str, file: &str, line: usize) -> Result<(), Error> {
        let text = self.expanded(text)?;
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            if let Some(header) = rest.strip_prefix('<') {
                let (name, after) = header.split_once('>').unwrap_or((header, ""));
                (self.handle)(Item::Header(name.trim()), file, line)?;
                rest = after;
            } else if let Some(name) = opcode_at(rest) {
                let after = &rest[name.len()..].trim_start()[1..];
                let (value, after) = after.split_at(value_length(after));
                (self.handle)(Item::Opcode(name, value.trim()), file, line)?;
                rest = after;
            } else {
                rest = rest.trim_start_matches(|letter: char| !letter.is_whitespace() && letter != '<');
            }
            rest = rest.trim_start();
        }
        Ok(())
    }
}

/// Returns the name of the opcode that some text starts with.
fn opcode_at(text: &str) -> Option<&str> {
    let after =
        text.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '_' | '$'));
    (after.len() < text.len() && after.trim_start().starts_with('='))
        .then(|| &text[..text.len() - after.len()])
}

/// A value may have spaces, as a file's name does. It ends at the next header or opcode.
fn value_length(text: &str) -> usize {
    let ends_here = |&(index, letter): &(usize, char)| {
        letter == '<' || (letter.is_whitespace() && opcode_at(&text[index + letter.len_utf8()..]).is_some())
    };
    text.char_indices().find(ends_here).map_or(text.len(), |(index, _)| index)
}

/// Returns where the next directive of a line starts, besides one at its very start.
fn next_directive(line: &str) -> usize {
    let is_directive = |&index: &usize| {
        index > 0 && ["#define", "#include"].iter().any(|word| line[index..].starts_with(word))
    };
    line.match_indices('#').map(|(index, _)| index).find(is_directive).unwrap_or(line.len())
}

/// Removes both kinds of comment, and keeps the lines where they are.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    let starts_comment =
        |text: &str, index: usize| matches!(text.as_bytes().get(index + 1), Some(b'/' | b'*'));
    while let Some(start) =
        rest.match_indices('/').map(|(index, _)| index).find(|&index| starts_comment(rest, index))
    {
        kept += &rest[..start];
        let comment = &rest[start + 2..];
        let length = if rest[start..].starts_with("//") {
            comment.find('\n')
        } else {
            comment.find("*/").map(|end| end + 2)
        };
        let (comment, after) = comment.split_at(length.unwrap_or(comment.len()));
        kept.push(' ');
        kept.extend(comment.matches('\n'));
        rest = after;
    }
    kept + rest
}
