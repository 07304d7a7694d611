// OpenCASCADE's BSplCLib and BSplSLib, into arrays that are made beforehand.
#include "contender.hpp"

#include <BSplCLib.hxx>
#include <BSplSLib.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <TColgp_Array1OfPnt2d.hxx>
#include <TColgp_Array2OfPnt.hxx>

#include <algorithm>
#include <deque>

namespace {

using Reals = TColStd_Array1OfReal;
using Integers = TColStd_Array1OfInteger;

// One direction, as distinct knots with multiplicities.
struct Direction {
    int degree;
    std::vector<double> values;
    std::vector<int> times;

    Direction(int degree, const std::vector<double> &knots) : degree(degree) {
        for (double knot : knots) {
            if (values.empty() || values.back() != knot) {
                values.push_back(knot);
                times.push_back(0);
            }
            ++times.back();
        }
    }
    explicit Direction(const bs_basis &basis)
        : Direction(basis.degree, {basis.knots, basis.knots + basis.knot_count}) {}

    // The full knot vector.
    std::vector<double> flat() const {
        std::vector<double> knots;
        for (size_t i = 0; i < values.size(); ++i) knots.insert(knots.end(), times[i], values[i]);
        return knots;
    }
    int pole_count() const { return flat().size() - degree - 1; }

    // These two arrays are views of the vectors above, and copy nothing.
    Reals knots() const { return Reals(values[0], 1, values.size()); }
    Integers multiplicities() const { return Integers(times[0], 1, times.size()); }

    // OpenCASCADE has no jumps and no degree above 25. Only clamped ends are sized here.
    bool is_usable() const {
        const auto fits = [&](int count) { return count <= degree; };
        return degree <= 25 && times.front() == degree + 1 && times.back() == degree + 1 &&
               std::all_of(times.begin() + 1, times.end() - 1, fits);
    }

    // This direction after degree elevation.
    Direction raised(int by) const {
        Direction next = *this;
        next.degree += by;
        for (int &count : next.times) count += by;
        return next;
    }

