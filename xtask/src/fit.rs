//! Fits power laws.

/// The exponents `[p, q]` of the best fit of z = c·uᵖ·v^q to points `[u, v, z]`, by least squares on
/// their logarithms. It is `None` unless u and v vary independently.
pub(crate) fn exponents(points: &[[f64; 3]]) -> Option<[f64; 2]> {
    let mean = |axis: usize| {
        points.iter().map(|point| point[axis].ln()).sum::<f64>() / points.len() as f64
    };
    let means = [0, 1, 2].map(mean);
    let moment = |i: usize, j: usize| -> f64 {
        points.iter().map(|point| (point[i].ln() - means[i]) * (point[j].ln() - means[j])).sum()
    };
    let [uu, vv, uv, uz, vz] = [(0, 0), (1, 1), (0, 1), (0, 2), (1, 2)].map(|(i, j)| moment(i, j));
    let determinant = uu * vv - uv * uv;
    (determinant > 1e-9)
        .then(|| [(uz * vv - vz * uv) / determinant, (vz * uu - uz * uv) / determinant])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gives_its_exponents_back() {
        let points = [(2.0, 10.0), (3.0, 100.0), (8.0, 20.0), (20.0, 900.0)]
            .map(|(u, v): (f64, f64)| [u, v, 7.0 * u.powf(1.4) * v.powf(1.2)]);
        let [p, q] = exponents(&points).unwrap();
        assert!((p - 1.4).abs() < 1e-9 && (q - 1.2).abs() < 1e-9);
    }

    #[test]
    fn dependent_variables_have_no_fit() {
        assert_eq!(exponents(&[2.0, 3.0, 5.0].map(|u| [u, u * u, u])), None);
        assert_eq!(exponents(&[]), None);
    }
}
