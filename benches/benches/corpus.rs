//! The corpus under criterion, beside SISL and OpenCASCADE, with the results checked first.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use benches::contender::{Library, Prepared};
use benches::rows::Row;
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

/// Makes one group for each row, with one benchmark for each library.
fn corpus(criterion: &mut Criterion) {
    let rows = [
        Row::corpus_curves("real", "curves, raise by 1", 1, 1),
        Row::corpus_curves("real", "curves, raise by 1 and halve", 1, 2),
        Row::corpus_curves("insert", "curves, halve", 0, 2),
        Row::corpus_surfaces("surfaces, raise by 1 and halve", 1, 2),
    ];
    let libraries = [Library::Ours, Library::Sisl, Library::Occt];
    for row in rows {
        row.check(&libraries);
        let mut group = criterion.benchmark_group(&row.name);
        group.throughput(Throughput::Elements(row.jobs.len() as u64)).sample_size(20);
        for library in libraries {
            let mut prepared = Prepared::new(library, &row.jobs).unwrap();
            group.bench_function(format!("{library:?}"), |bencher| bencher.iter(|| prepared.run()));
        }
    }
}

criterion_group!(benches, corpus);
criterion_main!(benches);
