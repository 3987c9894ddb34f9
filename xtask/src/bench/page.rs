//! The results as a page of Markdown.

use std::fmt::{self, Display, Formatter};

use super::commands::JobResult;
use super::gnu_diff::{DIFFS, DiffRace, Marked};
use super::peer::{CallResult, Peer};
use super::race::PATIENCE;
use super::results::{PartResult, Results, distinct, name_part};
use super::spell::{duration, peak, ratio, ratio_to_peer, seconds};
use crate::table::Table;

/// `auto` loses where it takes this many times as long as an engine.
const LOSS: f64 = 1.5;

impl Display for Results {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.method(f)?;
        if !self.pairs.is_empty() {
            self.against_peers(f)?;
            self.against_diff(f)?;
            self.own_figures(f)?;
        }
        if !self.commands.is_empty() {
            self.whole_commands(f)?;
        }
        if !self.calls.is_empty() {
            self.python_calls(f)?;
        }
        if !self.curves.is_empty() {
            writeln!(f, "\n## Time against length\n\n![Seconds against length](length.svg)\n")?;
            writeln!(
                f,
                "A line ends where its runs were left out or too slow. No projection is drawn."
            )?;
        }
        if !self.map.is_empty() {
            self.winners(f)?;
        }
        self.losses(f)?;
        if !self.parts.is_empty() {
            self.part_figures(f)?;
        }
        if let Some(table) = &self.scaling {
            writeln!(
                f,
                "\n## Scaling\n\n{table}\n![Operations and time against length and rules](scaling.svg)"
            )?;
        }
        let Some(table) = &self.four_russians else { return Ok(()) };
        writeln!(
            f,
            "\n## Four Russians\n\nOn random strings, with the building of tables counted."
        )?;
        write!(f, "{table}\n![Time for each cell against length](four-russians.svg)")
    }
}

impl Results {
    fn method(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let arguments: Vec<String> = std::env::args().skip(1).collect();
        let mut system = sysinfo::System::new();
        system.refresh_cpu_all();
        system.refresh_memory();
        writeln!(
            f,
            "# Performance\n\nSee how fast each job is beside other tools, and where they are faster.\n`cargo xtask {}` wrote this page, on {} with {} cores, `{}` and {} GiB.\n",
            arguments.join(" "),
            system.cpus().first().map_or("an unknown processor", |cpu| cpu.brand().trim()),
            rayon::current_num_threads(),
            block_ed::Simd::best(),
            system.total_memory() >> 30,
        )?;
        f.write_str(include_str!("method.md"))?;
        self.peer_versions
            .iter()
            .try_for_each(|versions| writeln!(f, "- The peers are {versions}."))
    }

    fn against_peers(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.peer_versions.is_none() {
            return Ok(());
        }
        let mut table =
            Table::new(["Pair", "block-ed"].into_iter().chain(Peer::ALL.map(Peer::name)));
        for race in self.pairs.iter().filter(|race| !race.peers.is_empty()) {
            let cell = |peer: Peer| {
                let (time, own) =
                    (race.peers.iter().find(|time| time.0 == peer)?.1, race.auto.as_ref()?);
                Some(ratio_to_peer(time, own))
            };
            let cells = Peer::ALL.map(|peer| cell(peer).unwrap_or_default());
            table.push(
                [race.pair.name.clone(), seconds(race.auto.as_ref())].into_iter().chain(cells),
            );
        }
        writeln!(
            f,
            "\n## Against the peers\n\nThe peer's time over ours. Above 1×, we are faster.\n"
        )?;
        write!(f, "{table}")
    }

    fn against_diff(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut table =
            Table::new(["Pair", "Lines", "block-ed", "Least lines marked", DIFFS[0].0, DIFFS[1].0]);
        let races =
            Vec::from_iter(self.pairs.iter().filter_map(|race| Some((race, race.diff.as_ref()?))));
        for (race, DiffRace { own, peers }) in &races {
            let cell = |peer: &Option<Marked>| match peer {
                Some(peer) => {
                    let excess = 100.0 * (peer.lines as f64 / own.lines.max(1) as f64 - 1.0);
                    format!("{}, {excess:.1} % more", ratio(peer.seconds / own.seconds))
                }
                None => "stopped at the limit".into(),
            };
            let lines = race.lengths[0].max(race.lengths[1]);
            let own = [
                race.pair.name.clone(),
                lines.to_string(),
                duration(own.seconds),
                own.lines.to_string(),
            ];
            table.push(own.into_iter().chain(peers.iter().map(cell)));
        }
        if races.is_empty() {
            return Ok(());
        }
        write!(
            f,
            "\n## Against GNU diff and git\n\nEach reads two files with a line for each symbol, and finds which lines to mark. A peer's \
             time is given over ours, with how many more lines it marks.\n\n{table}"
        )
    }

