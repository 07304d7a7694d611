// bsrefine for C++17: owning types over the C ABI, ranges in, exceptions out. MIT licence.
//
// Each function means what its namesake in bsrefine.h means, and throws bsrefine::Error where that
// returns a status. A moved-from object may only be assigned to or destroyed.
#ifndef BSREFINE_HPP
#define BSREFINE_HPP

#include "bsrefine.h"

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace bsrefine {

// A failed call, with its status and the message of bs_last_error.
class Error : public std::runtime_error {
public:
    Error(bs_status status, const std::string &message)
        : std::runtime_error(message), status_(status) {}
    bs_status status() const noexcept { return status_; }

private:
    bs_status status_;
};

inline const char *version() noexcept { return bs_version(); }
inline const char *status_name(bs_status status) noexcept { return bs_status_name(status); }

// A borrowed array: any contiguous range, or a braced list that lasts as long as the call.
template <class T> class Span {
public:
    Span() = default;
    Span(T *data, std::size_t size) : data_(data), size_(size) {}
    Span(const std::initializer_list<std::remove_const_t<T>> &list)
        : Span(std::data(list), list.size()) {}
    template <class Range, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<Range &>())), T *>>>
    Span(Range &&range) : Span(std::data(range), std::size(range)) {}

    T *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    T *begin() const noexcept { return data_; }
    T *end() const noexcept { return data_ + size_; }
    T &operator[](std::size_t index) const { return data_[index]; }

private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

using Values = Span<const double>;

struct BezierOperators {
    std::vector<std::size_t> first;
    std::vector<double> matrices;
};

// A degree and borrowed knots.
struct Basis {
    Basis(std::size_t degree, Values knots, bool periodic = false)
        : degree(degree), knots(knots), periodic(periodic) {}

    std::size_t degree;
    Values knots;
    bool periodic;

    std::size_t point_count() const {
        return knots.size() > degree ? knots.size() - degree - 1 : 0;
    }
    std::size_t span_count() const;
    std::vector<double> uniform_knots(std::size_t parts) const;
    BezierOperators bezier_operators() const;
};

// Borrowed Cartesian points, and weights unless it is polynomial.
struct Net {
    Net(std::size_t dim, Values points, Values weights = {})
        : dim(dim), points(points), weights(weights) {}

    std::size_t dim;
    Values points, weights;

    std::size_t point_count() const { return dim ? points.size() / dim : 0; }
};

// Raise the degree by `raise_by`, then insert the borrowed `knots`.
struct Refinement {
    Refinement(std::size_t raise_by = 0, Values knots = {}) : raise_by(raise_by), knots(knots) {}

    std::size_t raise_by;
    Values knots;
};

// Points and weights that a call returns. There are no weights for a polynomial net.
struct Points {
    std::vector<double> points, weights;
};
struct BezierPieces : Points {
    std::vector<double> breaks;
};
struct OnePeriod : Points {
    std::vector<std::vector<double>> knots;
};
struct Multiplicities {
    std::vector<double> values;
    std::vector<std::size_t> multiplicities;
};
struct Csr {
    std::vector<std::size_t> row_starts, columns;
    std::vector<double> values;
};

// A result, and a true upper bound on its distance from the original.
template <class T> struct Approximation {
    T result;
    double error_bound;
};
template <class T> struct Removal : Approximation<T> {
    std::size_t removed;
};

// One item of a batch: a result, or the status that explains its absence.
template <class T> struct BatchItem {
    bs_status status;
    std::optional<T> result;
};

// Told how many items of how many are done. It returns false to cancel, and may throw.
using Progress = std::function<bool(std::size_t done, std::size_t total)>;

