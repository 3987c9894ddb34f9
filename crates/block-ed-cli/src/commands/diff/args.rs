//! The options of `diff`.

use std::ffi::OsString;

use block_ed_io::{Ignore, Mask, Spaces, Unified};
use clap::ColorChoice;
use globset::Glob;

use crate::options::{ControlArgs, IgnoreArgs};
use crate::output;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(crate) struct Args {
    /// A and B: folders, or text or grammars, packed or not; `-` is standard input. Git's arguments for an external diff work too
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<OsString>,
    /// Write a unified diff, which is the only kind
    #[arg(short)]
    pub(super) u: bool,
    /// Lines of context [default: 3]
    #[arg(short = 'U', value_name = "N")]
    pub(super) context: Vec<u64>,
    /// The same as -U
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    pub(super) unified: Vec<u64>,
    /// Go into the folders within folders too
    #[arg(short = 'r', long)]
    pub(super) recursive: bool,
    /// Take a file that one side lacks as empty
    #[arg(short = 'N', long)]
    pub(super) new_file: bool,
    /// In folders, leave out the names that match this shell pattern. It may be repeated
    #[arg(short = 'x', long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub(super) exclude: Vec<Glob>,
    /// Show the function that each hunk is in
    #[arg(short = 'p', long)]
    pub(super) show_c_function: bool,
    /// Show only the first hunk, from where the files part to where they agree again
    #[arg(long, conflicts_with = "stat")]
    pub(super) first: bool,
    /// Show a hunk that recurs, and lines that repeat, once with their count
    #[arg(long, conflicts_with = "stat")]
    pub(super) fold: bool,
    /// Show changed lines once, with [-deleted-] and {+inserted+} words
    #[arg(long, conflicts_with_all = ["stat", "fold"])]
    pub(super) word_diff: bool,
    /// Find the fewest changes, as it always does
    #[arg(short = 'd', long, hide_short_help = true, conflicts_with = "approximate")]
    minimal: bool,
    /// Say only whether the files differ
    #[arg(short = 'q', long)]
    pub(super) brief: bool,
    /// Say so if they do not
    #[arg(short = 's', long)]
    pub(super) report_identical_files: bool,
    /// Print the counts of lines and the largest regions of difference, in place of the diff
    #[arg(long, conflicts_with = "brief")]
    pub(super) stat: bool,
    /// The name to show for A, and the second time for B
    #[arg(short = 'L', long, value_name = "NAME")]
    pub(super) label: Vec<OsString>,
    /// Whether the diff has colours. With `auto` it has on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "auto", default_value_t)]
    pub(super) color: ColorChoice,
    /// Say on standard error which engine ran and why, with sizes and times
    #[arg(long)]
    pub(super) explain: bool,
    #[command(flatten)]
    pub(super) ignoring: IgnoreArgs,
    /// Ignore changes in the amount of white space
    #[arg(short = 'b', long)]
    pub(super) ignore_space_change: bool,
    /// Ignore all white space
    #[arg(short = 'w', long)]
    pub(super) ignore_all_space: bool,
    /// Ignore white space at the end of a line
    #[arg(short = 'Z', long)]
    pub(super) ignore_trailing_space: bool,
    /// Ignore changes in which all lines are blank
    #[arg(short = 'B', long)]
    pub(super) ignore_blank_lines: bool,
    /// Ignore changes in which all lines match this, in the basic syntax of grep. It may be repeated
    #[arg(short = 'I', long, value_name = "REGEX", allow_hyphen_values = true, value_parser = Mask::basic)]
    pub(super) ignore_matching_lines: Vec<Mask>,
    /// Ignore a carriage return at the end of a line
    #[arg(long)]
    pub(super) strip_trailing_cr: bool,
    /// Read both as text, even if they hold NUL bytes or are grammars
    #[arg(short = 'a', long)]
    pub(super) text: bool,
    /// Read both as they are, with no archive unpacked and no grammar expanded. In folders and under git they always are
    #[arg(long, conflicts_with = "text")]
    pub(super) raw: bool,
    #[command(flatten)]
    pub(super) control: ControlArgs,
}

impl Args {
    pub(super) fn ignore(&self) -> Ignore {
        let wanted = [
            (self.ignore_all_space, Spaces::All),
            (self.ignore_space_change, Spaces::Amount),
            (self.ignore_trailing_space, Spaces::Trailing),
            (self.strip_trailing_cr, Spaces::TrailingReturn),
        ];
        let spaces =
            wanted.into_iter().find(|wanted| wanted.0).map_or(Spaces::Kept, |wanted| wanted.1);
        self.ignoring.ignore().spaces(spaces)
    }

    /// The most that any option asks for, as in GNU diff.
    pub(super) fn lines_of_context(&self) -> u64 {
        self.context
            .iter()
            .chain(&self.unified)
            .copied()
            .chain(self.u.then_some(3))
            .max()
            .unwrap_or(3)
    }

    pub(super) fn style(&self) -> Unified {
        let style = Unified::new()
            .context(self.lines_of_context())
            .colours(output::has_colours(self.color))
            .show_function(self.show_c_function)
            .first(self.first)
            .fold(self.fold)
            .word_diff(self.word_diff)
            .ignore_blank_lines(self.ignore_blank_lines)
            .ignore(self.ignore());
        self.ignore_matching_lines.iter().cloned().fold(style, Unified::ignore_matching_lines)
    }
}
