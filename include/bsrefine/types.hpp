// Part of bsrefine.hpp: the error, views and plain results.
#ifndef BSREFINE_TYPES_HPP
#define BSREFINE_TYPES_HPP

#include "../bsrefine.h"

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

// The start and end of a domain.
using Domain = std::pair<double, double>;

struct BezierOperators {
    std::vector<std::size_t> first;
    std::vector<double> matrices;
};

// A degree and borrowed knots.
struct Basis {
    Basis(std::size_t its_degree, Values its_knots, bool is_periodic = false)
        : degree(its_degree), knots(its_knots), periodic(is_periodic) {}

    std::size_t degree;
    Values knots;
    bool periodic;

    std::size_t point_count() const {
        return knots.size() > degree ? knots.size() - degree - 1 : 0;
    }
    Domain domain() const;
    std::size_t span_count() const;
    std::vector<double> uniform_knots(std::size_t parts) const;
    std::vector<double> greville() const;
    BezierOperators bezier_operators() const;
};

// Borrowed Cartesian points, and weights unless it is polynomial.
struct Net {
    Net(std::size_t its_dim, Values its_points, Values its_weights = {})
        : dim(its_dim), points(its_points), weights(its_weights) {}

    std::size_t dim;
    Values points, weights;

    std::size_t point_count() const { return dim ? points.size() / dim : 0; }
};

// Raise the degree by `raise_by`, then insert the borrowed `knots`.
struct Refinement {
    Refinement(std::size_t added_degree = 0, Values new_knots = {})
        : raise_by(added_degree), knots(new_knots) {}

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

// A spline read from stored data, and the BS_REPAIR_ bits of all that was done to it.
template <class T> struct Stored : Approximation<T> {
    std::uint32_t repairs;
};

// One item of a batch: a result, or the status that explains its absence.
template <class T> struct BatchItem {
    bs_status status;
    std::optional<T> result;
};

// Told how many items of how many are done. It returns false to cancel, and may throw.
using Progress = std::function<bool(std::size_t done, std::size_t total)>;

// Asked during a long call whether it should stop. It returns true to cancel. Since 1.2.
using Cancel = std::function<bool()>;

} // namespace bsrefine

#endif
