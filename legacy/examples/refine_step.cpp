// Reads STEP files with OpenCASCADE, raises every B-spline by one and halves its spans, and
// compares the adapter with OpenCASCADE's own methods.
#include <bsrefine_occt.hpp>

#include <BRep_Tool.hxx>
#include <Geom2d_TrimmedCurve.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <set>

namespace {

// What was found for one kind of geometry.
struct Tally {
    int count = 0;
    int periodic = 0;
    double deviation = 0; // The largest change of shape, relative to the size of the spline.
    double our_seconds = 0;
    double their_seconds = 0;
};

// Runs `work` once to warm the caches, and adds the seconds of a second run to `total`.
template <class Work> auto timed(double &total, Work work) {
    work();
    const auto start = std::chrono::steady_clock::now();
    auto result = work();
    total += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
}

// The knots that halve each span, in the forms that both libraries take.
struct Halves {
    std::vector<double> knots;
    std::vector<int> ones;

    // `values` are distinct knots, of which `first` to `last` bound the domain.
    Halves(const NCollection_Array1<double> &values, int first, int last) : ones(last - first, 1) {
        for (int i = first; i < last; ++i) knots.push_back((values(i) + values(i + 1)) / 2);
    }
    NCollection_Array1<double> reals() const {
        return {knots[0], 1, static_cast<int>(knots.size())};
    }
    NCollection_Array1<int> times() const { return {ones[0], 1, static_cast<int>(ones.size())}; }
};

// The parameter after `step` of so many equal `steps` from `low` to `high`.
double between(double low, double high, int step, int steps) {
    return low + (high - low) * step / steps;
}

// Refines a curve with both libraries, and adds their times and our deviation to `tally`.
template <class Curve> void refine(const Curve &curve, Tally &tally) {
    const Halves halves(curve.Knots(), curve.FirstUKnotIndex(), curve.LastUKnotIndex());
    const auto ours = timed(tally.our_seconds,
                            [&] { return bsrefine::occt::elevate_refine(curve, 1, halves.knots); });
    timed(tally.their_seconds, [&] {
        const auto copy = opencascade::handle<Curve>::DownCast(curve.Copy());
        copy->IncreaseDegree(curve.Degree() + 1);
        copy->InsertKnots(halves.reals(), halves.times());
        return copy;
    });
    double size = 0;
    for (const auto &pole : curve.Poles()) size = std::max(size, pole.Coord().Modulus());
    for (int i = 0; i <= 100; ++i) {
        const double u = between(curve.FirstParameter(), curve.LastParameter(), i, 100);
        tally.deviation = std::max(tally.deviation, curve.Value(u).Distance(ours->Value(u)) / size);
    }
    ++tally.count;
    if (ours->IsPeriodic()) ++tally.periodic;
}

// The same for a surface.
void refine(const Geom_BSplineSurface &surface, Tally &tally) {
    const Halves u(surface.UKnots(), surface.FirstUKnotIndex(), surface.LastUKnotIndex());
    const Halves v(surface.VKnots(), surface.FirstVKnotIndex(), surface.LastVKnotIndex());
    const auto ours = timed(tally.our_seconds, [&] {
        return bsrefine::occt::elevate_refine(surface, {1, u.knots}, {1, v.knots});
    });
    timed(tally.their_seconds, [&] {
        const auto copy = Handle(Geom_BSplineSurface)::DownCast(surface.Copy());
        copy->IncreaseDegree(surface.UDegree() + 1, surface.VDegree() + 1);
        copy->InsertUKnots(u.reals(), u.times());
        copy->InsertVKnots(v.reals(), v.times());
        return copy;
    });
    double size = 0;
    for (int i = 1; i <= surface.NbUPoles(); ++i)
        for (int j = 1; j <= surface.NbVPoles(); ++j)
            size = std::max(size, surface.Pole(i, j).Coord().Modulus());
    double u_low, u_high, v_low, v_high;
    surface.Bounds(u_low, u_high, v_low, v_high);
    for (int j = 0; j <= 20; ++j) {
        for (int i = 0; i <= 20; ++i) {
            const double s = between(u_low, u_high, i, 20);
            const double t = between(v_low, v_high, j, 20);
            const double distance = surface.Value(s, t).Distance(ours->Value(s, t));
            tally.deviation = std::max(tally.deviation, distance / size);
        }
    }
    ++tally.count;
    if (ours->IsUPeriodic() || ours->IsVPeriodic()) ++tally.periodic;
}

// Walks a shape, and refines each B-spline in it once.
struct Model {
    Tally curves, plane_curves, surfaces;
    std::set<Handle(Standard_Transient)> seen;

    // Refines `geometry` if it is a B-spline, or the B-spline that it trims.
    void visit(const Handle(Standard_Transient) & geometry) {
        if (geometry.IsNull() || !seen.insert(geometry).second) return;
        if (auto *own = dynamic_cast<Geom_BSplineCurve *>(geometry.get())) refine(*own, curves);
        if (auto *own = dynamic_cast<Geom2d_BSplineCurve *>(geometry.get()))
            refine(*own, plane_curves);
        if (auto *own = dynamic_cast<Geom_BSplineSurface *>(geometry.get())) refine(*own, surfaces);
        if (auto *own = dynamic_cast<Geom_TrimmedCurve *>(geometry.get())) visit(own->BasisCurve());
        if (auto *own = dynamic_cast<Geom2d_TrimmedCurve *>(geometry.get()))
            visit(own->BasisCurve());
        if (auto *own = dynamic_cast<Geom_RectangularTrimmedSurface *>(geometry.get()))
            visit(own->BasisSurface());
    }

    // Visits the surface of each face, the plane curves of its edges, and each edge's space curve.
    void visit(const TopoDS_Shape &shape) {
        TopLoc_Location place;
        double first, last;
        for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
            const TopoDS_Face &face = TopoDS::Face(faces.Current());
            visit(BRep_Tool::Surface(face, place));
            for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next())
                visit(BRep_Tool::CurveOnSurface(TopoDS::Edge(edges.Current()), face, first, last));
        }
        for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next())
            visit(BRep_Tool::Curve(TopoDS::Edge(edges.Current()), place, first, last));
    }
};

// Prints `tally`, and says whether the shapes were kept to rounding.
bool report(const char *kind, const Tally &tally) {
    std::printf(
        "  %4d %-12s (%d periodic)  deviation %.1e of the size  bsrefine %7.0f us  OCCT %7.0f us\n",
        tally.count, kind, tally.periodic, tally.deviation, tally.our_seconds * 1e6,
        tally.their_seconds * 1e6);
    // The deviation includes the rounding of OpenCASCADE's two evaluations.
    return tally.deviation <= 1e-12;
}

} // namespace

int main(int argc, char **argv) try {
    if (argc < 2) throw std::runtime_error("give one or more STEP files");
    bool good = true;
    for (int i = 1; i < argc; ++i) {
        STEPControl_Reader reader;
        if (reader.ReadFile(argv[i]) != IFSelect_RetDone)
            throw std::runtime_error(std::string("cannot read ") + argv[i]);
        reader.TransferRoots();
        Model model;
        model.visit(reader.OneShape());
        std::printf("%s\n", argv[i]);
        good &= report("curves", model.curves);
        good &= report("plane curves", model.plane_curves);
        good &= report("surfaces", model.surfaces);
        good &= model.curves.count + model.plane_curves.count + model.surfaces.count > 0;
    }
    return good ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
