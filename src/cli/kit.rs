//! `squall kit`.

use std::path::PathBuf;

use super::args;
use super::preset_file::{check_preset_name, write_preset};
use super::report::{print, report, with_progress};
use crate::files::Error;
use crate::files::outputs::{self, RewriteLock};
use crate::kit::{PART_COUNT, SendLevels, catalog};
use crate::kit_import::KitRequest;
use crate::library;

pub fn run(args: &args::Kit) -> Result<(), Error> {
    check_preset_name(&args.output)?;
    let _lock = RewriteLock::acquire(&args.output);
    let mut preset = args.into.as_deref().map(library::load).transpose()?.unwrap_or_default();
    let assets = preset.assets().0.into();
    let request = KitRequest {
        paths: &args.paths,
        is_fitted: args.fit,
        sound: &preset,
        assets: &assets,
        locked: [false; PART_COUNT],
    };
    let kit = with_progress(|on_progress| request.open(on_progress))?;
    let inputs = Vec::from_iter(kit.inputs.iter().map(PathBuf::as_path));
    outputs::check_against_inputs([args.output.as_path()], &inputs, "a file of the kit")?;
    kit.put_in(&mut preset)?;
    if args.into.is_none() {
        // A new preset sounds like the kit and no more.
        for part in catalog().parts.iter().filter(|part| kit.changes(part.index)) {
            preset.patch.set(part.sends[SendLevels::reverb_send], 0.0);
        }
        preset.category = "kit".to_owned();
        preset.description =
            format!("{} {}.", if args.fit { "Fitted to" } else { "The drums of" }, kit.report.name);
    }
    preset.name = args.output.file_stem().unwrap_or_default().to_string_lossy().into();
    write_preset(preset, &args.output)?;
    kit.report.remarks.iter().for_each(report);
    print(&format!("{}Wrote {}\n", kit.report, args.output.display()))
}
