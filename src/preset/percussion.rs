//! The tables of General MIDI's percussion, which are built in.

use std::sync::{Arc, LazyLock};

use include_dir::{Dir, include_dir};

use super::text::table_from_toml;
use crate::voices::Percussion;
use crate::voices::fitted::FittedDrum;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/preset/percussion");

/// Returns a table for each instrument.
pub fn tables() -> &'static [Arc<FittedDrum>] {
    static TABLES: LazyLock<Vec<Arc<FittedDrum>>> = LazyLock::new(|| {
        let read = |percussion: Percussion| {
            let file = FILES.get_file(format!("{}.toml", percussion.instrument().id));
            let text = file.and_then(|file| file.contents_utf8()).expect("each instrument has a file");
            FittedDrum::new(table_from_toml(text).expect("a built-in table is valid")).into()
        };
        Percussion::all().map(read).collect()
    });
    &TABLES
}
