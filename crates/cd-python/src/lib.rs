//! `climdiag._core`: what the Python package calls. `python/climdiag/_core.pyi` describes it.
//!
//! Python hands over the variables of a dataset as a CF file would hold them, so that they are decoded,
//! selected and analysed by the code that serves the command. Results go back the same way.

mod blocks;
mod call;
mod diagnostic;
mod figure;
mod keywords;
mod notes;
mod request;
mod sources;
mod table;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use climate_diagnostics::cf::{DateTime, TimeUnits};
    use pyo3::prelude::*;
    use pyo3::types::PyList;

    #[pymodule_export]
    use crate::blocks::{compute_block, field_test, plan};
    use crate::diagnostic::Diagnostic;
    #[pymodule_export]
    use crate::figure::{Picture, plot};
    use crate::request::Request;
    use crate::table::Exported;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::notes::install();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }

    #[pyfunction]
    fn compute(request: Request, notes: &Bound<'_, PyList>) -> PyResult<Exported> {
        request.run(notes, |engine| {
            let diagnostic = Diagnostic::of(&request, engine)?;
            let selected = request.selected(&diagnostic)?;
            Exported::of(&diagnostic.of_all(&selected)?, &[], engine)
        })
    }

    #[pyfunction]
    fn time_scale(units: &str, calendar: &str) -> Option<(i64, i64)> {
        let calendar = calendar.parse().ok()?;
        let units = TimeUnits::parse(units, calendar).ok()?;
        let instant = |value| calendar.instant(units.date(value).ok()?).ok();
        let (epoch, step) = (instant(0.0)?, instant(1.0)? - instant(0.0)?);
        let even = step > 0 && instant(1001.0)? - epoch == 1001 * step;
        even.then_some((
            epoch - calendar.instant(DateTime::new(1970, 1, 1)).ok()?,
            step,
        ))
    }
}
