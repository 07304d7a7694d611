// Part of bsrefine.hpp: how calls reach the C ABI. Not part of the interface.
#ifndef BSREFINE_DETAIL_HPP
#define BSREFINE_DETAIL_HPP

#include "types.hpp"

namespace bsrefine {

namespace detail {

// No name here may be `check`, `require` or `verify`: Unreal and Apple define macros of those
// names.
inline void throw_if_failed(bs_status status) {
    if (status != BS_OK) throw Error(status, bs_last_error());
}

// Refuses sizes that disagree, where the C call would see only one of them.
inline void require_count(bool holds, const char *message) {
    if (!holds) throw Error(BS_ERR_COUNT, message);
}

// Frees any handle of the C ABI.
struct Free {
    void operator()(bs_curve *handle) const noexcept { bs_curve_free(handle); }
    void operator()(bs_patch *handle) const noexcept { bs_patch_free(handle); }
    void operator()(bs_plan *handle) const noexcept { bs_plan_free(handle); }
    void operator()(bs_options *handle) const noexcept { bs_options_free(handle); }
    void operator()(bs_matrix *handle) const noexcept { bs_matrix_free(handle); }
    void operator()(bs_multipatch *handle) const noexcept { bs_multipatch_free(handle); }
    void operator()(bs_hierarchy *handle) const noexcept { bs_hierarchy_free(handle); }
    void operator()(bs_extractions *handle) const noexcept { bs_extractions_free(handle); }
};
template <class CType> using Owner = std::unique_ptr<CType, Free>;

// Views of the same arrays, as the structs of the C ABI and back.
inline bs_basis to_c(const Basis &basis) {
    return {basis.degree, basis.knots.data(), basis.knots.size(),
            basis.periodic ? BS_PERIODIC : 0u};
}
inline bs_refinement to_c(const Refinement &wanted) {
    return {wanted.raise_by, wanted.knots.data(), wanted.knots.size()};
}
inline bs_net to_c(const Net &net) {
    require_count(net.point_count() * net.dim == net.points.size(),
                  "the number of coordinates is not a multiple of dim");
    require_count(net.weights.empty() || net.weights.size() == net.point_count(),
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

// The vector of `convert(item)` for each item.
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
inline std::size_t capacity_for(std::size_t count, std::size_t each) {
    return each && count > (std::size_t{1} << 30) / each ? 0 : count * each;
}

// Zeros for `count` points with the dimension of `net`, and for their weights if it has any.
inline Points points_like(const Net &net, std::size_t count) {
    return {std::vector<double>(count * net.dim),
            std::vector<double>(net.weights.empty() ? 0 : count)};
}

// The object that owns what `function(arguments..., &out)` makes.
template <class T, class Function, class... Arguments>
T make(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    throw_if_failed(function(arguments..., &out));
    return T(out);
}

// As `make`, for a function that also writes a bound.
template <class T, class Function, class... Arguments>
Approximation<T> approximate(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    double bound = 0;
    throw_if_failed(function(arguments..., &out, &bound));
    return {T(out), bound};
}

// As `make`, for a function that also writes how many knots went, and a bound.
template <class T, class Function, class... Arguments>
Removal<T> remove(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    std::size_t removed = 0;
    double bound = 0;
    throw_if_failed(function(arguments..., &out, &removed, &bound));
    return {{T(out), bound}, removed};
}

// As `make`, for a function that also writes a bound and its repairs.
template <class T, class Function, class... Arguments>
Stored<T> stored(Function function, Arguments... arguments) {
    typename T::CType *out = nullptr;
    double bound = 0;
    std::uint32_t repairs = 0;
    throw_if_failed(function(arguments..., &out, &bound, &repairs));
    return {{T(out), bound}, repairs};
}

// The `count` items that `function(arguments..., items, capacity)` writes.
template <class T, class Function, class... Arguments>
std::vector<T> list(std::size_t count, Function function, Arguments... arguments) {
    std::vector<T> items(count);
    throw_if_failed(function(arguments..., items.data(), count));
    return items;
}

// A copy of the matrix that `function(arguments..., &out)` makes.
template <class Function, class... Arguments>
Csr matrix(Function function, Arguments... arguments) {
    bs_matrix *out = nullptr;
    throw_if_failed(function(arguments..., &out));
    const Owner<bs_matrix> owner(out);
    bs_csr csr{};
    throw_if_failed(bs_matrix_get(out, &csr));
    const std::size_t count = csr.row_starts[csr.row_count];
    return {{csr.row_starts, csr.row_starts + csr.row_count + 1},
            {csr.columns, csr.columns + count},
            {csr.values, csr.values + count}};
}

// `function(arguments..., parameters, ...)` evaluates at sites with one parameter a direction.
template <class Function, class... Arguments>
std::vector<double> at_sites(std::size_t directions, std::size_t dim, Values parameters,
                             std::size_t derivatives, Function function, Arguments... arguments) {
    const std::size_t sites = parameters.size() / directions,
                      rows = 1 + (derivatives > 0 ? directions : 0) +
                             (derivatives > 1 ? directions * (directions + 1) / 2 : 0);
    require_count(sites * directions == parameters.size(),
                  "there is not one parameter a direction for each site");
    return list<double>(capacity_for(sites, capacity_for(rows, dim)), function, arguments...,
                        parameters.data(), sites, derivatives);
}

// The objects that own what `call(out)` makes. Nothing allocates between making and owning.
template <class T, class Call> std::vector<T> make_many(std::size_t capacity, Call call) {
    std::vector<typename T::CType *> out(capacity);
    std::vector<T> all;
    all.reserve(capacity);
    throw_if_failed(call(out.data()));
    for (auto *handle : out)
        if (handle) all.emplace_back(handle);
    return all;
}

// `function` is a bs_*make_compatible, and `direction` is one number or nothing.
template <class T, class Function, class... Direction>
Approximation<std::vector<T>> compatible(Function function, Span<const T> items,
                                         const std::optional<Domain> &domain,
                                         const bs_options *options, Direction... direction) {
    const double ends[] = {domain ? domain->first : 0, domain ? domain->second : 0};
    double bound = 0;
    auto made = make_many<T>(items.size(), [&](typename T::CType **out) {
        return function(handles(items).data(), items.size(), direction..., domain ? ends : nullptr,
                        options, out, items.size(), &bound);
    });
    return {std::move(made), bound};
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
    throw_if_failed(call(report, &context, out.data(), statuses.data()));
    for (std::size_t i = 0; i < count; ++i) {
        items[i].status = statuses[i];
        if (out[i]) items[i].result.emplace(out[i]);
    }
    if (context.thrown) std::rethrow_exception(context.thrown);
    return items;
}

// The pieces along `basis` that `function`, a bs_*bezier_pieces, writes.
template <class Function, class... Arguments>
BezierPieces bezier(const Basis &basis, const Net &net, Function function, Arguments... arguments) {
    const std::size_t pieces = basis.span_count(),
                      each = (basis.degree + 1) * (net.point_count() / basis.point_count());
    BezierPieces out{points_like(net, pieces * each), std::vector<double>(pieces + 1)};
    throw_if_failed(function(arguments..., out.breaks.data(), out.breaks.size(), out.points.data(),
                             out.points.size(), out.weights.data(), out.weights.size()));
    return out;
}

// `call(knots, knot_capacity, form, knot_counts, point_count)` is a bs_*_to_one_period.
template <class Call>
OnePeriod one_period(const std::vector<Basis> &bases, const Net &net, Call call) {
    std::size_t total = 0, counts[3] = {}, points = 0;
    for (const Basis &basis : bases) total += basis.knots.size();
    std::vector<double> knots(total);
    OnePeriod form{points_like(net, net.point_count()), {}};
    throw_if_failed(call(knots.data(), total, form, counts, &points));
    form.points.resize(points * net.dim);
    form.weights.resize(form.weights.empty() ? 0 : points);
    const double *next = knots.data();
    for (std::size_t i = 0; i < bases.size(); next += counts[i++])
        form.knots.emplace_back(next, next + counts[i]);
    return form;
}

} // namespace detail

} // namespace bsrefine

#endif
