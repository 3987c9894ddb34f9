//! The engine and its budgets.

use std::num::{NonZeroU64, NonZeroUsize};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use block_ed::{Comparer, Engine, PartitionMethod, Scheme, Simd};
use block_ed_io::Compress;
use rayon::ThreadPoolBuilder;
use slp_core::budget::Account;

use super::parse;
use crate::failure::{Failure, Kind};
use crate::{output, progress, work};

/// How long an engine has, past the time limit, to stop by itself and say how far it came.
const GRACE: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(next_help_heading = "Control")]
pub(crate) struct ControlArgs {
    /// How to compute. A named engine runs, or refuses with the reason
    #[arg(long, hide_short_help = true, default_value_t, value_parser = parse::one_of(Engine::ALL, Engine::name))]
    engine: Engine,
    /// Take a good path where the best would need more than about linear time. A note gives the proven bounds
    #[arg(long)]
    pub(crate) approximate: bool,
    #[arg(long, hide_short_help = true, value_name = "S[,S]", value_parser = parse::schemes, help = scheme_help())]
    scheme: Option<[Scheme; 2]>,
    /// Cut the strings into pieces of about X symbols [default: the engine chooses]
    #[arg(long, hide_short_help = true, value_name = "X")]
    block_size: Option<NonZeroU64>,
    /// Cut by the key vertices of the paper's section 4, without joining the short pieces
    #[arg(long, hide_short_help = true)]
    key_vertices: bool,
    /// Vector instructions [default: the best that the processor has]
    #[arg(long, hide_short_help = true, value_name = "LEVEL", value_parser = parse::one_of(Simd::ALL, Simd::name))]
    simd: Option<Simd>,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Memory budget for the inputs, and again for the work, such as 256M [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse::size)]
    pub(crate) memory: Option<u64>,
    /// Time budget, reading included [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = parse::seconds)]
    timeout: Option<Duration>,
}

fn scheme_help() -> String {
    let names: Vec<&str> = Scheme::ALL.iter().map(|scheme| scheme.name()).collect();
    format!(
        "How plain input is compressed, for both sides or each [default: {}] [possible values: {}]",
        Scheme::default(),
        names.join(", ")
    )
}

impl ControlArgs {
    pub(crate) fn is_parallel(&self) -> bool {
        self.threads.is_none_or(|threads| threads.get() > 1)
    }

    /// For each side, when it is compressed as it is read: as `wanted`, if that is possible.
    pub(crate) fn compress(&self, wanted: Compress) -> [Compress; 2] {
        let wants_text = matches!(self.engine, Engine::Direct | Engine::Reference);
        let may_stream = |scheme| scheme == Scheme::Local && !wants_text;
        let schemes = self.scheme.unwrap_or_default();
        schemes.map(|scheme| if may_stream(scheme) { wanted } else { Compress::Never })
    }

    pub(crate) fn work(&self) -> Account {
        work::account(self.memory)
    }

    /// Starts the time budget. It holds even where nothing looks at a clock, as in a stalled pipe.
    pub(crate) fn start_clock(&self) -> Instant {
        if let Some(timeout) = self.timeout {
            std::thread::spawn(move || {
                std::thread::sleep(timeout.saturating_add(GRACE));
                progress::clear();
                let failure = Failure::new(Kind::Limit, "the time limit was reached");
                std::process::exit(output::announce(&failure.hint("raise --timeout")).into());
            });
        }
        Instant::now()
    }

    /// The size of the comparer's own pool, or 0 for the global one. One thread is this one, since
    /// handing over to another takes a good part of a short run.
    fn threads_to_start(&self) -> usize {
        static IS_THE_POOL: LazyLock<bool> = LazyLock::new(|| {
            ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().is_ok()
        });
        self.threads.map(NonZeroUsize::get).filter(|&count| count > 1 || !*IS_THE_POOL).unwrap_or(0)
    }

    /// Threads for work that is not the library's.
    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool, Failure> {
        let pool =
            ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, NonZeroUsize::get)).build();
        Ok(pool.map_err(|error| block_ed::Error::Threads(error.to_string()))?)
    }

    /// A comparer with what is left of the budgets.
    pub(crate) fn comparer(&self, start: Instant) -> Comparer {
        let [a, b] = self.scheme.unwrap_or_default();
        let mut comparer = Comparer::new()
            .engine(self.engine)
            .approximate(self.approximate)
            .schemes(a, b)
            .block_size(self.block_size.map_or(0, NonZeroU64::get))
            .threads(self.threads_to_start());
        if self.key_vertices {
            comparer = comparer.partition(PartitionMethod::KeyVertices);
        }
        if let Some(level) = self.simd {
            comparer = comparer.simd(level);
        }
        if let Some(bytes) = self.memory {
            comparer = comparer.memory(bytes);
        }
        if let Some(timeout) = self.timeout {
            comparer = comparer.timeout(timeout.saturating_sub(start.elapsed()));
        }
        comparer
    }
}
