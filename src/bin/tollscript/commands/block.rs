//! `tollscript block`.

use std::{
    cell::Cell,
    fs::{self, File},
    io::{self, BufReader, BufWriter, Read, Write},
    path::{Path, PathBuf},
    process::ExitCode,
    time::Instant,
};

use clap::{Args, ValueHint, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tollscript::{
    Facts, Policy,
    block::Verifier,
    cases::{
        BlockWriter, Case, CaseReader, Code, Expectation, MAX_RECORD_BYTES, Position,
        verify_together,
    },
    lang::{Language, printable},
};

use crate::{
    console::{self, counted},
    exit::{Exit, Stop, status},
    flags::{PolicyFlags, load_context, parse_count},
    input::Input,
};

/// A group of spends is verified once it reaches any of these, which bounds the memory in use.
const GROUP_SPENDS: usize = 8_192;
const GROUP_CASE_BYTES: u64 = 16 << 20;
/// The most that the group's results could hold by their policies. Real ones hold a few bytes each.
const GROUP_RESULT_BYTES: u64 = 2 << 30;
/// With `--block-gas`, the most that the group could use by its policies, in multiples of that limit.
const GROUP_BLOCK_LIMITS: u128 = 16;

/// Verify a file of spends together, with batched signatures and on all cores
#[derive(Debug, Args)]
#[command(after_help = "\
A case's own policy and facts come before --policy and --context. The other policy flags apply to
every case. The exit status is 1 if any spend is rejected, or if their gas passes --block-gas.

Examples:
  tollscript block spends.jsonl
  tollscript block spends.jsonl --block-gas 30_000_000 --spend-gas 100
  tollscript block spends.jsonl --pack spends.block
  tollscript block spends.block --threads 1 --no-batch --json")]
pub(crate) struct Flags {
    /// JSON Lines of cases, or a packed block; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Input,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Check each signature by itself
    #[arg(long)]
    no_batch: bool,
    /// Stop at the spend that takes the sum of the spends' gas past N
    #[arg(long, value_name = "N", value_parser = parse_count)]
    block_gas: Option<u64>,
    /// Count N more gas for each spend against --block-gas
    #[arg(long, value_name = "N", value_parser = parse_count, requires = "block_gas")]
    spend_gas: Option<u64>,
    /// Facts for the cases that do not set them, as a JSON object
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    context: Option<Input>,
    /// Print each spend's result object, one a line; the summary goes to standard error
    #[arg(long)]
    json: bool,
    /// Leave the final stacks out of the result objects
    #[arg(long, requires = "json")]
    no_stacks: bool,
    /// Verify nothing, but write the spends to a new file as a packed block
    #[arg(long, value_name = "FILE", conflicts_with_all = ["threads", "no_batch", "json", "block_gas"])]
    pack: Option<PathBuf>,
    #[command(flatten)]
    policy: PolicyFlags,
}

type Record = Result<(Position, Case), Stop>;

pub(super) fn run(flags: &Flags) -> Exit {
    let policy = flags.policy.load(Policy::transaction())?;
    let facts = load_context(flags.context.as_ref())?;
    let bytes_read = Cell::new(0);
    let input = BufReader::new(Counted {
        input: flags.file.open()?,
        bytes_read: &bytes_read,
    });
    let records = CaseReader::new(input)
        .map_err(|cause| flags.file.fault(cause))?
        .map(|record| -> Record {
            let (position, case) = record.map_err(|cause| flags.file.fault(cause))?;
            Ok((position, flags.complete(position, case, &policy, &facts)?))
        });
    match &flags.pack {
        Some(path) => pack(flags, records, path),
        None => verify(flags, records, &bytes_read),
    }
}

impl Flags {
    /// `case` as bytecode, with what the flags add to it.
    fn complete(
        &self,
        position: Position,
        mut case: Case,
        policy: &Policy,
        facts: &Facts,
    ) -> Result<Case, Stop> {
        if self.policy.any_is_given() {
            let default = match case.code {
                Code::Source {
                    language: Language::Toll,
                    ..
                } if !self.policy.is_named() => const { &Policy::standard() },
                _ => policy,
            };
            self.policy
                .adjust(case.policy.get_or_insert_with(|| default.clone()));
        }
        case.inherit_facts(facts);
        case.expect = Expectation::default();
        case.compiled().map_err(|error| {
            console::diagnostic(&error);
            self.fault(position, "its source does not compile")
        })
    }

    fn keeps_stacks(&self) -> bool {
        self.json && !self.no_stacks
    }

    fn fault(&self, position: Position, cause: impl std::fmt::Display) -> Stop {
        self.file.fault(format_args!("{position}: {cause}"))
    }
}

fn pack(flags: &Flags, mut records: impl Iterator<Item = Record>, path: &Path) -> Exit {
    let unwritten = |cause: io::Error| -> Stop { Stop::at(path.display(), cause) };
    let file = File::create_new(path).map_err(unwritten)?;
    let write_all = || -> Result<u64, Stop> {
        let mut writer = BlockWriter::new(BufWriter::new(file)).map_err(unwritten)?;
        let spends = records.try_fold(0, |spends, record| {
            let (position, case) = record?;
            writer
                .write(&case)
                .map(|()| spends + 1)
                .map_err(|cause| match cause.kind() {
                    io::ErrorKind::InvalidInput => flags.fault(position, cause),
                    _ => unwritten(cause),
                })
        })?;
        writer.finish().map(|_| spends).map_err(unwritten)
    };
    let spends = write_all().inspect_err(|_| {
        // A reader would refuse the unfinished file anyway.
        let _ = fs::remove_file(path);
    })?;
    console::note(&format!(
        "{} packed into {}",
        counted(spends, "spend"),
        path.display()
    ));
    Ok(ExitCode::SUCCESS)
}

fn verify(
    flags: &Flags,
    mut records: impl Iterator<Item = Record>,
    bytes_read: &Cell<u64>,
) -> Exit {
    let started = Instant::now();
    let pool = ThreadPoolBuilder::new()
        .num_threads(flags.threads.map_or(0, usize::from))
        .build();
    let pool = pool.map_err(|cause| Stop::at("--threads", cause))?;
    let progress = progress_bar(flags.file.size());
    let mut totals = Totals::default();
    loop {
        let mut group = Group::default();
        // The spends before a bad record still get their results.
        let more = group.fill(flags, &mut records);
        group.verify(flags, &pool, &progress, &mut totals)?;
        progress.set_message(totals.to_string());
        progress.set_position(bytes_read.get());
        if totals.over_limit_at.is_some() || !more? {
            break;
        }
    }
    drop(progress);
    let seconds = started.elapsed().as_secs_f64();
    let mut summary = format!("{totals}, in {seconds:.3} s");
    if let Some(position) = totals.over_limit_at {
        let gas = totals.gas;
        summary = format!("{position}: the block's gas comes to {gas}, over its limit\n{summary}");
    }
    if flags.json {
        console::note(&summary);
    } else {
        console::print_line(summary)?;
    }
    Ok(status(
        totals.rejected == 0 && totals.over_limit_at.is_none(),
    ))
}

/// Of the spends whose results are printed.
#[derive(Default)]
struct Totals {
    spends: u64,
    rejected: u64,
    gas: u128,
    over_limit_at: Option<Position>,
}

impl Totals {
    fn add(&mut self, flags: &Flags, position: Position, results: &Expectation) {
        self.spends += 1;
        self.rejected += u64::from(results.error.is_some());
        self.gas += u128::from(results.gas_used.unwrap_or(0));
        self.gas += u128::from(flags.spend_gas.unwrap_or(0));
        if flags.block_gas.is_some_and(|limit| self.gas > limit.into()) {
            self.over_limit_at = Some(position);
        }
    }
}

impl std::fmt::Display for Totals {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let spends = counted(self.spends, "spend");
        write!(out, "{spends}, {} rejected", self.rejected)
    }
}