enum class Method : std::uint32_t {
    Auto = BS_METHOD_AUTO,
    Derivative = BS_METHOD_DERIVATIVE,
    Blend = BS_METHOD_BLEND
};
enum class KnotMode : std::uint32_t { Add = BS_KNOTS_ADD, AtLeast = BS_KNOTS_AT_LEAST };
enum class Ends : std::uint32_t { Keep = BS_ENDS_KEEP, Clamped = BS_ENDS_CLAMPED };
enum class InstructionSet : std::uint32_t {
    Auto = BS_INSTRUCTIONS_AUTO,
    Portable = BS_INSTRUCTIONS_PORTABLE,
    Avx2 = BS_INSTRUCTIONS_AVX2,
    Avx512 = BS_INSTRUCTIONS_AVX512
};

// Not part of the interface.
namespace detail {

inline void check(bs_status status) {
    if (status != BS_OK) throw Error(status, bs_last_error());
}

inline void require(bool holds, const char *message) {
    if (!holds) throw Error(BS_ERR_COUNT, message);
}

struct Free {
    void operator()(bs_curve *handle) const noexcept { bs_curve_free(handle); }
    void operator()(bs_patch *handle) const noexcept { bs_patch_free(handle); }
    void operator()(bs_plan *handle) const noexcept { bs_plan_free(handle); }
    void operator()(bs_options *handle) const noexcept { bs_options_free(handle); }
};
template <class CType> using Owner = std::unique_ptr<CType, Free>;

inline bs_basis to_c(const Basis &basis) {
    return {basis.degree, basis.knots.data(), basis.knots.size(),
            basis.periodic ? BS_PERIODIC : 0u};
}
inline bs_refinement to_c(const Refinement &wanted) {
    return {wanted.raise_by, wanted.knots.data(), wanted.knots.size()};
}
inline bs_net to_c(const Net &net) {
    require(net.point_count() * net.dim == net.points.size(),
            "the number of coordinates is not a multiple of dim");
    require(net.weights.empty() || net.weights.size() == net.point_count(),
            "there is not one weight for each point");
    return {net.dim, net.point_count(), net.points.data(),
            net.weights.empty() ? nullptr : net.weights.data()};
}
inline Basis from_c(const bs_basis &basis) {
    return {basis.degree, {basis.knots, basis.knot_count}, basis.flags != 0};
}
inline Net from_c(const bs_net &net) {
    return {net.dim,
            {net.points, net.point_count * net.dim},
            {net.weights, net.weights ? net.point_count : 0}};
}

template <class Range, class Convert> auto map(const Range &range, Convert convert) {
    std::vector<decltype(convert(*std::begin(range)))> all;
    for (const auto &item : range) all.push_back(convert(item));
    return all;
}
template <class T> auto all_to_c(Span<const T> items) {
    return map(items, [](const T &item) { return to_c(item); });
}
template <class Range> auto handles(const Range &owners) {
    return map(owners, [](const auto &owner) { return owner.handle(); });
}

// The product of two sizes, or 0 if it passes any limit, so that the C call can say why.
inline std::size_t room(std::size_t count, std::size_t each) {
    return each && count > (std::size_t{1} << 30) / each ? 0 : count * each;
}

inline Points room_like(const Net &net, std::size_t count) {
    return {std::vector<double>(count * net.dim),
            std::vector<double>(net.weights.empty() ? 0 : count)};
}

// The object that owns what `function(arguments..., &out)` makes.
template <class T, class Function, class... Arguments>
T make(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    check(function(arguments..., &out));
    return T(out);
}

template <class T, class Function, class... Arguments>
Approximation<T> approximate(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    double bound = 0;
    check(function(arguments..., &out, &bound));
    return {T(out), bound};
}

template <class T, class Function, class... Arguments>
Removal<T> remove(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    std::size_t removed = 0;
    double bound = 0;
    check(function(arguments..., &out, &removed, &bound));
    return {{T(out), bound}, removed};
}

// The objects that own what `call(out)` makes. Nothing allocates between making and owning.
template <class T, class Call> std::vector<T> make_many(std::size_t capacity, Call call) {
    std::vector<typename T::CType *> out(capacity);
    std::vector<T> all;
    all.reserve(capacity);
    check(call(out.data()));
    for (auto *handle : out)
        if (handle) all.emplace_back(handle);
    return all;
}

// Runs a batch. An exception from `progress` cancels it, and is thrown again once it has ended.
template <class T, class Call>
std::vector<BatchItem<T>> batch(std::size_t count, const Progress &progress, Call call) {
    struct Context {
        const Progress &progress;
        std::exception_ptr thrown;
    } context{progress, nullptr};
    const bs_progress report = [](std::size_t done, std::size_t total, void *opaque) -> int {
        Context &own = *static_cast<Context *>(opaque);
        try {
            return own.progress && !own.progress(done, total);
        } catch (...) {
            own.thrown = std::current_exception();
            return 1;
        }
    };
    std::vector<typename T::CType *> out(count);
    std::vector<bs_status> statuses(count);
    std::vector<BatchItem<T>> items(count);
    check(call(report, &context, out.data(), statuses.data()));
    for (std::size_t i = 0; i < count; ++i) {
        items[i].status = statuses[i];
        if (out[i]) items[i].result.emplace(out[i]);
    }
    if (context.thrown) std::rethrow_exception(context.thrown);
    return items;
}

template <class Function, class... Arguments>
BezierPieces bezier(const Basis &basis, const Net &net, Function function, Arguments... arguments) {
    const std::size_t pieces = basis.span_count(),
                      each = (basis.degree + 1) * (net.point_count() / basis.point_count());
    BezierPieces out{room_like(net, pieces * each), std::vector<double>(pieces + 1)};
    check(function(arguments..., out.breaks.data(), out.breaks.size(), out.points.data(),
                   out.points.size(), out.weights.data(), out.weights.size()));
    return out;
}

// `call(knots, knot_capacity, form, knot_counts, point_count)` is a bs_*_to_one_period.
template <class Call>
OnePeriod one_period(const std::vector<Basis> &bases, const Net &net, Call call) {
    std::size_t total = 0, counts[3] = {}, points = 0;
    for (const Basis &basis : bases) total += basis.knots.size();
    std::vector<double> knots(total);
    OnePeriod form{room_like(net, net.point_count()), {}};
    check(call(knots.data(), total, form, counts, &points));
    form.points.resize(points * net.dim);
    form.weights.resize(form.weights.empty() ? 0 : points);
    const double *next = knots.data();
    for (std::size_t i = 0; i < bases.size(); next += counts[i++])
        form.knots.emplace_back(next, next + counts[i]);
    return form;
}

} // namespace detail

