// Refines the B-spline faces of a STEP file, and prints an SVG of their knot lines before and
// after.
#include <bsrefine_occt.hpp>

#include <BRep_Tool.hxx>
#include <Bnd_Box2d.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

#include <cstdio>

namespace {

// [refine]
std::vector<double> middles(const NCollection_Array1<double> &knots, int first, int last) {
    std::vector<double> added;
    for (int i = first; i < last; ++i) added.push_back((knots(i) + knots(i + 1)) / 2);
    return added;
}

Handle(Geom_BSplineSurface) refined(const Geom_BSplineSurface &face) {
    const auto u = middles(face.UKnots(), face.FirstUKnotIndex(), face.LastUKnotIndex()),
               v = middles(face.VKnots(), face.FirstVKnotIndex(), face.LastVKnotIndex());
    return bsrefine::occt::elevate_refine(face, {1, u}, {1, v});
}
// [end]

// A knot line is drawn as this many straight segments.
constexpr int segments = 40;

// Where a point appears when seen from above and to one side.
gp_Pnt2d project(const gp_Pnt &p) {
    return {0.95 * p.X() + 0.3 * p.Y(), 0.2 * p.X() - 0.6 * p.Y() - 0.77 * p.Z()};
}

// Appends the knot lines of a surface to an SVG path, and widens `box` to hold them.
void draw(const Geom_BSplineSurface &face, std::string &path, Bnd_Box2d &box) {
    const NCollection_Array1<double> knots[] = {face.UKnots(), face.VKnots()};
    // Along a knot line one direction is held at the knot, and the other runs over all its knots.
    for (int held : {0, 1}) {
        const double start = knots[1 - held].First();
        const double end = knots[1 - held].Last();
        for (double knot : knots[held]) {
            for (int i = 0; i <= segments; ++i) {
                const double running = start + (end - start) * i / segments;
                const gp_Pnt2d at =
                    project(held == 0 ? face.Value(knot, running) : face.Value(running, knot));
                path +=
                    (i == 0 ? "M" : " ") + std::to_string(at.X()) + " " + std::to_string(at.Y());
                box.Add(at);
            }
        }
    }
}

} // namespace

int main(int count, char **arguments) {
    STEPControl_Reader reader;
    if (count != 2 || reader.ReadFile(arguments[1]) != IFSelect_RetDone ||
        !reader.TransferRoots()) {
        std::fprintf(stderr, "name a STEP file that can be read\n");
        return 1;
    }
    std::string before, after;
    Bnd_Box2d box;
    for (TopExp_Explorer faces(reader.OneShape(), TopAbs_FACE); faces.More(); faces.Next()) {
        const auto face = Handle(Geom_BSplineSurface)::DownCast(
            BRep_Tool::Surface(TopoDS::Face(faces.Current())));
        if (!face) continue;
        draw(*face, before, box);
        draw(*refined(*face), after, box);
    }
    if (box.IsVoid()) {
        std::fprintf(stderr, "the file has no B-spline faces\n");
        return 1;
    }
    double left, top, right, bottom;
    box.Get(left, top, right, bottom);
    const double width = right - left;
    std::printf("<svg xmlns='http://www.w3.org/2000/svg' viewBox='%g %g %g %g' fill='none' "
                "stroke-width='%g'>"
                "<path stroke='#d9730d' d='%s'/><path stroke='#1f5fbf' transform='translate(%g)' "
                "d='%s'/></svg>\n",
                left, top, 2.05 * width, bottom - top, width / 1500, before.c_str(), 1.05 * width,
                after.c_str());
}
