//! The rows of the comparison, and how one is checked and timed.

use crate::contender::{Library, Prepared};
use crate::job::{Job, Operation, as_patch};
use crate::timing::{interleave, interleave_cold};
use std::hint::black_box;
use testkit::corpus;
use testkit::generate::{Recipe, Rng, scattered_knots};

/// How closely results must agree, relative to the largest coordinate.
const AGREEMENT: f64 = 1e-11;

/// A row of random curves has about this many spans and new knots in all.
const KNOTS_IN_A_ROW: usize = 40_000;
/// From this degree on the peers take so long that a row is made shorter.
const SLOW_DEGREE: usize = 8;
/// The limits on the number of curves in a row.
const FEWEST_JOBS: usize = 8;
const MOST_JOBS: usize = 1000;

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
        let knots = KNOTS_IN_A_ROW / (1 + recipe.degree / SLOW_DEGREE);
        let count = (knots / (recipe.spans + recipe.degree + added)).clamp(FEWEST_JOBS, MOST_JOBS);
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
        let curves = corpus::curves();
        let jobs = curves.iter().map(|(_, curve)| Job::uniform(as_patch(curve), raise_by, parts));
        Self::accepted(group, name, jobs.collect())
    }

    /// The rational ones among the corpus curves, raised by `raise_by`, with each span halved.
    fn rational_corpus_curves(raise_by: usize) -> Self {
        let curves = corpus::curves();
        let rational = curves.iter().filter(|(_, curve)| curve.net().weights.is_some());
        let jobs = rational.map(|(_, curve)| Job::uniform(as_patch(curve), raise_by, 2));
        let name = format!("corpus, raise by {raise_by} and halve");
        Self::accepted("real rational", &name, jobs.collect())
    }

    /// As [`random`](Self::random), with a name that describes the job.
    fn described(group: &'static str, recipe: Recipe, raise_by: usize, added: usize) -> Self {
        let mut name = format!("degree {}", recipe.degree);
        if recipe.weight_decades.is_some() {
            name += ", rational";
        }
        if recipe.dim != 3 {
            name += &format!(", {}D", recipe.dim);
        }
        name += &format!(", {} points", recipe.spans + recipe.degree);
        if raise_by > 0 {
            name += &format!(", raise by {raise_by}");
        }
        match added {
            0 => {}
            1 => name += ", one knot",
            _ => name += &format!(", {added} knots"),
        }
        Self::random(group, name, recipe, raise_by, added)
    }

    /// The corpus surfaces, treated likewise in both directions.
    pub fn corpus_surfaces(name: &str, raise_by: usize, parts: usize) -> Self {
        let surfaces = corpus::surfaces().into_iter();
        let jobs = surfaces.map(|(_, patch)| Job::uniform(patch, raise_by, parts));
        Self::accepted("surface", name, jobs.collect())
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
            let best = differences[0];
            let worst = differences[differences.len() - 1];
            let agrees = match library {
                Library::Baseline(_) => {
                    worst.is_finite() && (best <= AGREEMENT || !self.is_small())
                }
                _ => worst <= AGREEMENT,
            };
            assert!(agrees, "{}: {library:?} differs by {best:e} to {worst:e}", self.name);
        }
    }

    /// Whether some curve is so short that even the unguarded derivative method is accurate on it.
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
        let results: Vec<Vec<f64>> =
            self.result_lengths().map(|length| vec![1.0; length]).collect();
        let mut copy = vec![0.0; results.iter().map(Vec::len).max().unwrap()];
        let mut prepared: Vec<_> =
            libraries.iter().map(|&library| Prepared::new(library, &self.jobs)).collect();
        let available: Vec<bool> = prepared.iter().map(Option::is_some).chain([true]).collect();
        let mut runners: Vec<Box<dyn FnMut()>> =
            prepared.iter_mut().flatten().map(|own| Box::new(|| own.run()) as _).collect();
        runners.push(Box::new(|| {
            for result in &results {
                black_box(&mut copy[..result.len()]).copy_from_slice(result);
            }
        }));
        let mut passes = interleave(&mut runners).into_iter();
        let mut times = Vec::new();
        for is_available in available {
            let pass = if is_available { passes.next().unwrap() } else { f64::NAN };
            times.push(pass / self.jobs.len() as f64);
        }
        times
    }

    /// The number of knots, coordinates and weights in the result of each job.
    fn result_lengths(&self) -> impl Iterator<Item = usize> {
        let mut ours = Prepared::new(Library::Ours, &self.jobs).unwrap();
        self.jobs.iter().enumerate().map(move |(i, job)| {
            let outcome = ours.outcome(i).unwrap();
            let net = job.spline.net();
            let weights = net.weights.map_or(0, |_| outcome.points.len() / net.dim);
            outcome.knots.len() + outcome.points.len() + weights
        })
    }
}

