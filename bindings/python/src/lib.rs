//! `tollscript._native`, on which the Python package stands.

mod arguments;
mod results;

use pyo3::prelude::*;
use tollscript::Mode;
use tollscript_calls::Setting;

use self::{arguments::to_json, results::to_result};

#[pyfunction]
fn call<'py>(name: &str, arguments: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let (py, json) = (arguments.py(), to_json(arguments)?);
    to_result(py, py.detach(|| tollscript_calls::call(name, json)))
}

#[pyfunction]
fn run<'py>(
    verify: bool,
    script: &[u8],
    witness: &[u8],
    setting: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, json) = (setting.py(), to_json(setting)?);
    let mode = if verify { Mode::Verify } else { Mode::Execute };
    let run = || tollscript_calls::run(mode, script, witness, Setting::from_json(json)?);
    to_result(py, py.detach(run))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
