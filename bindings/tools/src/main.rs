//! `header CRATE FILE` writes the C header, and `glue WASM FOLDER` the module and its JavaScript.

use std::{env, fs::File, path::Path};

use anyhow::{Result, anyhow, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [job, input, output] if job == "header" => header(Path::new(input), output),
        [job, input, output] if job == "glue" => glue(input, output),
        _ => bail!("usage: header CRATE FILE | glue WASM FOLDER"),
    }
}

fn header(package: &Path, output: &str) -> Result<()> {
    let config = cbindgen::Config::from_file(package.join("cbindgen.toml"));
    cbindgen::Builder::new()
        .with_config(config.map_err(|cause| anyhow!(cause))?)
        .with_src(package.join("src/lib.rs"))
        .generate()?
        .write(File::create(output)?);
    Ok(())
}

fn glue(wasm: &str, folder: &str) -> Result<()> {
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .out_name("tollscript")
        .no_modules(true)?
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)
}