inline std::size_t Basis::span_count() const {
    const bs_basis basis = detail::to_c(*this);
    std::size_t count = 0;
    detail::check(bs_span_count(&basis, &count));
    return count;
}

inline std::vector<double> Basis::uniform_knots(std::size_t parts) const {
    const bs_basis basis = detail::to_c(*this);
    std::vector<double> cuts(detail::room(span_count(), parts - 1));
    std::size_t count = 0;
    detail::check(bs_uniform_knots(&basis, parts, cuts.data(), cuts.size(), &count));
    cuts.resize(count);
    return cuts;
}

inline BezierOperators Basis::bezier_operators() const {
    const bs_basis basis = detail::to_c(*this);
    const std::size_t count = span_count();
    BezierOperators out{std::vector<std::size_t>(count),
                        std::vector<double>(detail::room(count, (degree + 1) * (degree + 1)))};
    detail::check(bs_bezier_operators(&basis, out.first.data(), count, out.matrices.data(),
                                      out.matrices.size()));
    return out;
}

// Settings. The defaults allocate nothing.
class Options {
public:
    Options &set_method(Method method) {
        return set(bs_options_set_method, static_cast<std::uint32_t>(method));
    }
    Options &set_knot_mode(KnotMode mode) {
        return set(bs_options_set_knot_mode, static_cast<std::uint32_t>(mode));
    }
    Options &set_knot_tolerance(double tolerance) {
        return set(bs_options_set_knot_tolerance, tolerance);
    }
    Options &set_ends(Ends ends) {
        return set(bs_options_set_ends, static_cast<std::uint32_t>(ends));
    }
    Options &set_outer_knots(Values below, Values above) {
        return set(bs_options_set_outer_knots, below.data(), below.size(), above.data(),
                   above.size());
    }
    Options &set_max_values(std::size_t max_values) {
        return set(bs_options_set_max_values, max_values);
    }
    Options &set_threads(std::size_t threads) { return set(bs_options_set_threads, threads); }
    Options &set_instruction_set(InstructionSet chosen) {
        return set(bs_options_set_instruction_set, static_cast<std::uint32_t>(chosen));
    }
    const bs_options *handle() const noexcept { return handle_.get(); }

private:
    template <class Function, class... Arguments>
    Options &set(Function function, Arguments... arguments) {
        if (!handle_) {
            bs_options *made = nullptr;
            detail::check(bs_options_new(&made));
            handle_.reset(made);
        }
        detail::check(function(handle_.get(), arguments...));
        return *this;
    }
    detail::Owner<bs_options> handle_;
};

