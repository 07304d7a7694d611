// The OpenCASCADE adapter on periodic and unclamped geometry, judged by OpenCASCADE's evaluation.
#include "../c/expect.h"

#include <bsrefine_occt.hpp>

using bsrefine::occt::elevate_refine;

static bs_status refusal(const Geom_BSplineCurve &curve, size_t raise_by, bsrefine::Values knots) {
    try {
        elevate_refine(curve, raise_by, knots);
        return BS_OK;
    } catch (const bsrefine::Error &error) {
        return error.status();
    }
}

static void one_form(int degree, std::vector<int> multiplicities, bool periodic) {
    double values[] = {0, 1, 2.5, 3, 4.25, 6, 7, 8};
    const int distinct = static_cast<int>(multiplicities.size());
    const TColStd_Array1OfReal knots(values[0], 1, distinct);
    const TColStd_Array1OfInteger times(multiplicities[0], 1, distinct);
    int count = periodic ? -multiplicities[0] : -degree - 1;
    for (int each : multiplicities) count += each;
    TColgp_Array1OfPnt poles(1, count);
    TColgp_Array1OfPnt2d plane_poles(1, count);
    TColStd_Array1OfReal weights(1, count);
    TColgp_Array2OfPnt net(1, count, 1, count);
    TColStd_Array2OfReal net_weights(1, count, 1, count);
    for (int i = 1; i <= count; ++i) {
        poles(i) = {sin(i), cos(3 * i), sin(7 * i)}, plane_poles(i) = {sin(i), cos(3 * i)},
        weights(i) = 2 + sin(5 * i);
        for (int j = 1; j <= count; ++j)
            net(i, j) = {sin(i + 2 * j), cos(3 * i - j), sin(i * j)},
                   net_weights(i, j) = 2 + sin(5 * i + j);
    }
    const Geom_BSplineCurve curve(poles, weights, knots, times, degree, periodic);
    const Geom2d_BSplineCurve plane(plane_poles, knots, times, degree, periodic);
    const Geom_BSplineSurface surface(net, net_weights, knots, knots, times, times, degree, degree,
                                      periodic, periodic);
    const double start = curve.FirstParameter(), length = curve.LastParameter() - start;
    std::vector<double> added{start + 0.01 * length, start + 0.97 * length};
    if (periodic && multiplicities[0] < degree) added.push_back(start);
    for (size_t raise_by = 0; raise_by < 3; ++raise_by) {
        const auto fine = elevate_refine(curve, raise_by, added);
        const auto fine_plane = elevate_refine(plane, raise_by, added);
        const auto fine_surface = elevate_refine(surface, {raise_by, added}, {1, {}});
        EXPECT(fine->Degree() == degree + static_cast<int>(raise_by) && fine->NbPoles() > count &&
               fine->IsRational());
        EXPECT(fine->IsPeriodic() == periodic && fine_plane->IsPeriodic() == periodic &&
               fine_surface->IsVPeriodic() == periodic);
        for (int i = 0; i <= 40; ++i) {
            const double u = start + length * i / 40, v = start + length * (i * 7 % 41) / 40;
            EXPECT(fine->Value(u).Distance(curve.Value(u)) < 1e-13 &&
                   fine_plane->Value(u).Distance(plane.Value(u)) < 1e-13);
            EXPECT(fine_surface->Value(u, v).Distance(surface.Value(u, v)) < 1e-13);
        }
    }
    EXPECT(refusal(curve, 24, {}) == BS_ERR_DEGREE);
    EXPECT(refusal(curve, 0, std::vector<double>(degree + 1, added[0])) == BS_ERR_MULTIPLICITY);
}

int main() {
    one_form(3, {1, 1, 1, 1, 1, 1}, true);
    one_form(3, {2, 1, 3, 1, 2}, true);
    one_form(2, {2, 2, 2, 2}, true);
    one_form(4, {1, 1, 1, 1}, true);
    one_form(3, {4, 1, 2, 4}, false);
    one_form(2, {1, 1, 1, 1, 1, 1, 1, 1}, false);
    return failures;
}
