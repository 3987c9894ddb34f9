//! The plain recurrence.

use dist_tables::{Costs, Weight};

use crate::Error;
use crate::job::{Job, Total, Weights};

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            job.check_totals(exact.costs.largest() as u64)?;
            lightest_path(job, &exact.costs).map(Total::from)
        }
        Weights::Float(costs) => lightest_path(job, costs).map(Total::from),
    }
}

fn lightest_path<W: Weight + Into<Total>>(job: &Job<'_>, costs: &Costs<W>) -> Result<W, Error> {
    let (a, b) = job.plain(size_of::<W>() as u64)?;
    job.meter.phase("fill", a.len() as u64);
    let mut row = vec![W::ZERO; b.len() + 1];
    for (j, &b) in b.iter().enumerate() {
        row[j + 1] = row[j] + costs.insert(b);
    }
    let mut cells = 0;
    for &a in a {
        // Every path crosses this row, and no cost is negative.
        if row.iter().all(|&weight| job.is_over(weight.into())) {
            break;
        }
        let mut diagonal = row[0];
        row[0] = row[0] + costs.delete(a);
        for (j, &b) in b.iter().enumerate() {
            let replace = diagonal + costs.replace(a, b);
            diagonal = row[j + 1];
            row[j + 1] =
                replace.lesser(diagonal + costs.delete(a)).lesser(row[j] + costs.insert(b));
        }
        cells += b.len() as u64;
        job.meter.advance(1)?;
    }
    job.meter.count("cells", cells);
    Ok(row[b.len()])
}