// The start and end of a domain.
using Domain = std::pair<double, double>;

class Curve {
public:
    using CType = bs_curve;

    // Takes ownership of a handle of the C ABI.
    explicit Curve(bs_curve *handle) noexcept : handle_(handle) {}
    Curve(const Basis &basis, const Net &net) : Curve(load(bs_curve_new, basis, net)) {}
    Curve(const Curve &other) : Curve(detail::make<Curve>(bs_curve_clone, other.handle())) {}
    Curve(Curve &&) noexcept = default;
    Curve &operator=(const Curve &other) { return *this = Curve(other); }
    Curve &operator=(Curve &&) noexcept = default;
    static Curve from_one_period(const Basis &basis, const Net &net) {
        return load(bs_curve_from_one_period, basis, net);
    }

    const bs_curve *handle() const noexcept { return handle_.get(); }
    // These borrow from the curve.
    Basis basis() const { return detail::from_c(get().first); }
    Net net() const { return detail::from_c(get().second); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        std::vector<double> values(
            detail::room(parameters.size(), detail::room(derivatives + 1, net().dim)));
        detail::check(bs_curve_evaluate(handle(), parameters.data(), parameters.size(), derivatives,
                                        values.data(), values.size()));
        return values;
    }
    Curve derivative() const { return detail::make<Curve>(bs_curve_derivative, handle()); }
    Curve insert_knot(double knot, std::size_t times = 1) const {
        return detail::make<Curve>(bs_insert_knot, handle(), knot, times);
    }
    Curve elevate_refine(std::size_t raise_by, Values knots = {},
                         const Options &options = {}) const {
        return detail::make<Curve>(bs_elevate_refine, handle(), raise_by, knots.data(),
                                   knots.size(), options.handle());
    }
    Removal<Curve> remove_knot(double knot, std::size_t times, double tolerance,
                               const Options &options = {}) const {
        return detail::remove<Curve>(bs_remove_knot, handle(), knot, times, tolerance,
                                     options.handle());
    }
    Approximation<Curve> simplify(double tolerance, const Options &options = {}) const {
        return detail::approximate<Curve>(bs_simplify, handle(), tolerance, options.handle());
    }
    Approximation<Curve> reduce_degree(std::size_t lower_by, double tolerance,
                                       const Options &options = {}) const {
        return detail::approximate<Curve>(bs_reduce_degree, handle(), lower_by, tolerance,
                                          options.handle());
    }
    BezierPieces bezier_pieces() const {
        return detail::bezier(basis(), net(), bs_bezier_pieces, handle());
    }
    std::vector<Curve> split(Values parameters, const Options &options = {}) const {
        std::size_t capacity = parameters.size() + 1, count = 0;
        return detail::make_many<Curve>(capacity, [&](bs_curve **out) {
            return bs_split(handle(), parameters.data(), parameters.size(), options.handle(), out,
                            capacity, &count);
        });
    }
    Curve trim(double start, double end, const Options &options = {}) const {
        return detail::make<Curve>(bs_trim, handle(), start, end, options.handle());
    }
    OnePeriod to_one_period() const {
        return detail::one_period({basis()}, net(),
                                  [&](double *knots, std::size_t capacity, OnePeriod &form,
                                      std::size_t *counts, std::size_t *points) {
                                      return bs_curve_to_one_period(
                                          handle(), knots, capacity, form.points.data(),
                                          form.points.size(), form.weights.data(),
                                          form.weights.size(), counts, points);
                                  });
    }

