//! `--route` and `--tuning`.

use super::args::Changes;
use crate::files::Error;
use crate::kit::{Patch, Route, Source};
use crate::preset::Preset;

impl Changes {
    pub fn apply(&self, preset: &mut Preset) -> Result<(), Error> {
        for text in &self.route {
            let outcome = parse_route(text, &preset.patch)
                .and_then(|route| preset.modulation.set(route).map_err(Error::new));
            outcome.map_err(|error| error.at(format_args!("--route {text}")))?;
        }
        self.tuning.iter().try_for_each(|path| preset.load_tuning(path))
    }
}

fn parse_route(text: &str, patch: &Patch) -> Result<Route, Error> {
    let pieces = text.split_once(':').and_then(|(source, rest)| Some((source, rest.split_once('=')?)));
    let (source, (target, depth)) = pieces.ok_or_else(|| {
        Error::new("expected a source, `:`, a control, `=` and a depth, as in lfo_1:bass.tone=0.3")
    })?;
    Ok(Route {
        source: Source::find(source).map_err(Error::new)?,
        target: Route::find_target(target, patch).map_err(Error::new)?,
        depth: Route::DEPTH.parse(depth).map_err(|error| Error::new(error).at("depth"))?,
    })
}
