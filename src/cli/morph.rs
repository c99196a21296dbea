//! `squall morph`.

use super::args::Morph;
use super::preset_file::{check_preset_name, write_preset};
use super::report::{print, with_progress};
use crate::dsp::Random;
use crate::files::Error;
use crate::files::outputs::RewriteLock;
use crate::kit::{MACROS, Source};
use crate::kit_import::MorphEnds;
use crate::library;

pub fn run(args: &Morph) -> Result<(), Error> {
    check_preset_name(&args.output)?;
    let _lock = RewriteLock::acquire(&args.output);
    let mut preset = library::load(&args.preset)?;
    let is_free =
        |index: &usize| preset.modulation.routes.iter().all(|route| route.source != Source::Macro(*index));
    let index = args.number.map(|number| usize::from(number) - 1).or_else(|| (0..MACROS).find(is_free));
    let index = index.ok_or_else(|| {
        Error::in_file(&args.preset, "every macro has routes; give --macro to replace those of one")
    })?;
    let report = match &args.to {
        Some(path) => {
            let target = library::load(path)?;
            target.check_outputs([args.output.as_path()])?;
            let ends = with_progress(|on_progress| MorphEnds::of(&preset, target, args.fit, on_progress));
            ends.and_then(|ends| {
                ends.apply(&mut preset, index, &path.file_stem().unwrap_or_default().to_string_lossy())
            })
        }
        None => preset
            .morph_to_variation(index, &mut Random::new(args.variation.unwrap_or_default()))
            .map(|report| report.to_string()),
    };
    let report = report.map_err(|error| error.at(args.preset.display()))?;
    write_preset(preset, &args.output)?;
    print(&format!("{report}\n"))
}
