//! `squall fit`.

use std::path::PathBuf;

use super::args;
use super::preset_file::{check_preset_name, write_preset};
use super::report::{print, report, with_progress};
use crate::codecs::kit_formats::refuse_kit;
use crate::files::Error;
use crate::files::listing::without_metadata;
use crate::files::outputs::{self, RewriteLock};
use crate::fit::Fit;
use crate::kit::{PARTS, SendLevels, StripSettings, Stroke, catalog, find_part, part_for};
use crate::kit_import::{are_several_drums, named_part};
use crate::library;
use crate::preset::Preset;
use crate::render::{Balance, matched_table};
use crate::voices::fitted::Table;

pub fn run(args: &args::Fit) -> Result<(), Error> {
    check_preset_name(&args.output)?;
    let files: Vec<_> = args.files.iter().map(PathBuf::as_path).collect();
    outputs::check_against_inputs([args.output.as_path()], &files, "a recording to be fitted")?;
    let load = || args.into.as_deref().map(library::load).transpose().map(Option::unwrap_or_default);
    // A fault in the preset is reported before the wait.
    load()?;
    let chosen =
        args.part.as_deref().map(find_part).transpose().map_err(|error| Error::new(error).at("--part"))?;

    let fit = with_progress(|on_progress| Fit::of_files(&args.files, on_progress));
    let fit =
        fit.map_err(|error| args.files.iter().find_map(|path| refuse_kit(path).err()).unwrap_or(error))?;
    if are_several_drums(&without_metadata(&args.files)) {
        report(&Error::new(
            "these files are not one drum, but were fitted as one; `squall kit --fit` gives each its own part",
        ));
    }
    fit.remarks.iter().for_each(report);

    let named = named_part(&without_metadata(&args.files), fit.likely_kind);
    let part = chosen.or(named).unwrap_or(part_for(fit.likely_kind));
    let stroke = Stroke { semitones: args.semitones, ..Stroke::with(args.articulation) };
    let modes = fit.table.modes.len();
    // Another fit may have added its table in the meantime.
    let _lock = RewriteLock::acquire(&args.output);
    let mut preset = load()?;
    if args.morph {
        let table = matched_table(&preset, part, stroke, &fit.table);
        preset.set_morph_table(part, stroke, table).map_err(|error| error.at("--morph"))?;
    } else {
        put_in(&mut preset, (part, stroke), (fit.table, fit.width), args.into.is_none())?;
    }
    preset.name = args.output.file_stem().unwrap_or_default().to_string_lossy().into();
    write_preset(preset, &args.output)?;

    let (output, id) = (args.output.display(), PARTS[part].id);
    if let Some(warning) = fit.warning {
        let offer = format_args!("`--sample {id}=FILE`, with `render` or `convert`, plays the file as it is");
        report(&Error::new(format_args!("{warning}; {offer}")));
    }
    let how = match (chosen, named) {
        (Some(_), _) if args.morph => ", as the other end of its morph",
        (Some(_), _) => "",
        (None, Some(_)) => " (by its name; --part picks another)",
        (None, None) => " (a guess; --part picks another)",
    };
    print(&format!("Wrote {output}: {id}{how}, with {modes} modes\n"))
}

/// Gives a stroke of a part a table and a width, at a level that suits the kit.
fn put_in(
    preset: &mut Preset,
    (part, stroke): (usize, Stroke),
    (table, width): (Table, f32),
    is_new: bool,
) -> Result<(), Error> {
    let source = table.source.clone();
    let balance =
        preset.is_main_stroke(part, stroke).then(|| Balance::of(preset, &preset.assets().0.into(), part));
    if balance.is_some() {
        preset.labels[part].forget_origin();
    }
    preset.set_table(part, stroke, table, width)?;
    if is_new {
        make_dry(preset, part);
        preset.description = format!("Fitted to {source}.");
    }
    balance.inspect(|balance| _ = balance.apply(preset));
    Ok(())
}

/// Removes a part's pan and reverb, so that a new preset sounds like the recording and no more.
fn make_dry(preset: &mut Preset, part: usize) {
    let params = &catalog().parts[part];
    preset.patch.set(params.strip[StripSettings::pan], 0.0);
    preset.patch.set(params.sends[SendLevels::reverb_send], 0.0);
}
