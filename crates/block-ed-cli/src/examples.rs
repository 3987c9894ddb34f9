//! What `--help` and the man pages show below the options.

pub(crate) const OVERVIEW: &str = "\
Examples:
  block-ed distance --literal kitten sitting
  block-ed distance a.fa b.fa.gz --costs 2,2,3 --explain
  block-ed align old.txt new.txt --unit line --view
  block-ed diff old.txt new.txt
  block-ed search -e GATTACAGATTACA genome.fa --max 2
  block-ed matrix genes.fa --phylip
  block-ed compress a.fa -o a.slp

Exit status:
  0  done
  1  above --max, no hit, or files that differ
  2  bad usage or input
  3  a limit or budget reached";

pub(crate) const DISTANCE: &str = "\
Examples:
  block-ed distance --literal kitten sitting
  block-ed distance a.fa b.fa.gz --costs 2,2,3 --explain
  block-ed distance a.trace.zst b.trace.zst --unit line --max 1000
  block-ed distance p.faa q.faa --score-matrix BLOSUM62 --gap 1 --gap-open 11";

pub(crate) const ALIGN: &str = "\
Examples:
  block-ed align --literal kitten sitting
  block-ed align genes.fa genes.fa --record-a human --record-b mouse --json
  block-ed align a.fa b.fa --scores 2,-3 --gap 2 --gap-open 5 --local
  block-ed align old.txt new.txt --unit line --view";

pub(crate) const DIFF: &str = "\
Examples:
  block-ed diff old.txt new.txt
  block-ed diff -ruN -x target old-folder new-folder
  block-ed diff good.log bad.log --mask-common --first
  block-ed diff a.log.gz b.log.gz --mask '^[0-9:]+' --fold

Exit status:
  0  the files are equal
  1  they differ
  2  bad usage or input
  3  a limit or budget reached";

pub(crate) const PAIRS: &str = "\
Examples:
  block-ed pairs reference.txt heard.txt --lines --unit word --total
  block-ed pairs reference.txt heard.txt --lines --unit word --by-name -i --mask '[[:punct:]]' --view
  block-ed pairs genes.fa variants.fa --json";

pub(crate) const SEARCH: &str = "\
Examples:
  block-ed search read.fa genome.fa
  block-ed search -e GATTACAGATTACA genome.slp --max 2 --limit 100
  block-ed search primers.fa reads.fq.gz --max 3 --sites --both-strands --iupac
  block-ed search -e receive notes.txt --max 1 --grep";

pub(crate) const MATRIX: &str = "\
Examples:
  block-ed matrix genes.fa --phylip -o genes.dist
  block-ed matrix a.trace b.trace c.trace --unit line --json
  block-ed matrix barcodes.txt --lines --max 2
  block-ed matrix typos.txt --against names.txt --lines --top 3
  block-ed matrix reads.fa --against genes.fa
  block-ed matrix genes.fa --shard 1/2 -o part-1
  block-ed matrix --join part-1 part-2";

pub(crate) const PLOT: &str = "\
Examples:
  block-ed plot a.fa b.fa -o grid.svg
  block-ed plot a.trace b.trace --unit line -o grid.svg";

pub(crate) const COMPRESS: &str = "\
Examples:
  block-ed compress a.fa -o a.grammar
  block-ed compress a.trace.zst --unit line -o a.slp";

pub(crate) const EXPAND: &str = "\
Examples:
  block-ed expand a.slp -o a.txt
  block-ed expand a.grammar --range 100..160";

pub(crate) const INFO: &str = "\
Examples:
  block-ed info a.fa.gz
  block-ed info a.trace --unit line --json";

pub(crate) const COMPLETIONS: &str = "\
Examples:
  block-ed completions bash > ~/.local/share/bash-completion/completions/block-ed
  block-ed completions fish > ~/.config/fish/completions/block-ed.fish";

pub(crate) const MAN: &str = "\
Examples:
  block-ed man distance | man -l -
  block-ed man --dir man1";
