//! Building C with the system's compiler.

use std::{
    env,
    ffi::OsString,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use tempfile::TempDir;

use crate::{console, exit::Stop, output};

/// What the compiler has made, in a folder that goes with it.
#[derive(Debug)]
pub(crate) struct Built(TempDir);

impl Built {
    /// Builds a program, or its assembly. The compiler sees only paths of ours, and no shell runs.
    pub(crate) fn from_c(text: &str, as_assembly: bool) -> Result<Self, Stop> {
        let unwritten = |cause: io::Error| Stop::at("a temporary folder", cause);
        let built = Self(TempDir::new().map_err(unwritten)?);
        let source = built.0.path().join("program.c");
        fs::write(&source, text).map_err(unwritten)?;

        let (compiler, its_flags) = compiler();
        let name = format!("the C compiler `{}`", compiler.display());
        let mut command = Command::new(&compiler);
        // A wrapper such as `ccache cc` needs its own words first.
        command.args(its_flags).args(["-std=c11", "-O2"]);
        command.args(as_assembly.then_some("-S"));
        command.arg("-o").arg(built.path()).arg(source);
        let ran = command.stdin(Stdio::null()).output().map_err(|cause| {
            Stop::new(format_args!(
                "{name} cannot be run: {cause}; install one, or name it in CC"
            ))
        })?;
        if !ran.status.success() {
            String::from_utf8_lossy(&ran.stderr)
                .lines()
                .for_each(console::note);
            return Err(Stop::new(format_args!("{name} failed with {}", ran.status)));
        }
        if !built.path().is_file() {
            return Err(Stop::new(format_args!("{name} wrote no file")));
        }
        Ok(built)
    }

    /// Windows would add an extension to a name that has none.
    fn path(&self) -> PathBuf {
        self.0.path().join("program.out")
    }

    pub(crate) fn open(&self) -> io::Result<File> {
        File::open(self.path())
    }

    /// Copies it with its permissions, so that a program can be run.
    pub(crate) fn save(&self, path: &Path) -> Result<(), Stop> {
        let mut file = output::create(path)?;
        let mut copy = || -> io::Result<()> {
            let mut built = self.open()?;
            io::copy(&mut built, &mut file)?;
            if file.metadata()?.is_file() {
                file.set_permissions(built.metadata()?.permissions())?;
            }
            Ok(())
        };
        copy().map_err(|cause| Stop::at(path.display(), cause))
    }
}

/// `CC`, or else `cc`. As for `make`, words after the first are flags, unless all of it is a file.
fn compiler() -> (OsString, Vec<String>) {
    let setting = env::var_os("CC").unwrap_or_default();
    let Some(text) = setting.to_str().filter(|text| !Path::new(text).is_file()) else {
        return (setting, Vec::new());
    };
    let mut words = text.split_whitespace();
    let program = words.next().unwrap_or("cc");
    (program.into(), words.map(str::to_owned).collect())
}