    static Approximation<std::vector<Curve>> make_compatible(Span<const Curve> curves,
                                                             std::optional<Domain> domain = {},
                                                             const Options &options = {}) {
        const double ends[] = {domain ? domain->first : 0, domain ? domain->second : 0};
        double bound = 0;
        auto made = detail::make_many<Curve>(curves.size(), [&](bs_curve **out) {
            return bs_make_compatible(detail::handles(curves).data(), curves.size(),
                                      domain ? ends : nullptr, options.handle(), out, curves.size(),
                                      &bound);
        });
        return {std::move(made), bound};
    }
    static std::vector<BatchItem<Curve>> elevate_refine_batch(Span<const Curve> curves,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        detail::require(refinements.size() == curves.size(),
                        "there is not one refinement for each curve");
        return detail::batch<Curve>(
            curves.size(), progress,
            [&](bs_progress report, void *context, bs_curve **out, bs_status *statuses) {
                return bs_elevate_refine_batch(
                    detail::handles(curves).data(), detail::all_to_c(refinements).data(),
                    curves.size(), options.handle(), report, context, out, statuses, curves.size());
            });
    }

private:
    static Curve load(decltype(bs_curve_new) *function, const Basis &basis, const Net &net) {
        const bs_basis c_basis = detail::to_c(basis);
        const bs_net c_net = detail::to_c(net);
        return detail::make<Curve>(function, &c_basis, &c_net);
    }
    std::pair<bs_basis, bs_net> get() const {
        std::pair<bs_basis, bs_net> parts{};
        detail::check(bs_curve_get(handle(), &parts.first, &parts.second));
        return parts;
    }
    detail::Owner<bs_curve> handle_;
};

class Patch {
public:
    using CType = bs_patch;

    // Takes ownership of a handle of the C ABI.
    explicit Patch(bs_patch *handle) noexcept : handle_(handle) {}
    Patch(Span<const Basis> bases, const Net &net) : Patch(load(bs_patch_new, bases, net)) {}
    Patch(const Patch &other) : Patch(detail::make<Patch>(bs_patch_clone, other.handle())) {}
    Patch(Patch &&) noexcept = default;
    Patch &operator=(const Patch &other) { return *this = Patch(other); }
    Patch &operator=(Patch &&) noexcept = default;
    static Patch from_one_period(Span<const Basis> bases, const Net &net) {
        return load(bs_patch_from_one_period, bases, net);
    }

    const bs_patch *handle() const noexcept { return handle_.get(); }
    // These borrow from the patch.
    std::vector<Basis> bases() const {
        return detail::map(get().first, [](const bs_basis &own) { return detail::from_c(own); });
    }
    Basis basis(std::size_t direction) const {
        const std::vector<Basis> all = bases();
        if (direction >= all.size())
            throw Error(BS_ERR_ARGUMENT, "the patch has no direction " + std::to_string(direction));
        return all[direction];
    }
    Net net() const { return detail::from_c(get().second); }