#[derive(Default)]
struct Group {
    positions: Vec<Position>,
    cases: Vec<Case>,
}

impl Group {
    /// False at the end of the file.
    fn fill(
        &mut self,
        flags: &Flags,
        records: &mut impl Iterator<Item = Record>,
    ) -> Result<bool, Stop> {
        let (mut case_bytes, mut result_bytes) = (0, 0);
        // The spend that passes the block's limit is seen only after its group has run.
        let mut gas_room = flags
            .block_gas
            .map_or(u128::MAX, |limit| u128::from(limit) * GROUP_BLOCK_LIMITS);
        while self.cases.len() < GROUP_SPENDS
            && case_bytes < GROUP_CASE_BYTES
            && result_bytes < GROUP_RESULT_BYTES
            && (gas_room > 0 || self.cases.is_empty())
        {
            let Some((position, case)) = records.next().transpose()? else {
                return Ok(false);
            };
            let policy = case.policy.clone().unwrap_or_default();
            if flags.keeps_stacks() {
                result_bytes += policy.max_ram;
            }
            if policy.host {
                result_bytes += MAX_RECORD_BYTES as u64;
            }
            gas_room = gas_room.saturating_sub(policy.max_gas.into());
            case_bytes += held_bytes(&case);
            self.positions.push(position);
            self.cases.push(case);
        }
        Ok(true)
    }