    // This direction after the knots of `wanted` have been inserted.
    Direction with_knots(const bs_refinement &wanted) const {
        std::vector<double> knots = flat();
        knots.insert(knots.end(), wanted.knots, wanted.knots + wanted.knot_count);
        std::sort(knots.begin(), knots.end());
        return {degree, knots};
    }
};

template <class Point> constexpr int dim_of = sizeof(Point) / sizeof(double);

// Control point `index` of `net`, as one of OpenCASCADE's points.
template <class Point> Point point_at(const bs_net &net, size_t index) {
    Point point;
    for (int c = 0; c < dim_of<Point>; ++c) point.SetCoord(c + 1, net.points[index * net.dim + c]);
    return point;
}

// Appends the coordinates of `point`.
template <class Point> void append(std::vector<double> &out, const Point &point) {
    for (int c = 0; c < dim_of<Point>; ++c) out.push_back(point.Coord(c + 1));
}

// Any operation on a curve in the plane or in space.
template <class Point> struct Curve final : Contender {
    using Poles = NCollection_Array1<Point>;

    // The arrays of the curve before or after one call. `knots` and `times` are views of
    // `direction`.
    struct Stage {
        Direction direction;
        Reals knots;
        Integers times;
        Poles poles;
        Reals weights;
        explicit Stage(const Direction &own)
            : direction(own), knots(direction.values[0], 1, own.values.size()),
              times(direction.times[0], 1, own.times.size()), poles(1, own.pole_count()),
              weights(1, own.pole_count()) {}
    };

    // The source, and then a stage for each call. A deque never moves them, so their views stay
    // valid.
    std::deque<Stage> stages;
    bs_refinement wanted;
    bool rational;
    bool simplifies;
    bool usable;
    double tolerance;

    explicit Curve(const Job &job)
        : wanted(job.refinements[0]), rational(job.net.weights),
          simplifies(job.operation == Operation::simplify), tolerance(job.tolerance) {
        Stage &first = stages.emplace_back(Direction(job.bases[0]));
        for (size_t i = 0; i < job.net.point_count; ++i) {
            first.poles(i + 1) = point_at<Point>(job.net, i);
            first.weights(i + 1) = rational ? job.net.weights[i] : 1;
        }
        if (simplifies) {
            // Knot removal writes to these two in turn.
            stages.emplace_back(first.direction);
            stages.emplace_back(first.direction);
        }
        if (wanted.raise_by) stages.emplace_back(first.direction.raised(wanted.raise_by));
        if (wanted.knot_count) stages.emplace_back(stages.back().direction.with_knots(wanted));
        usable = stages.back().direction.is_usable();
    }

    // OpenCASCADE takes a null pointer for the weights of a polynomial curve.
    Reals *weights(Reals &own) const { return rational ? &own : nullptr; }

    bool run(Outcome *outcome) override {
        if (!usable) return false;
        if (simplifies) return simplify(outcome);
        Stage *from = &stages[0];
        Stage &last = stages.back();
        if (wanted.raise_by) {
            Stage &to = stages[1];
            BSplCLib::IncreaseDegree(from->direction.degree, to.direction.degree, false,
                                     from->poles, weights(from->weights), from->knots, from->times,
                                     to.poles, weights(to.weights), to.knots, to.times);
            from = &to;
        }
        if (wanted.knot_count)
            BSplCLib::InsertKnots(from->direction.degree, false, from->poles,
                                  weights(from->weights), from->knots, from->times,
                                  Reals(wanted.knots[0], 1, wanted.knot_count), nullptr, last.poles,
                                  weights(last.weights), last.knots, last.times, 0.0);
        if (outcome) record(*outcome, last, last.knots.Length(), last.poles.Length());
        return true;
    }

    // Removes one copy of a knot at a time, and goes on to the next knot when RemoveKnot refuses.
    bool simplify(Outcome *outcome) {
        Stage *from = &stages[0];
        Stage *to = &stages[1];
        int knot_count = from->knots.Length();
        int pole_count = from->poles.Length();
        int index = 2;
        while (index < knot_count) {
            const int new_multiplicity = from->times(index) - 1;
            const int new_knot_count = new_multiplicity == 0 ? knot_count - 1 : knot_count;
            // RemoveKnot takes its sizes from the arrays, so it gets views of the parts in use.
            Reals old_weights(from->weights(1), 1, pole_count);
            Reals new_weights(to->weights(1), 1, pole_count - 1);
            Reals new_knots(to->knots(1), 1, new_knot_count);
            Poles new_poles(to->poles(1), 1, pole_count - 1);
            Integers new_times(to->times(1), 1, new_knot_count);
            const bool is_removed = BSplCLib::RemoveKnot(
                index, new_multiplicity, from->direction.degree, false,
                Poles(from->poles(1), 1, pole_count), weights(old_weights),
                Reals(from->knots(1), 1, knot_count), Integers(from->times(1), 1, knot_count),
                new_poles, weights(new_weights), new_knots, new_times, tolerance);
            if (is_removed) {
                knot_count = new_knot_count;
                --pole_count;
                from = to;
                to = to == &stages[1] ? &stages[2] : &stages[1];
            } else {
                ++index;
            }
        }
        if (outcome) record(*outcome, *from, knot_count, pole_count);
        return true;
    }

    // Copies so many distinct `knots` and `poles` from the front of `stage` into `outcome`.
    static void record(Outcome &outcome, const Stage &stage, int knots, int poles) {
        for (int i = 1; i <= knots; ++i)
            outcome.knots.insert(outcome.knots.end(), stage.times(i), stage.knots(i));
        for (int i = 1; i <= poles; ++i) append(outcome.points, stage.poles(i));
    }
};

// A polynomial curve of any dimension, through the routines that take flat arrays.
struct FlatCurve final : Contender {
    // As for `Curve`, with the coordinates of one point after another in `values`.
    struct Stage {
        Direction direction;
        Reals knots;
        Integers times;
        Reals values;
        Stage(const Direction &own, int dim)
            : direction(own), knots(direction.values[0], 1, own.values.size()),
              times(direction.times[0], 1, own.times.size()), values(1, own.pole_count() * dim) {}
    };

    std::deque<Stage> stages;
    bs_refinement wanted;
    int dim;
    bool usable;

    explicit FlatCurve(const Job &job) : wanted(job.refinements[0]), dim(job.net.dim) {
        Stage &first = stages.emplace_back(Direction(job.bases[0]), dim);
        std::copy_n(job.net.points, job.net.point_count * dim, &first.values(1));
        if (wanted.raise_by) stages.emplace_back(first.direction.raised(wanted.raise_by), dim);
        if (wanted.knot_count) stages.emplace_back(stages.back().direction.with_knots(wanted), dim);
        usable = stages.back().direction.is_usable() && !job.net.weights &&
                 job.operation != Operation::simplify;
    }