    std::vector<double> evaluate(Values parameters, std::size_t derivatives = 0) const {
        const std::size_t directions = bases().size(), sites = parameters.size() / directions;
        detail::require(sites * directions == parameters.size(),
                        "there is not one parameter a direction for each site");
        std::vector<double> values(
            detail::room(sites, (derivatives ? 1 + directions : 1) * net().dim));
        detail::check(bs_patch_evaluate(handle(), parameters.data(), sites, derivatives,
                                        values.data(), values.size()));
        return values;
    }
    Patch insert_knot(std::size_t direction, double knot, std::size_t times = 1) const {
        return detail::make<Patch>(bs_patch_insert_knot, handle(), direction, knot, times);
    }
    Patch elevate_refine(Span<const Refinement> per_basis, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_elevate_refine, handle(),
                                   detail::all_to_c(per_basis).data(), per_basis.size(),
                                   options.handle());
    }
    Removal<Patch> remove_knot(std::size_t direction, double knot, std::size_t times,
                               double tolerance, const Options &options = {}) const {
        return detail::remove<Patch>(bs_patch_remove_knot, handle(), direction, knot, times,
                                     tolerance, options.handle());
    }
    Approximation<Patch> simplify(std::size_t direction, double tolerance,
                                  const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_simplify, handle(), direction, tolerance,
                                          options.handle());
    }
    Approximation<Patch> reduce_degree(std::size_t direction, std::size_t lower_by,
                                       double tolerance, const Options &options = {}) const {
        return detail::approximate<Patch>(bs_patch_reduce_degree, handle(), direction, lower_by,
                                          tolerance, options.handle());
    }
    BezierPieces bezier_pieces(std::size_t direction) const {
        return detail::bezier(basis(direction), net(), bs_patch_bezier_pieces, handle(), direction);
    }
    std::vector<Patch> split(std::size_t direction, Values parameters,
                             const Options &options = {}) const {
        std::size_t capacity = parameters.size() + 1, count = 0;
        return detail::make_many<Patch>(capacity, [&](bs_patch **out) {
            return bs_patch_split(handle(), direction, parameters.data(), parameters.size(),
                                  options.handle(), out, capacity, &count);
        });
    }
    Patch trim(std::size_t direction, double start, double end, const Options &options = {}) const {
        return detail::make<Patch>(bs_patch_trim, handle(), direction, start, end,
                                   options.handle());
    }
    OnePeriod to_one_period() const {
        return detail::one_period(bases(), net(),
                                  [&](double *knots, std::size_t capacity, OnePeriod &form,
                                      std::size_t *counts, std::size_t *points) {
                                      return bs_patch_to_one_period(
                                          handle(), knots, capacity, form.points.data(),
                                          form.points.size(), form.weights.data(),
                                          form.weights.size(), counts, 3, points);
                                  });
    }

    static Approximation<std::vector<Patch>> make_compatible(Span<const Patch> patches,
                                                             std::size_t direction,
                                                             std::optional<Domain> domain = {},
                                                             const Options &options = {}) {
        const double ends[] = {domain ? domain->first : 0, domain ? domain->second : 0};
        double bound = 0;
        auto made = detail::make_many<Patch>(patches.size(), [&](bs_patch **out) {
            return bs_patch_make_compatible(detail::handles(patches).data(), patches.size(),
                                            direction, domain ? ends : nullptr, options.handle(),
                                            out, patches.size(), &bound);
        });
        return {std::move(made), bound};
    }
    // `refinements` holds one a direction, for one patch after another.
    static std::vector<BatchItem<Patch>> elevate_refine_batch(Span<const Patch> patches,
                                                              Span<const Refinement> refinements,
                                                              const Options &options = {},
                                                              const Progress &progress = {}) {
        const std::size_t count = patches.size(), each = count ? refinements.size() / count : 1;
        detail::require(refinements.size() == each * count,
                        "there are not equally many refinements for each patch");
        return detail::batch<Patch>(
            count, progress,
            [&](bs_progress report, void *context, bs_patch **out, bs_status *statuses) {
                return bs_patch_elevate_refine_batch(
                    detail::handles(patches).data(), detail::all_to_c(refinements).data(), each,
                    count, options.handle(), report, context, out, statuses, count);
            });
    }

