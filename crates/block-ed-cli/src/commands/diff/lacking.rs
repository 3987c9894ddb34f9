//! The options of GNU diff that this one lacks.

use clap::error::{ContextKind, ErrorKind};

use crate::failure::Failure;

const OTHER_FORMAT: &str = "the only format is the unified one, which patch reads";

/// Their names, and the nearest way.
const LACKING: &[(&str, &str)] = &[
    ("-c -C --context", "for N lines of context, give -U N"),
    ("-e --ed -f --forward-ed -n --rcs --normal -D --ifdef", OTHER_FORMAT),
    ("--line-format --old-line-format --new-line-format --unchanged-line-format", OTHER_FORMAT),
    (
        "--old-group-format --new-group-format --changed-group-format --unchanged-group-format",
        OTHER_FORMAT,
    ),
    (
        "-y --side-by-side -W --width --left-column --suppress-common-lines",
        "to see the changes within lines, give --word-diff",
    ),
    ("-F --show-function-line", "-p shows the last line that starts with a letter"),
    ("-X --exclude-from", "give -x for each pattern"),
    ("-P --unidirectional-new-file", "-N takes a file that either side lacks as empty"),
    ("-E --ignore-tab-expansion", "-b ignores the amount of white space"),
    ("-t --expand-tabs -T --initial-tab --tabsize", "pipe the output through `expand`"),
    ("-l --paginate", "pipe the output through `pr`"),
    ("--from-file --to-file -S --starting-file", "run the command once for each pair"),
    ("--no-dereference", "links are followed; `git diff --no-index` compares their targets"),
    (
        "--suppress-blank-empty --palette --ignore-file-name-case --no-ignore-file-name-case",
        "leave it out",
    ),
    (
        "-H --speed-large-files --horizon-lines",
        "leave it out, or give --approximate for a quick diff that may not be minimal",
    ),
];

/// What to say in place of this error, if it is about such an option.
pub(crate) fn refusal(error: &clap::Error) -> Option<Failure> {
    let given = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)?
        .to_string();
    let (_, way) = LACKING.iter().find(|(names, _)| names.split(' ').any(|name| name == given))?;
    Some(
        Failure::invalid(format!("{given} is an option of GNU diff that block-ed does not have"))
            .hint(way),
    )
}
