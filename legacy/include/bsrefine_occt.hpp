// Raises and refines OpenCASCADE's B-spline curves and surfaces, periodic ones too, with bsrefine.
// Header-only: link bsrefine, and OpenCASCADE's TKG2d, TKG3d, TKMath and TKernel.
//
// The inputs are not changed. Failures throw bsrefine::Error, also for a result that OpenCASCADE
// cannot hold: a degree above 25, or a knot inside the domain more often than the degree.
#ifndef BSREFINE_OCCT_HPP
#define BSREFINE_OCCT_HPP

#include <bsrefine.hpp>

#include <Geom2d_BSplineCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <NCollection_Array1.hxx>
#include <NCollection_Array2.hxx>
#include <Standard_ConstructionError.hxx>
#include <Standard_Version.hxx>
#include <gp_Pnt.hxx>
#include <gp_Pnt2d.hxx>

namespace bsrefine::occt {

// Not part of the interface.
namespace detail {

// The full knot vector in which each of `values` occurs so many `times`.
inline std::vector<double> flat_knots(const NCollection_Array1<double> &values,
                                      const NCollection_Array1<int> &times) {
    std::vector<double> knots;
    for (int i = 0; i < values.Length(); ++i)
        knots.insert(knots.end(), times(times.Lower() + i), values(values.Lower() + i));
    return knots;
}

// One direction of a result, as OpenCASCADE takes it.
struct Direction {
    int degree;
    int poles; // The number of control points, without those that repeat in a periodic direction.
    NCollection_Array1<double> values;
    NCollection_Array1<int> times;