    /// Prints the results, as far as the block's gas limit.
    fn verify(
        &self,
        flags: &Flags,
        pool: &ThreadPool,
        progress: &ProgressBar,
        totals: &mut Totals,
    ) -> Result<(), Stop> {
        let verifier = Verifier::new()
            .batching(!flags.no_batch)
            .keep_stacks(flags.keeps_stacks());
        let results = pool.install(|| verify_together(&self.cases, verifier));
        progress.suspend(|| {
            let mut out = console::results();
            for ((position, case), result) in self.positions.iter().zip(&self.cases).zip(results) {
                let mut observed = result.map_err(|cause| flags.fault(*position, cause))?;
                if !flags.keeps_stacks() {
                    observed = observed.without_stack();
                }
                if flags.json {
                    console::write_json(&mut out, &observed)?;
                } else if observed.results().error.is_some() {
                    let title = console::titled(*position, case);
                    writeln!(out, "{}: {observed}", printable(&title))?;
                }
                totals.add(flags, *position, observed.results());
                if totals.over_limit_at.is_some() {
                    break;
                }
            }
            Ok(out.flush()?)
        })
    }
}

/// Roughly a case's memory. Its size in the file will not do, as macros and shared facts add to it.
fn held_bytes(case: &Case) -> u64 {
    const ENTRY_BYTES: usize = 64;
    let code = if let Code::Bytecode {
        script, witness, ..
    } = &case.code
    {
        script.len() + witness.len()
    } else {
        0
    };
    let text: usize = [&case.name, &case.note, &case.input]
        .into_iter()
        .flatten()
        .map(String::len)
        .sum();
    let facts = &case.context;
    let addresses: usize = facts
        .addresses
        .iter()
        .map(|(id, address)| ENTRY_BYTES + id.len() + address.len())
        .sum();
    let bytes =
        code + text + case.stdin.len() + addresses + facts.caller.as_ref().map_or(0, Vec::len);
    let fields: u64 = facts.numbered_fields().map(|(_, field)| field.ram()).sum();
    bytes as u64 + fields
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(file_bytes: Option<u64>) -> ProgressBar {
    let (bar, template) = match file_bytes {
        Some(length) => (ProgressBar::new(length), "{wide_bar} {percent:>3}%  {msg}"),
        None => (ProgressBar::no_length(), "{spinner} {msg}"),
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

struct Counted<'a, R> {
    input: R,
    bytes_read: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input
            .read(buffer)
            .inspect(|length| self.bytes_read.update(|bytes| bytes + *length as u64))
    }
}