/// The rows of Tables 3 to 5 of Huang, Hu and Martin: plane curves of 20 points.
fn paper() -> Vec<Row> {
    let row = |name: String, order: usize, raise_by: usize, added: usize| {
        Row::random("paper", name, Recipe::plain(order - 1, 20, 2), raise_by, added)
    };
    let mut rows = Vec::new();
    for raise_by in 1..=6 {
        rows.push(row(format!("Table 3: order 3 to {}", 3 + raise_by), 3, raise_by, 0));
    }
    for order in 2..=8 {
        rows.push(row(format!("Table 4: order {order} to {}", order + 2), order, 2, 0));
    }
    for added in (10..=110).step_by(20) {
        rows.push(row(format!("Table 5: order 3 to 4, {added} knots"), 3, 1, added));
    }
    rows
}

/// Every row of curves, group by group.
pub fn curves() -> Vec<Row> {
    let smooth = |degree: usize, points: usize| Recipe::plain(degree, points, 3);
    // Weights from 0.5 to 2.
    let rational =
        |degree: usize| Recipe { weight_decades: Some(4_f64.log10()), ..smooth(degree, 100) };
    let mut rows = vec![
        Row::corpus_curves("real", "corpus, raise by 1", 1, 1),
        Row::corpus_curves("real", "corpus, raise by 1 and halve", 1, 2),
        Row::corpus_curves("real", "corpus, raise by 2 and halve", 2, 2),
        Row::rational_corpus_curves(1),
        Row::rational_corpus_curves(2),
    ];
    rows.extend(paper());
    rows.extend([
        Row::described("long", smooth(3, 1000), 1, 0),
        Row::described("long", smooth(3, 10_000), 1, 10_000),
        Row::described("long", smooth(5, 1000), 2, 1000),
        Row::described("smooth", smooth(4, 20), 1, 0),
        Row::described("smooth", smooth(5, 20), 1, 0),
        Row::described("smooth", smooth(5, 100), 2, 0),
        Row::described("smooth", smooth(7, 100), 1, 0),
        Row::described("smooth", smooth(12, 100), 1, 0),
        Row::described("rational raise", rational(2), 1, 0),
        Row::described("rational raise", rational(3), 1, 0),
        Row::described("rational raise", rational(5), 1, 0),
        Row::described("rational raise", rational(3), 2, 0),
        Row::described("widths", Recipe::plain(3, 100, 1), 1, 0),
        Row::described("widths", Recipe::plain(3, 100, 1), 1, 100),
        Row::described("widths", Recipe::plain(3, 100, 6), 1, 0),
        Row::described("widths", Recipe::plain(3, 100, 6), 1, 100),
        Row::corpus_curves("insert", "corpus, halve", 0, 2),
        Row::described("insert", smooth(3, 20), 0, 100),
        Row::described("insert", smooth(3, 1000), 0, 1000),
        Row::described("rational insert", rational(2), 0, 100),
        Row::described("rational insert", rational(3), 0, 50),
        Row::described("rational insert", rational(3), 0, 300),
        Row::described("single", smooth(3, 20), 0, 1),
        Row::described("single", smooth(3, 1000), 0, 1),
        Row::described("other", rational(3), 0, 1),
        Row::described("other", rational(24), 1, 0),
    ]);
    for recipe in [smooth(12, 100), rational(24), smooth(25, 100)] {
        rows.extend([1, 50, 300].map(|added| Row::described("other", recipe, 0, added)));
    }
    rows
}