private:
    static Patch load(decltype(bs_patch_new) *function, Span<const Basis> bases, const Net &net) {
        const bs_net c_net = detail::to_c(net);
        return detail::make<Patch>(function, detail::all_to_c(bases).data(), bases.size(), &c_net);
    }
    std::pair<std::vector<bs_basis>, bs_net> get() const {
        std::size_t count = 0;
        detail::check(bs_patch_basis_count(handle(), &count));
        std::pair<std::vector<bs_basis>, bs_net> parts(std::vector<bs_basis>(count), bs_net{});
        detail::check(bs_patch_get(handle(), parts.first.data(), count, &parts.second));
        return parts;
    }
    detail::Owner<bs_patch> handle_;
};

// The matrix of a refinement. Copies share it.
class Plan {
public:
    using CType = bs_plan;

    // Takes ownership of a handle of the C ABI.
    explicit Plan(bs_plan *handle) : handle_(detail::Owner<bs_plan>(handle)) {}
    Plan(const Basis &basis, const Refinement &refinement, const Options &options = {})
        : Plan(load(bs_plan_new, basis, refinement, options)) {}
    static Plan between(const Basis &source, const Basis &target, const Options &options = {}) {
        return load(bs_plan_between, source, target, options);
    }

    const bs_plan *handle() const noexcept { return handle_.get(); }
    // These borrow from the plan.
    Basis source() const { return detail::from_c(get().first); }
    Basis target() const { return detail::from_c(get().second); }

    // Into the caller's arrays, with no allocation.
    void apply(const Net &net, Span<double> points, Span<double> weights = {}) const {
        const bs_net c_net = detail::to_c(net);
        detail::check(bs_plan_apply(handle(), &c_net, points.data(), points.size(), weights.data(),
                                    weights.size()));
    }
    Points apply(const Net &net) const {
        Points out = detail::room_like(net, net.points.empty() ? 0 : target().point_count());
        apply(net, out.points, out.weights);
        return out;
    }
    void apply_transpose(std::size_t dim, Values fine, Span<double> coarse) const {
        detail::check(bs_plan_apply_transpose(handle(), dim, fine.data(),
                                              detail::to_c(Net(dim, fine)).point_count,
                                              coarse.data(), coarse.size()));
    }
    std::size_t nonzero_count() const {
        std::size_t count = 0;
        detail::check(bs_plan_nonzero_count(handle(), &count));
        return count;
    }
    Csr to_csr() const {
        const std::size_t count = nonzero_count();
        Csr csr{std::vector<std::size_t>(target().point_count() + 1),
                std::vector<std::size_t>(count), std::vector<double>(count)};
        detail::check(bs_plan_to_csr(handle(), csr.row_starts.data(), csr.row_starts.size(),
                                     csr.columns.data(), count, csr.values.data(), count));
        return csr;
    }

    static std::size_t tensor_workspace(Span<const Plan> plans, std::size_t dim) {
        std::size_t count = 0;
        detail::check(
            bs_plan_tensor_workspace(Directions(plans).handles, plans.size(), dim, &count));
        return count;
    }
    static void apply_tensor(Span<const Plan> plans, const Net &net, Span<double> workspace,
                             Span<double> points, Span<double> weights = {}) {
        const bs_net c_net = detail::to_c(net);
        detail::check(bs_plan_apply_tensor(Directions(plans).handles, plans.size(), &c_net,
                                           workspace.data(), workspace.size(), points.data(),
                                           points.size(), weights.data(), weights.size()));
    }

private:
    // The C calls refuse more than three plans before they read any.
    struct Directions {
        const bs_plan *handles[3] = {};
        explicit Directions(Span<const Plan> plans) {
            for (std::size_t i = 0; i < plans.size() && i < 3; ++i) handles[i] = plans[i].handle();
        }
    };
    template <class Function, class Second>
    static Plan load(Function function, const Basis &basis, const Second &second,
                     const Options &options) {
        const bs_basis c_basis = detail::to_c(basis);
        const auto c_second = detail::to_c(second);
        return detail::make<Plan>(function, &c_basis, &c_second, options.handle());
    }
    std::pair<bs_basis, bs_basis> get() const {
        std::pair<bs_basis, bs_basis> bases{};
        detail::check(bs_plan_get(handle(), &bases.first, &bases.second));
        return bases;
    }
    std::shared_ptr<const bs_plan> handle_;
};