    fn whole_commands(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["Job", "block-ed", "The others take"]);
        for JobResult { name, seconds, peers } in &self.commands {
            let peers =
                peers.iter().map(|(peer, theirs)| format!("`{peer}` {}", ratio(theirs / seconds)));
            table.push([name.clone(), duration(*seconds), Vec::from_iter(peers).join(", ")]);
        }
        write!(
            f,
            "\n## Whole commands\n\nEach is a process on one thread, on generated text. The others read the plain files, and \
             `grep` finds only exact copies.\n\n{table}"
        )
    }

    fn python_calls(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\n## Python calls and lists\n\nOur time on one thread, and the peer's time over ours, on generated words. \
             A command is raced with a whole Python process that prints the same."
        )?;
        let sizes = |job: &str| {
            distinct(self.calls.iter().filter(|call| call.job == job).map(|call| &*call.size))
        };
        let jobs = distinct(self.calls.iter().map(|call| &*call.job));
        for group in jobs.chunk_by(|one, other| sizes(one)[0] == sizes(other)[0]) {
            let columns = sizes(group[0]);
            let mut table = Table::new(["Call", "Peer"].into_iter().chain(columns.iter().copied()));
            for &job in group {
                let own = Vec::from_iter(self.calls.iter().filter(|call| call.job == job));
                let cell = |size: &&str| {
                    let call = own.iter().find(|call| call.size == *size)?;
                    Some(format!(
                        "{}, {}",
                        duration(call.seconds),
                        ratio(call.peer_seconds / call.seconds)
                    ))
                };
                table.push(
                    [job.into(), own[0].peer.clone()]
                        .into_iter()
                        .chain(columns.iter().map(|size| cell(size).unwrap_or_default())),
                );
            }
            write!(f, "\n{table}")?;
        }
        Ok(())
    }

    fn own_figures(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut table = Table::new([
            "Pair",
            "Distance",
            "`auto`",
            "Chose",
            "Peak",
            "All threads",
            "`align`",
            "Best named engine",
        ]);
        for race in &self.pairs {
            let auto = race.auto.as_ref();
            let best =
                race.winner().map(|(name, sample)| format!("{name} {}", duration(sample.seconds)));
            let speed_up = auto
                .zip(race.all_threads.as_ref())
                .map(|(one, all)| ratio(one.seconds / all.seconds));
            table.push([
                race.pair.name.clone(),
                auto.map(|auto| auto.answer.clone()).unwrap_or_default(),
                seconds(auto),
                auto.map(|auto| auto.note.clone()).unwrap_or_default(),
                auto.map(peak).unwrap_or_default(),
                speed_up.unwrap_or_default(),
                race.align.as_ref().map(|align| duration(align.seconds)).unwrap_or_default(),
                best.unwrap_or_default(),
            ]);
        }
        writeln!(
            f,
            "\n## Engines, threads and memory\n\n\"All threads\" is the speed-up over one. Unless a pair names its \
             engines, `direct`, `diagonal`, `adaptive` and\n`succinct` run, and are left out where they refuse or \
             pass {PATIENCE} times the time of `auto`.\n"
        )?;
        write!(f, "{table}")
    }

    fn winners(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [rows, columns] =
            [0, 1].map(|part| distinct(self.map.iter().map(|race| name_part(race, part))));
        let mut table = Table::new(["Repeats"].into_iter().chain(columns.iter().copied()));
        for row in rows {
            let cell = |column: &&str| {
                let race = self
                    .map
                    .iter()
                    .find(|race| [0, 1].map(|part| name_part(race, part)) == [row, column])?;
                let (name, sample) =
                    race.winner().or(race.auto.as_ref().map(|auto| ("auto", auto)))?;
                Some(format!(
                    "**{name}** {} ({})",
                    duration(sample.seconds),
                    ratio(race.auto.as_ref()?.seconds / sample.seconds)
                ))
            };
            table.push(
                [row.to_owned()]
                    .into_iter()
                    .chain(columns.iter().map(|c| cell(c).unwrap_or_default())),
            );
        }
        writeln!(
            f,
            "\n## Which engine wins\n\nPlain DNA of {} symbols a side: two arrays whose units differ by the column's \
             share, with 10 more\nedits each. A cell has the fastest engine, its time, and the time of `auto` over \
             that.\n",
            (self.map[0].lengths[0] + 500) / 1000 * 1000
        )?;
        write!(f, "{table}")
    }

    fn losses(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut losses: Vec<String> = Vec::new();
        let sections = [
            ("", &self.pairs),
            ("Time against length, ", &self.curves),
            ("Which engine wins, ", &self.map),
        ];
        for (section, race) in sections
            .iter()
            .flat_map(|(section, races)| races.iter().map(move |race| (section, race)))
        {
            let name = format!("{section}{}", race.pair.name);
            let Some(auto) = &race.auto else {
                losses.push(format!("{name}: `auto` reached a budget"));
                continue;
            };
            for (peer, time) in race.peers.iter().filter(|time| time.1.seconds < auto.seconds) {
                losses.push(format!(
                    "{name}: {} is {} as fast",
                    peer.name(),
                    ratio(auto.seconds / time.seconds)
                ));
            }
            if let Some(DiffRace { own, peers }) = &race.diff {
                for ((peer, ..), theirs) in DIFFS.iter().zip(peers) {
                    let faster = theirs.filter(|theirs| theirs.seconds < own.seconds);
                    losses.extend(faster.map(|theirs| {
                        format!("{name}: {peer} is {} as fast", ratio(own.seconds / theirs.seconds))
                    }));
                }
            }
            if let Some(((engine, _), overhead)) =
                race.winner().zip(race.overhead().filter(|&o| o > LOSS))
            {
                losses.push(format!("{name}: `{engine}` is {} as fast as `auto`", ratio(overhead)));
            }
        }
        for JobResult { name, seconds, peers } in &self.commands {
            let faster = peers.iter().filter(|peer| peer.1 < *seconds);
            losses.extend(faster.map(|(peer, theirs)| {
                format!("{name}: `{peer}` is {} as fast", ratio(seconds / theirs))
            }));
        }
        for job in distinct(self.calls.iter().map(|call| &*call.job)) {
            let lost = self
                .calls
                .iter()
                .filter(|call| call.job == job && call.peer_seconds < call.seconds);
            let slowness = |call: &&CallResult| call.seconds / call.peer_seconds;
            losses.extend(lost.max_by(|x, y| slowness(x).total_cmp(&slowness(y))).map(|worst| {
                format!(
                    "{job}: {} is up to {} as fast, on {}",
                    worst.peer,
                    ratio(slowness(&worst)),
                    worst.size
                )
            }));
        }
        for PartResult { part, own, peer } in &self.parts {
            losses.extend(peer.filter(|peer| peer.1 < own.seconds).map(|(name, seconds)| {
                format!("{}: {name} is {} as fast", part.name(), ratio(own.seconds / seconds))
            }));
        }
        writeln!(
            f,
            "\n## Where we lose\n\nEvery job in which a peer was faster, or an engine over {LOSS} times as fast as `auto`:\n"
        )?;
        if losses.is_empty() {
            writeln!(f, "- None in this run.")?;
        }
        losses.iter().try_for_each(|loss| writeln!(f, "- {loss}."))?;
        f.write_str(include_str!("known_losses.md"))
    }

    fn part_figures(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["Work", "Time", "Peak", "Note"]);
        for PartResult { part, own, peer } in &self.parts {
            let note = peer.map(|(name, seconds)| {
                format!("{name} takes {} as long", ratio(seconds / own.seconds))
            });
            table.push([
                part.name(),
                duration(own.seconds),
                peak(own),
                note.unwrap_or_else(|| own.note.clone()),
            ]);
        }
        write!(f, "\n## Other tasks and crates\n\n{table}")
    }
}