    // `knots` are those of `basis`, or of one period of it. Throws if OpenCASCADE cannot hold them.
    Direction(const Basis &basis, const std::vector<double> &knots)
        : degree(static_cast<int>(basis.degree)) {
        const Multiplicities runs = knots_to_multiplicities(knots);
        const int count = static_cast<int>(runs.values.size());
        values.Resize(1, count, false);
        times.Resize(1, count, false);
        if (degree > Geom_BSplineCurve::MaxDegree())
            throw Error(BS_ERR_DEGREE,
                        "degree " + std::to_string(degree) + " is above OpenCASCADE's limit");
        for (int i = 1; i <= count; ++i) {
            values(i) = runs.values[i - 1];
            times(i) = static_cast<int>(runs.multiplicities[i - 1]);
            const bool is_open_end = !basis.periodic && (i == 1 || i == count);
            if (times(i) > degree && !is_open_end)
                throw Error(BS_ERR_MULTIPLICITY, "OpenCASCADE cannot hold the knot " +
                                                     std::to_string(values(i)) +
                                                     " more often than the degree");
        }
        poles = static_cast<int>(knots.size()) - (basis.periodic ? times(1) : degree + 1);
    }
};

// The number of coordinates of a gp_Pnt or a gp_Pnt2d.
template <class Point> constexpr int dim_of = sizeof(Point) / sizeof(double);

// Appends `pole` to `net`, with its weight unless that is null.
template <class Point> void append(Points &net, const Point &pole, const double *weight) {
    for (int c = 1; c <= dim_of<Point>; ++c) net.points.push_back(pole.Coord(c));
    if (weight) net.weights.push_back(*weight);
}

// Reads point `index` of `net` into `pole` and `weight`. A polynomial net has weights of 1.
template <class Point>
void fetch(const Points &net, std::size_t index, Point &pole, double &weight) {
    for (int c = 0; c < dim_of<Point>; ++c)
        pole.SetCoord(c + 1, net.points[index * dim_of<Point> + c]);
    weight = net.weights.empty() ? 1 : net.weights[index];
}

// Makes one of OpenCASCADE's curves or surfaces, and turns its refusal into a bsrefine::Error.
template <class Geometry, class... Arguments>
opencascade::handle<Geometry> construct(const Arguments &...arguments) {
    try {
        return new Geometry(arguments...);
    } catch (const Standard_ConstructionError &refusal) {
#if OCC_VERSION_MAJOR >= 8
        const char *const cause = refusal.what();
#else
        const char *const cause = refusal.GetMessageString();
#endif
        throw Error(BS_ERR_UNSUPPORTED, std::string("OpenCASCADE refuses the result: ") + cause);
    }
}

// Copies one of OpenCASCADE's curves into bsrefine.
template <class Point, class Geometry> Curve load(const Geometry &curve) {
    Points net;
    for (int i = 1; i <= curve.NbPoles(); ++i)
        append<Point>(net, curve.Pole(i),
                      curve.IsRational() ? &curve.Weights()->Value(i) : nullptr);
    const std::vector<double> knots = flat_knots(curve.Knots(), curve.Multiplicities());
    return Curve::from_one_period(Basis(curve.Degree(), knots, curve.IsPeriodic()),
                                  Net(dim_of<Point>, net.points, net.weights));
}

// Copies a curve into a new one of OpenCASCADE's.
template <class Point, class Geometry> opencascade::handle<Geometry> store(const Curve &curve) {
    const OnePeriod form = curve.to_one_period();
    const Direction direction(curve.basis(), form.knots[0]);
    NCollection_Array1<Point> poles(1, direction.poles);
    NCollection_Array1<double> weights(1, direction.poles);
    for (int i = 1; i <= direction.poles; ++i) fetch(form, i - 1, poles(i), weights(i));
    const bool periodic = curve.basis().periodic;
    if (form.weights.empty())
        return construct<Geometry>(poles, direction.values, direction.times, direction.degree,
                                   periodic);
    return construct<Geometry>(poles, weights, direction.values, direction.times, direction.degree,
                               periodic);
}

// Copies one of OpenCASCADE's surfaces into bsrefine, where u runs fastest.
inline Patch load_surface(const Geom_BSplineSurface &surface) {
    Points net;
    const NCollection_Array2<double> *weights = surface.Weights();
    for (int j = 1; j <= surface.NbVPoles(); ++j)
        for (int i = 1; i <= surface.NbUPoles(); ++i)
            append(net, surface.Pole(i, j), weights ? &weights->Value(i, j) : nullptr);
    const std::vector<double> u_knots = flat_knots(surface.UKnots(), surface.UMultiplicities());
    const std::vector<double> v_knots = flat_knots(surface.VKnots(), surface.VMultiplicities());
    const Basis bases[] = {Basis(surface.UDegree(), u_knots, surface.IsUPeriodic()),
                           Basis(surface.VDegree(), v_knots, surface.IsVPeriodic())};
    return Patch::from_one_period(bases, Net(3, net.points, net.weights));
}

// Copies a patch with two directions into a new surface of OpenCASCADE's.
inline opencascade::handle<Geom_BSplineSurface> store_surface(const Patch &patch) {
    const OnePeriod form = patch.to_one_period();
    const Direction u(patch.basis(0), form.knots[0]);
    const Direction v(patch.basis(1), form.knots[1]);
    NCollection_Array2<gp_Pnt> poles(1, u.poles, 1, v.poles);
    NCollection_Array2<double> weights(1, u.poles, 1, v.poles);
    std::size_t index = 0;
    for (int j = 1; j <= v.poles; ++j)
        for (int i = 1; i <= u.poles; ++i) fetch(form, index++, poles(i, j), weights(i, j));
    const bool u_periodic = patch.basis(0).periodic;
    const bool v_periodic = patch.basis(1).periodic;
    if (form.weights.empty())
        return construct<Geom_BSplineSurface>(poles, u.values, v.values, u.times, v.times, u.degree,
                                              v.degree, u_periodic, v_periodic);
    return construct<Geom_BSplineSurface>(poles, weights, u.values, v.values, u.times, v.times,
                                          u.degree, v.degree, u_periodic, v_periodic);
}

} // namespace detail

// A new curve of the same shape, with its degree raised by `raise_by` and `knots` inserted.
inline Handle(Geom_BSplineCurve)
    elevate_refine(const Geom_BSplineCurve &curve, std::size_t raise_by, Values knots = {},
                   const Options &options = {}) {
    return detail::store<gp_Pnt, Geom_BSplineCurve>(
        detail::load<gp_Pnt>(curve).elevate_refine(raise_by, knots, options));
}

// The same for a curve in the plane.
inline Handle(Geom2d_BSplineCurve)
    elevate_refine(const Geom2d_BSplineCurve &curve, std::size_t raise_by, Values knots = {},
                   const Options &options = {}) {
    return detail::store<gp_Pnt2d, Geom2d_BSplineCurve>(
        detail::load<gp_Pnt2d>(curve).elevate_refine(raise_by, knots, options));
}

// A new surface of the same shape, refined by `in_u` and `in_v` in its two directions.
inline Handle(Geom_BSplineSurface)
    elevate_refine(const Geom_BSplineSurface &surface, const Refinement &in_u,
                   const Refinement &in_v, const Options &options = {}) {
    return detail::store_surface(
        detail::load_surface(surface).elevate_refine({in_u, in_v}, options));
}

} // namespace bsrefine::occt

#endif
