//! The rows of the comparison, and how one is checked and timed.

use crate::contender::{Library, Prepared};
use crate::job::{Job, Operation, as_patch};
use crate::timing::{interleave, interleave_cold};
use std::hint::black_box;
use testkit::corpus;
use testkit::generate::{Recipe, Rng, scattered_knots};

/// How closely results must agree, relative to the largest coordinate.
const AGREEMENT: f64 = 1e-11;

/// Many jobs of one kind, so that the branch predictor cannot learn any one of them.
pub struct Row {
    /// The group whose mean it counts towards.
    pub group: &'static str,
    /// What it does.
    pub name: String,
    /// The jobs.
    pub jobs: Vec<Job>,
}

impl Row {
    /// Random curves of `recipe`, raised by `raise_by`, with `added` random knots.
    pub fn random(
        group: &'static str,
        name: impl Into<String>,
        recipe: Recipe,
        raise_by: usize,
        added: usize,
    ) -> Self {
        let rng = &mut Rng::with_seed(2005);
        let job = |_| {
            let curve = recipe.curve(rng);
            let knots = vec![scattered_knots(curve.basis(), added, rng)];
            let operation = if added == 1 { Operation::InsertOne } else { Operation::Refine };
            Job { operation, knots, ..Job::uniform(as_patch(&curve), raise_by, 1) }
        };
        let count = (40_000 / (recipe.spans + recipe.degree + added)).clamp(8, 1000);
        Self { group, name: name.into(), jobs: (0..count).map(job).collect() }
    }

    /// The `jobs` for which both peers give the knots that we do.
    pub fn accepted(group: &'static str, name: &str, jobs: Vec<Job>) -> Self {
        let knots = |library: Library, job: &Job| {
            Some(Prepared::new(library, std::slice::from_ref(job))?.outcome(0)?.knots)
        };
        let accepted = |job: &Job| {
            [Library::Occt, Library::Sisl]
                .iter()
                .all(|&peer| knots(peer, job) == knots(Library::Ours, job))
        };
        let jobs: Vec<Job> = jobs.into_iter().filter(accepted).collect();
        Self { group, name: format!("{name} ({})", jobs.len()), jobs }
    }

    /// The corpus curves, raised by `raise_by`, with each span cut into `parts`.
    pub fn corpus_curves(group: &'static str, name: &str, raise_by: usize, parts: usize) -> Self {
        Self::accepted(
            group,
            name,
            corpus::curves()
                .iter()
                .map(|(_, curve)| Job::uniform(as_patch(curve), raise_by, parts))
                .collect(),
        )
    }

    /// The corpus surfaces, treated likewise in both directions.
    pub fn corpus_surfaces(name: &str, raise_by: usize, parts: usize) -> Self {
        Self::accepted(
            "surface",
            name,
            corpus::surfaces()
                .into_iter()
                .map(|(_, patch)| Job::uniform(patch, raise_by, parts))
                .collect(),
        )
    }

    /// Panics unless each of `libraries` gives our result for every job. The baselines are not
    /// accurate enough for that: they must give our knots always, and our points on some job of
    /// each row of small curves.
    pub fn check(&self, libraries: &[Library]) {
        let mut ours = Prepared::new(Library::Ours, &self.jobs).unwrap();
        for &library in libraries {
            let Some(mut other) = Prepared::new(library, &self.jobs) else { continue };
            let mut differences: Vec<f64> = (0..self.jobs.len())
                .map(|i| ours.outcome(i).unwrap().difference(&other.outcome(i).unwrap()))
                .collect();
            differences.sort_by(f64::total_cmp);
            let (best, worst) = (differences[0], differences[differences.len() - 1]);
            let agrees = match library {
                Library::Baseline(_) => {
                    worst.is_finite() && (best <= AGREEMENT || !self.is_small())
                }
                _ => worst <= AGREEMENT,
            };
            assert!(agrees, "{}: {library:?} differs by {best:e} to {worst:e}", self.name);
        }
    }

    fn is_small(&self) -> bool {
        self.jobs.iter().any(|job| job.spline.net().point_count() <= 20)
    }

    /// The seconds of one pass of each of `libraries` over the jobs, from cold memory.
    pub fn time_cold(&self, libraries: &[Library]) -> Vec<f64> {
        let mut prepared: Vec<_> =
            libraries.iter().map(|&library| Prepared::new(library, &self.jobs).unwrap()).collect();
        interleave_cold(&mut prepared.iter_mut().map(|own| || own.run()).collect::<Vec<_>>())
    }

