//! Ardour offers only a plugin's first parameters for automation, until a preference is changed. No released parameter
//! can move, so the window says what to do.

use std::sync::LazyLock;

use crate::kit::{ParamIndex, catalog};

/// Ardour's default limit, which counts only the parameters that can be automated.
const LISTED_PARAMS: usize = 512;

pub const ADVICE: &str = "To automate macros and more, raise Ardour's \"Limit automatable parameters per plugin\", then add Squall anew.";
const REMARK: &str = "To automate it, raise \"Limit automatable parameters per plugin\" in Ardour's preferences, then add Squall anew.";

/// A line for the help of a control that Ardour does not list.
pub fn remark_on(param: ParamIndex) -> Option<&'static str> {
    static FIRST_UNLISTED: LazyLock<Option<ParamIndex>> = LazyLock::new(|| {
        (0..catalog().host_params().len())
            .filter(|&param| catalog().control(param).automatable)
            .nth(LISTED_PARAMS)
    });
    let is_automatable = catalog().host_params().get(param)?.control.automatable;
    (is_automatable && param >= (*FIRST_UNLISTED)?).then_some(REMARK)
}
