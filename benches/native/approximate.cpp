// The peers' ways to approximate a 3D curve. Each gives the number of points of its result, or 0
// if it does not reach the tolerance.
#include "contender.hpp"

#include <GeomConvert_ApproxCurve.hxx>
#include <bsrefine_occt.hpp>
#include <sisl.h>

#include <cmath>

// SISL's data reduction, for a polynomial curve. It takes a tolerance for each coordinate.
extern "C" size_t sisl_simplified_points(const bs_basis *basis, const bs_net *net,
                                         double tolerance) {
    SISLCurve *curve =
        newCurve(net->point_count, basis->degree + 1, const_cast<double *>(basis->knots),
                 const_cast<double *>(net->points), 1, net->dim, 0);
    SISLCurve *out = nullptr;
    std::vector<double> tolerances(net->dim, tolerance / std::sqrt(net->dim));
    std::vector<double> reached(net->dim);
    int status = 0;
    s1940(curve, tolerances.data(), 1, 1, 1, 10, &out, reached.data(), &status);
    const size_t count = status >= 0 && out ? out->in : 0;
    if (out) freeCurve(out);
    freeCurve(curve);
    return count;
}

// OpenCASCADE's approximation by a polynomial curve of at most `degree`, with a continuous tangent
// where that degree allows it.
extern "C" size_t occt_approximation_points(const bs_basis *basis, const bs_net *net, size_t degree,
                                            double tolerance) try {
    using namespace bsrefine;
    const auto curve = occt::detail::store<gp_Pnt, Geom_BSplineCurve>(
        Curve(detail::from_c(*basis), detail::from_c(*net)));
    const GeomAbs_Shape continuity = degree > 2 ? GeomAbs_C1 : GeomAbs_C0;
    const int max_spans = 1000;
    const GeomConvert_ApproxCurve made(curve, tolerance, continuity, max_spans, degree);
    return made.HasResult() && made.MaxError() <= tolerance ? made.Curve()->NbPoles() : 0;
} catch (const bsrefine::Error &) {
    return 0;
} catch (const Standard_Failure &) {
    return 0;
}
