//! Noticing files of different models or ensemble members, which join by time as well as any.

use std::collections::HashMap;

use cd_array::Dataset;

/// The global attributes by which CMIP6 and CMIP5 tell runs apart. One run may span experiments.
const LABELS: [&str; 3] = ["source_id", "variant_label", "model_id"];

/// The first value of each label, for each variable.
#[derive(Default)]
pub(crate) struct Runs(HashMap<(String, &'static str), String>);

impl Runs {
    /// Gives a note if `file` goes on with a variable that came from another run.
    pub(crate) fn add(&mut self, file: &Dataset) {
        let dated = file
            .variables()
            .filter(|array| cd_cf::internal::time_coord(array).is_some());
        for name in dated.map(|array| array.name()) {
            for label in LABELS {
                let Some(own) = file.attrs().text(label) else {
                    continue;
                };
                let first = self.0.entry((name.to_owned(), label));
                let first = first.or_insert_with(|| own.to_owned());
                if first != own {
                    log::warn!(
                        "the files of `{name}` are from different runs, with the {label} {first} \
                         and {own}; give the files of one run, unless they are meant to be joined"
                    );
                }
            }
        }
    }
}
