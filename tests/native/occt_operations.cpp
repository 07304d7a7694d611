// The exact operations agree with OpenCASCADE's own, on clamped, unclamped and periodic geometry.
#include "../c/expect.h"

#include <BSplCLib.hxx>
#include <bsrefine_occt.hpp>

using namespace bsrefine;

namespace {

const double TOLERANCE = 1e-13;

bool near(const double *ours, const gp_XYZ &theirs, double scale = 1) {
    return close_to(ours, theirs.GetData(), 3, TOLERANCE * scale);
}

double between(const Domain &domain, int step) {
    return domain.first + (domain.second - domain.first) * (step + 0.37) / 20;
}

void expect_same(const Curve &ours, const Geom_Curve &theirs) {
    const Domain domain = ours.basis().domain();
    EXPECT(fabs(domain.first - theirs.FirstParameter()) +
               fabs(domain.second - theirs.LastParameter()) <
           TOLERANCE);
    for (int i = 0; i < 20; ++i)
        EXPECT(near(ours.evaluate({between(domain, i)}).data(),
                    theirs.Value(between(domain, i)).XYZ()));
}

// Points, and first and second derivatives.
void expect_same(const Patch &ours, const Geom_Surface &theirs) {
    for (int i = 0; i < 20; ++i) {
        const double u = between(ours.basis(0).domain(), i),
                     v = between(ours.basis(1).domain(), i * 7 % 20);
        gp_Pnt point;
        gp_Vec du, dv, uu, vv, uv;
        theirs.D2(u, v, point, du, dv, uu, vv, uv);
        const std::vector<double> found = ours.evaluate({u, v}, 2);
        const gp_XYZ expected[] = {point.XYZ(), du.XYZ(), dv.XYZ(), uu.XYZ(), uv.XYZ(), vv.XYZ()};
        for (int k = 0; k < 6; ++k) EXPECT(near(&found[3 * k], expected[k], k ? 100 : 1));
    }
}

template <class Geometry, class Change> auto changed(const Geometry &geometry, Change change) {
    const auto copy = opencascade::handle<Geometry>::DownCast(geometry.Copy());
    change(*copy);
    return copy;
}

// OpenCASCADE mirrors the whole knot vector and we the domain, so here the two have one centre.
void one_form(int degree, std::vector<int> multiplicities, bool periodic, bool rational) {
    double values[] = {0, 1, 2.25, 2.5, 4, 5};
    const NCollection_Array1<double> knots(values[0], 1, 6);
    const NCollection_Array1<int> times(multiplicities[0], 1, 6);
    const int count = BSplCLib::NbPoles(degree, periodic, times);
    NCollection_Array2<gp_Pnt> poles(1, count, 1, count);
    NCollection_Array2<double> weights(1, count, 1, count);
    Points net;
    for (int j = 1; j <= count; ++j)
        for (int i = 1; i <= count; ++i) {
            poles(i, j) = {sin(i + 2 * j), cos(3 * i - j), sin(i * j)};
            weights(i, j) = rational ? 2 + sin(5 * i + j) : 1;
            occt::detail::append(net, poles(i, j), rational ? &weights(i, j) : nullptr);
        }
    const Geom_BSplineSurface surface(poles, weights, knots, knots, times, times, degree, degree,
                                      periodic, periodic);
    const std::vector<double> flat = occt::detail::flat_knots(knots, times);
    const Basis basis(degree, flat, periodic);
    const Patch patch = Patch::from_one_period({basis, basis}, Net(3, net.points, net.weights));

    expect_same(patch, surface);
    expect_same(patch.permute({1, 0}), *changed(surface, [](auto &own) { own.ExchangeUV(); }));
    expect_same(patch.reverse(0), *surface.UReversed());
    expect_same(patch.reverse(1), *surface.VReversed());
    expect_same(std::get<Curve>(patch.slice(1, 2.25)), *surface.VIso(2.25));
    const Curve curve = std::get<Curve>(patch.slice(0, 1.7));
    const auto iso = opencascade::handle<Geom_BSplineCurve>::DownCast(surface.UIso(1.7));
    expect_same(curve, *iso);
    expect_same(curve.reverse(), *iso->Reversed());
    const Domain domain = curve.basis().domain();
    expect_same(curve.with_domain(2 * domain.first - 3, 2 * domain.second - 3),
                *changed(*iso, [](auto &own) {
                    NCollection_Array1<double> mapped(own.Knots());
                    BSplCLib::Reparametrize(-3, 7, mapped);
                    own.SetKnots(mapped);
                }));
    if (periodic) {
        expect_same(curve.move_seam(2.25), *changed(*iso, [](auto &own) { own.SetOrigin(3); }));
        expect_same(patch.move_seam(1, 4), *changed(surface, [](auto &own) { own.SetVOrigin(5); }));
        return;
    }
    // OpenCASCADE evaluates the polynomials of the end spans outside the domain.
    expect_same(patch.extend(0, domain.first - 0.2, domain.second + 0.2), surface);
    NCollection_Array1<double> abscissae(1, count);
    BSplCLib::BuildSchoenbergPoints(degree, iso->KnotSequence(), abscissae);
    EXPECT(close_to(basis.greville().data(), &abscissae(1), count, TOLERANCE));
    if (!rational)
        EXPECT(near(patch.derivative(1).evaluate({1.7, 3.1}).data(),
                    surface.DN(1.7, 3.1, 0, 1).XYZ()));
}

} // namespace

int main() {
    for (bool rational : {false, true}) {
        one_form(3, {4, 1, 2, 1, 3, 4}, false, rational);
        one_form(3, {2, 2, 1, 2, 2, 2}, false, rational);
        one_form(3, {1, 1, 1, 1, 1, 1}, true, rational);
        one_form(2, {2, 1, 2, 1, 1, 2}, true, rational);
    }
    return failures;
}
