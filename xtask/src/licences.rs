//! The licences of the crates and fonts that are built into Squall.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::{MetadataCommand, Package};
use xshell::{Shell, cmd};

const PREFACE: &str = "\
Squall is built with the crates below, unmodified. The source of each is on crates.io, under the
name and version given. Each licence text follows the crates that it applies to.
";

pub fn text(shell: &Shell) -> Result<String> {
    let tree = cmd!(shell, "cargo tree --package squall --edges normal --prefix none").quiet().read()?;
    let used: BTreeSet<_> = tree.lines().filter_map(|line| line.split(" (").next()).collect();
    let mut users = BTreeMap::<String, Vec<String>>::new();
    for package in MetadataCommand::new().exec()?.packages.iter().filter(|package| package.source.is_some()) {
        let name = format!("{} v{}", package.name, package.version);
        if used.contains(name.as_str()) {
            let terms = package.license.as_deref().with_context(|| format!("{name} names no licence"))?;
            let authors = package.authors.iter().map(|author| author.split(" <").next().unwrap_or(author));
            let line = authors.fold(format!("{name} ({terms})"), |line, author| format!("{line}, {author}"));
            for text in texts(shell, package, terms)? {
                users.entry(text.replace("\r\n", "\n").trim().to_owned()).or_default().push(line.clone());
            }
        }
    }
    let rule = "=".repeat(80);
    let section =
        |(text, users): (String, Vec<String>)| format!("\n{rule}\n{}\n{rule}\n\n{text}\n", users.join("\n"));
    Ok([PREFACE.to_owned()].into_iter().chain(users.into_iter().map(section)).collect())
}

/// The crate's own files or, if it was published without any, the standard texts of its terms.
fn texts(shell: &Shell, package: &Package, terms: &str) -> Result<Vec<String>> {
    let folder = package.manifest_path.parent().context("a manifest has no folder")?.as_std_path();
    let read = |folder: &Path, is_wanted: fn(&str) -> bool| -> Result<Vec<String>> {
        let paths = if folder.is_dir() { shell.read_dir(folder)? } else { Vec::new() };
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let wanted = paths.iter().filter(|path| path.is_file() && is_wanted(&name(path)));
        wanted.map(|path| Ok(String::from_utf8_lossy(&shell.read_binary_file(path)?).into_owned())).collect()
    };
    let mut texts = read(folder, |name| ["licen", "copy", "notice"].iter().any(|word| name.contains(word)))?;
    if texts.is_empty() {
        let terms = spdx::Expression::parse_mode(terms, spdx::ParseMode::LAX)?;
        texts.extend(terms.requirements().filter_map(|term| Some(term.req.license.id()?.text().to_owned())));
    }
    texts.extend(read(&folder.join("fonts"), |name| name.ends_with(".txt"))?);
    Ok(texts)
}