    /// The mean seconds a job of each of `libraries`, or NaN for one that this processor lacks, and
    /// last of a `memcpy` as long as the result.
    pub fn time(&self, libraries: &[Library]) -> Vec<f64> {
        let mut ours = Prepared::new(Library::Ours, &self.jobs).unwrap();
        let length = |(i, job): (usize, &Job)| {
            let (outcome, net) = (ours.outcome(i).unwrap(), job.spline.net());
            outcome.knots.len()
                + outcome.points.len()
                + net.weights.map_or(0, |_| outcome.points.len() / net.dim)
        };
        let results: Vec<Vec<f64>> =
            self.jobs.iter().enumerate().map(length).map(|length| vec![1.0; length]).collect();
        let mut copy = vec![0.0; results.iter().map(Vec::len).max().unwrap()];
        let mut prepared: Vec<_> =
            libraries.iter().map(|&library| Prepared::new(library, &self.jobs)).collect();
        let available: Vec<bool> = prepared.iter().map(Option::is_some).chain([true]).collect();
        let mut runners: Vec<Box<dyn FnMut()>> =
            prepared.iter_mut().flatten().map(|own| Box::new(|| own.run()) as _).collect();
        runners.push(Box::new(|| {
            results
                .iter()
                .for_each(|result| black_box(&mut copy[..result.len()]).copy_from_slice(result))
        }));
        let mut times = interleave(&mut runners).into_iter();
        available
            .iter()
            .map(|&has| if has { times.next().unwrap() / self.jobs.len() as f64 } else { f64::NAN })
            .collect()
    }
}

/// The rows of the paper's Table 3.
pub fn table_3() -> impl Iterator<Item = Row> {
    (1..=6).map(|m| {
        Row::random(
            "paper",
            format!("Table 3: order 3 to {}", 3 + m),
            Recipe::plain(2, 20, 2),
            m,
            0,
        )
    })
}

/// The rows of the paper's Table 4.
pub fn table_4() -> impl Iterator<Item = Row> {
    (2..=8).map(|k| {
        Row::random(
            "paper",
            format!("Table 4: order {k} to {}", k + 2),
            Recipe::plain(k - 1, 20, 2),
            2,
            0,
        )
    })
}

/// The rows of the paper's Table 5.
pub fn table_5() -> impl Iterator<Item = Row> {
    (10..=110).step_by(20).map(|n| {
        Row::random(
            "paper",
            format!("Table 5: order 3 to 4, {n} knots"),
            Recipe::plain(2, 20, 2),
            1,
            n,
        )
    })
}

/// Every row of curves.
pub fn curves() -> Vec<Row> {
    let cubic = |points: usize| Recipe::plain(3, points, 3);
    let mut rows = vec![
        Row::corpus_curves("real", "corpus, raise by 1", 1, 1),
        Row::corpus_curves("real", "corpus, raise by 1 and halve", 1, 2),
        Row::corpus_curves("real", "corpus, raise by 2 and halve", 2, 2),
    ];
    rows.extend(table_3().chain(table_4()).chain(table_5()));
    rows.extend([
        Row::random("long", "cubic, 1,000 points, raise by 1", cubic(1000), 1, 0),
        Row::random(
            "long",
            "cubic, 10,000 points, raise by 1, 10,000 knots",
            cubic(10_000),
            1,
            10_000,
        ),
        Row::random(
            "long",
            "quintic, 1,000 points, raise by 2, 1,000 knots",
            Recipe::plain(5, 1000, 3),
            2,
            1000,
        ),
        Row::corpus_curves("insert", "corpus, halve", 0, 2),
        Row::random("insert", "cubic, 20 points, 100 knots", cubic(20), 0, 100),
        Row::random("insert", "cubic, 1,000 points, 1,000 knots", cubic(1000), 0, 1000),
        Row::random("single", "cubic, 20 points, one knot", cubic(20), 0, 1),
        Row::random("single", "cubic, 1,000 points, one knot", cubic(1000), 0, 1),
    ]);
    for (degree, weight_decades) in [(3, Some(1.0)), (12, None), (24, Some(1.0)), (25, None)] {
        let recipe = Recipe { weight_decades, ..Recipe::plain(degree, 100, 3) };
        let kind =
            format!("degree {degree}{}, 100 points", weight_decades.map_or("", |_| ", rational"));
        if degree < 25 {
            rows.push(Row::random("other", format!("{kind}, raise by 1"), recipe, 1, 0));
        }
        rows.extend([(1, "one knot"), (50, "50 knots"), (300, "300 knots")].map(
            |(added, words)| Row::random("other", format!("{kind}, {words}"), recipe, 0, added),
        ));
    }
    rows
}