    bool run(Outcome *outcome) override {
        if (!usable) return false;
        Stage *from = &stages[0];
        Stage &last = stages.back();
        if (wanted.raise_by) {
            Stage &to = stages[1];
            BSplCLib::IncreaseDegree(from->direction.degree, to.direction.degree, false, dim,
                                     from->values, from->knots, from->times, to.values, to.knots,
                                     to.times);
            from = &to;
        }
        if (wanted.knot_count)
            BSplCLib::InsertKnots(from->direction.degree, false, dim, from->values, from->knots,
                                  from->times, Reals(wanted.knots[0], 1, wanted.knot_count),
                                  nullptr, last.values, last.knots, last.times, 0.0);
        if (!outcome) return true;
        outcome->knots = last.direction.flat();
        outcome->points.assign(&last.values(1), &last.values(1) + last.values.Length());
        return true;
    }
};

// Degree elevation and then knot insertion on a surface, with one call for each direction.
struct Surface final : Contender {
    // The arrays of the surface after one call, which raises or refines the direction `changed`.
    struct Stage {
        std::vector<Direction> directions;
        int changed;
        bool raises;
        TColgp_Array2OfPnt poles;
        TColStd_Array2OfReal weights;
        Stage(const std::vector<Direction> &own, int changed, bool raises)
            : directions(own), changed(changed), raises(raises),
              poles(1, own[0].pole_count(), 1, own[1].pole_count()),
              weights(1, own[0].pole_count(), 1, own[1].pole_count()) {}
    };

    std::deque<Stage> stages;
    Job job;
    bool usable;

    explicit Surface(const Job &job) : job(job) {
        std::vector<Direction> now{Direction(job.bases[0]), Direction(job.bases[1])};
        Stage &first = stages.emplace_back(now, 0, false);
        const size_t row = point_count(job.bases[0]);
        for (size_t i = 0; i < job.net.point_count; ++i) {
            first.poles(i % row + 1, i / row + 1) = point_at<gp_Pnt>(job.net, i);
            first.weights(i % row + 1, i / row + 1) = job.net.weights ? job.net.weights[i] : 1;
        }
        for (int d : {0, 1}) {
            if (!job.refinements[d].raise_by) continue;
            now[d] = now[d].raised(job.refinements[d].raise_by);
            stages.emplace_back(now, d, true);
        }
        for (int d : {0, 1}) {
            if (!job.refinements[d].knot_count) continue;
            now[d] = now[d].with_knots(job.refinements[d]);
            stages.emplace_back(now, d, false);
        }
        usable = now[0].is_usable() && now[1].is_usable();
    }

    bool run(Outcome *outcome) override {
        if (!usable) return false;
        for (size_t i = 1; i < stages.size(); ++i) {
            Stage &from = stages[i - 1];
            Stage &to = stages[i];
            const Direction &old = from.directions[to.changed];
            const Direction &next = to.directions[to.changed];
            const bs_refinement &wanted = job.refinements[to.changed];
            Reals knots = next.knots();
            Integers times = next.multiplicities();
            auto *old_weights = job.net.weights ? &from.weights : nullptr;
            auto *weights = job.net.weights ? &to.weights : nullptr;
            if (to.raises)
                BSplSLib::IncreaseDegree(to.changed == 0, old.degree, next.degree, false,
                                         from.poles, old_weights, old.knots(), old.multiplicities(),
                                         to.poles, weights, knots, times);
            else
                BSplSLib::InsertKnots(to.changed == 0, old.degree, false, from.poles, old_weights,
                                      old.knots(), old.multiplicities(),
                                      Reals(wanted.knots[0], 1, wanted.knot_count), nullptr,
                                      to.poles, weights, knots, times, 0.0);
        }
        if (outcome) record(*outcome, stages.back());
        return true;
    }

    // Copies the knots and the poles of the `last` stage into `outcome`, with u running fastest.
    static void record(Outcome &outcome, const Stage &last) {
        for (const Direction &direction : last.directions)
            for (double knot : direction.flat()) outcome.knots.push_back(knot);
        for (int j = 1; j <= last.poles.RowLength(); ++j)
            for (int i = 1; i <= last.poles.ColLength(); ++i)
                append(outcome.points, last.poles(i, j));
    }
};

} // namespace

std::unique_ptr<Contender> prepare_occt(const Job &job) {
    if (job.basis_count == 2) return std::make_unique<Surface>(job);
    if (job.net.dim == 2) return std::make_unique<Curve<gp_Pnt2d>>(job);
    if (job.net.dim == 3) return std::make_unique<Curve<gp_Pnt>>(job);
    return std::make_unique<FlatCurve>(job);
}
