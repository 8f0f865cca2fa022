//! The standard streams, with their names in their errors. A failed read or write may come back
//! through the VM, which cannot tell which stream it was.

use std::io::{self, BufRead, Read, Stderr, StdinLock, StdoutLock, Write};

#[derive(Debug)]
pub(crate) struct Named<S> {
    name: &'static str,
    stream: S,
}

pub(crate) fn stdin() -> Named<StdinLock<'static>> {
    Named {
        name: "standard input",
        stream: io::stdin().lock(),
    }
}

pub(crate) fn stdout() -> Named<StdoutLock<'static>> {
    Named {
        name: "standard output",
        stream: io::stdout().lock(),
    }
}

pub(crate) fn stderr() -> Named<Stderr> {
    Named {
        name: "standard error",
        stream: io::stderr(),
    }
}

fn named<T>(name: &str, result: io::Result<T>) -> io::Result<T> {
    result.map_err(|cause| io::Error::new(cause.kind(), format!("{name}: {cause}")))
}

impl<S: Write> Write for Named<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        named(self.name, self.stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        named(self.name, self.stream.flush())
    }
}

impl<S: Read> Read for Named<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        named(self.name, self.stream.read(buffer))
    }
}

impl<S: BufRead> BufRead for Named<S> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        named(self.name, self.stream.fill_buf())
    }

    fn consume(&mut self, length: usize) {
        self.stream.consume(length);
    }
}
