//! The counts of an alignment, and its largest regions of difference.

use std::fmt;
use std::ops::Range;

use block_ed::{Alignment, Counts, Region, Unit};
use block_ed_io::Loaded;
use serde_json::json;

const REGIONS: usize = 10;

pub(crate) struct Stat {
    counts: Counts,
    ranges: [Range<u64>; 2],
    regions: Vec<Region>,
}

impl Stat {
    /// Changes are one region unless more than twice the `context` lies between them.
    pub(crate) fn new(alignment: &Alignment, sides: &[Loaded; 2], context: Option<u64>) -> Self {
        let usual = match sides[0].content.alphabet().unit() {
            Some(Unit::Line) => 3,
            Some(Unit::Word) | None => 8,
            _ => 10,
        };
        let apart = context.unwrap_or(usual).saturating_mul(2).saturating_add(1);
        Self {
            counts: alignment.counts(),
            ranges: alignment.ranges(),
            regions: alignment.largest_regions(REGIONS, apart),
        }
    }

    pub(crate) fn add_to(&self, object: &mut serde_json::Value) {
        let counts = |Counts { equal, replaced, deleted, inserted, .. }: Counts| json!({ "equal": equal, "replaced": replaced, "deleted": deleted, "inserted": inserted });
        let region = |Region { a, b, counts: own, .. }: &Region| json!({ "a": [a.start, a.end], "b": [b.start, b.end], "counts": counts(*own) });
        object["counts"] = counts(self.counts);
        object["regions"] = self.regions.iter().map(region).collect();
    }
}

impl fmt::Display for Stat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let regions = self.regions.iter().enumerate().map(|(rank, region)| {
            ((rank + 1).to_string(), [region.a.clone(), region.b.clone()], region.counts)
        });
        let mut rows = vec![
            ["region", "A", "B", "equal", "replaced", "deleted", "inserted"].map(String::from),
        ];
        for (name, [a, b], counts) in
            std::iter::once(("all".to_owned(), self.ranges.clone(), self.counts)).chain(regions)
        {
            let [equal, replaced, deleted, inserted] =
                [counts.equal, counts.replaced, counts.deleted, counts.inserted]
                    .map(|count| count.to_string());
            rows.push([
                name,
                format!("{a:?}"),
                format!("{b:?}"),
                equal,
                replaced,
                deleted,
                inserted,
            ]);
        }
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        rows.iter().try_for_each(|row| {
            let cells =
                row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
            writeln!(f, "{}", Vec::from_iter(cells).join("  ").trim_end())
        })
    }
}