using Sizes = bs_sizes;

inline Sizes elevate_refine_sizes(const Basis &basis, std::size_t dim, const Refinement &refinement,
                                  const Options &options = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_refinement wanted = detail::to_c(refinement);
    Sizes sizes{};
    detail::check(bs_elevate_refine_sizes(&c_basis, dim, &wanted, options.handle(), &sizes));
    return sizes;
}

inline Sizes elevate_refine_into(const Basis &basis, const Net &net, const Refinement &refinement,
                                 const Options &options, Span<double> workspace, Span<double> knots,
                                 Span<double> points, Span<double> weights = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_net c_net = detail::to_c(net);
    const bs_refinement wanted = detail::to_c(refinement);
    Sizes sizes{};
    detail::check(bs_elevate_refine_into(&c_basis, &c_net, &wanted, options.handle(),
                                         workspace.data(), workspace.size(), knots.data(),
                                         knots.size(), points.data(), points.size(), weights.data(),
                                         weights.size(), &sizes));
    return sizes;
}

inline void insert_knot_into(const Basis &basis, const Net &net, double knot, Span<double> knots,
                             Span<double> points, Span<double> weights = {}) {
    const bs_basis c_basis = detail::to_c(basis);
    const bs_net c_net = detail::to_c(net);
    detail::check(bs_insert_knot_into(&c_basis, &c_net, knot, knots.data(), knots.size(),
                                      points.data(), points.size(), weights.data(),
                                      weights.size()));
}

inline std::vector<double> knots_from_multiplicities(Values values,
                                                     Span<const std::size_t> multiplicities) {
    detail::require(values.size() == multiplicities.size(),
                    "there is not one multiplicity for each value");
    std::size_t count = 0;
    for (std::size_t times : multiplicities) count += times <= 65 ? times : 0;
    std::vector<double> knots(count);
    detail::check(bs_knots_from_multiplicities(values.data(), multiplicities.data(), values.size(),
                                               knots.data(), knots.size(), &count));
    return knots;
}

inline Multiplicities knots_to_multiplicities(Values knots) {
    std::size_t count = knots.size();
    Multiplicities out{std::vector<double>(count), std::vector<std::size_t>(count)};
    detail::check(bs_knots_to_multiplicities(knots.data(), knots.size(), out.values.data(),
                                             out.multiplicities.data(), knots.size(), &count));
    out.values.resize(count);
    out.multiplicities.resize(count);
    return out;
}

inline std::vector<double> knots_from_short(const Basis &basis) {
    const bs_basis c_basis = detail::to_c(basis);
    std::vector<double> knots(basis.knots.size() + 2);
    detail::check(bs_knots_from_short(&c_basis, knots.data(), knots.size()));
    return knots;
}

inline std::vector<double> knots_to_short(const Basis &basis) {
    const bs_basis c_basis = detail::to_c(basis);
    std::vector<double> knots(basis.knots.size());
    detail::check(bs_knots_to_short(&c_basis, knots.data(), knots.size()));
    knots.resize(knots.size() - 2);
    return knots;
}

// Takes every whole point of `homogeneous`.
inline Points points_from_homogeneous(Values homogeneous, std::size_t dim, std::size_t stride) {
    const std::size_t count =
        stride > dim && homogeneous.size() > dim ? (homogeneous.size() - dim - 1) / stride + 1 : 0;
    Points out{std::vector<double>(count * dim), std::vector<double>(count)};
    detail::check(bs_points_from_homogeneous(homogeneous.data(), dim, stride, count,
                                             out.points.data(), out.points.size(),
                                             out.weights.data(), count));
    return out;
}

inline void points_to_homogeneous(const Net &net, std::size_t stride, Span<double> homogeneous) {
    const bs_net c_net = detail::to_c(net);
    detail::check(bs_points_to_homogeneous(&c_net, stride, homogeneous.data(), homogeneous.size()));
}

} // namespace bsrefine

#endif
