// Every part of the C++ wrapper.
#include "../c/expect.h"

// The header must suit a host that refuses shadowed names, and that has Unreal's macros.
#define check(condition) static_assert(condition, "the host's macro")
#define verify(condition) check(condition)
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wshadow"
#include <bsrefine.hpp>
#pragma GCC diagnostic pop

#include <array>

using namespace bsrefine;

static bool same(Values found, Values expected, double tolerance = 1e-12) {
    return found.size() == expected.size() &&
           close_to(found.data(), expected.data(), found.size(), tolerance);
}

template <class Call> static bool throws(bs_status status, const char *words, Call call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status() == status && strstr(error.what(), words);
    }
    return false;
}

static const std::array<double, 4> LINE{0, 0, 1, 1};

static void curves() {
    const Curve line(Basis(1, LINE), Net(1, {0, 8}));
    Curve fine = line.elevate_refine(
        1, {0.5},
        Options().set_method(Method::Derivative).set_instruction_set(InstructionSet::Portable));
    EXPECT(same(fine.basis().knots, {0, 0, 0, 0.5, 1, 1, 1}) &&
           same(fine.net().points, {0, 2, 6, 8}) && fine.net().weights.empty());
    EXPECT(same(fine.evaluate({0.25}, 1), {2, 8}) && same(line.derivative().net().points, {8}));
    EXPECT(same(fine.simplify(1e-9).result.reduce_degree(1, 1e-9).result.net().points, {0, 8}));
    EXPECT(line.insert_knot(0.25, 2).remove_knot(0.25, 5, 1e-9).removed == 2);
    EXPECT(same(fine.bezier_pieces().points, {0, 2, 4, 4, 6, 8}) &&
           same(fine.bezier_pieces().breaks, {0, 0.5, 1}));
    EXPECT(fine.basis().bezier_operators().first == (std::vector<size_t>{0, 1}) &&
           same(fine.basis().uniform_knots(2), {0.25, 0.75}));
    EXPECT(line.split({0.5, 1, 0.25}).size() == 3 &&
           same(line.trim(0.25, 0.5).net().points, {2, 4}));
    EXPECT(same(Curve::make_compatible({line, fine}, Domain{0, 2}).result[0].basis().knots,
                {0, 0, 0, 1, 2, 2, 2}));
    Options options;
    options.set_knot_mode(KnotMode::AtLeast)
        .set_knot_tolerance(0.1)
        .set_ends(Ends::Clamped)
        .set_outer_knots({-1}, {});
    EXPECT(same(line.elevate_refine(0, {0.95}, options).basis().knots, {-1, 0, 1, 1}));
    EXPECT(fine.basis().domain() == Domain(0, 1) &&
           throws(BS_ERR_COUNT, "degree", [] { Basis(4, LINE).domain(); }));
    fine = line;
    EXPECT(fine.handle() != line.handle() && same(fine.net().points, {0, 8}));

    EXPECT(throws(BS_ERR_DOMAIN, "7.0", [&] { line.insert_knot(7); }));
    EXPECT(throws(BS_ERR_LIMIT, "limit of 3",
                  [&] { line.elevate_refine(1, {}, Options().set_max_values(3)); }));
    EXPECT(throws(BS_ERR_ARGUMENT, "parts", [&] { line.basis().uniform_knots(0); }));
    EXPECT(throws(BS_ERR_ARGUMENT, "derivatives", [&] { line.evaluate({0}, size_t{1} << 40); }));
    EXPECT(throws(BS_ERR_COUNT, "weight", [] { Curve(Basis(1, LINE), Net(1, {0, 8}, {1})); }));
    EXPECT(
        throws(BS_ERR_COUNT, "multiple", [] { Curve(Basis(1, LINE), Net(2, {0, 1, 2, 3, 4})); }));
    EXPECT(!strcmp(status_name(BS_OK), "BS_OK") && !strcmp(version(), bs_version()));
}

static void patches() {
    const Basis line(1, LINE);
    const Patch patch({line, line}, Net(1, {0, 1, 2, 3}, {1, 1, 2, 2}));
    const Patch fine = patch.elevate_refine({Refinement(1), Refinement(0, {0.5})});
    EXPECT(fine.net().point_count() == 9 &&
           same(fine.evaluate({0.3, 0.6}, 1), patch.evaluate({0.3, 0.6}, 1)));
    EXPECT(same(fine.simplify(1, 1e-9).result.reduce_degree(0, 1, 1e-9).result.net().weights,
                {1, 1, 2, 2}));
    EXPECT(Patch(patch).insert_knot(0, 0.5).remove_knot(0, 0.5, 1, 1e-9).removed == 1);
    EXPECT(fine.bezier_pieces(1).weights.size() == 12 && fine.split(0, {0.5}).size() == 2);
    EXPECT(same(patch.trim(0, 0, 0.5).net().points, {0, 0.5, 2, 2.5}));
    EXPECT(same(Patch::make_compatible({patch, fine}, 1).result[0].basis(1).knots,
                fine.basis(1).knots));
    EXPECT(throws(BS_ERR_ARGUMENT, "direction 2", [&] { patch.basis(2); }));

    const std::vector<Plan> plans{Plan(line, Refinement(1)), Plan::between(line, fine.basis(1))};
    std::vector<double> workspace(Plan::tensor_workspace(plans, 1)), points(9), weights(9),
        coarse(2);
    Plan::apply_tensor(plans, patch.net(), workspace, points, weights);
    EXPECT(same(points, fine.net().points, 0) && plans[0].source().degree == 1 &&
           plans[0].target().degree == 2);
    EXPECT(same(plans[0].apply(Net(1, {0, 8})).points, {0, 4, 8}) &&
           same(plans[0].to_csr().values, {1, 0.5, 0.5, 1}));
    plans[0].apply_transpose(1, {1, 2, 3}, coarse);
    EXPECT(same(coarse, {2, 4}));

    const auto items =
        Patch::elevate_refine_batch({patch, patch}, {1, 1, 0, 70}, Options().set_threads(2));
    EXPECT(items[0].result->net().point_count() == 9 && items[1].status == BS_ERR_DEGREE &&
           !items[1].result);
}

static void batches() {
    const std::vector<Curve> lines(3, Curve(Basis(1, LINE), Net(1, {0, 8})));
    const std::vector<Refinement> wanted(3, Refinement(1));
    const auto items = Curve::elevate_refine_batch(lines, wanted, {},
                                                   [](size_t done, size_t) { return done < 2; });
    EXPECT(items[1].status == BS_OK && items[2].status == BS_ERR_CANCELLED);
    EXPECT(throws(99, "mine", [&] {
        Curve::elevate_refine_batch(lines, wanted, {},
                                    [](size_t, size_t) -> bool { throw Error(99, "mine"); });
    }));
}

static void arrays_and_forms() {
    const Basis line(1, LINE);
    const Sizes sizes = elevate_refine_sizes(line, 1, Refinement(1));
    std::vector<double> workspace(sizes.workspace), knots(sizes.knot_count),
        points(sizes.point_count);
    EXPECT(elevate_refine_into(line, Net(1, {0, 8}), Refinement(1), {}, workspace, knots, points)
                   .degree == 2 &&
           same(points, {0, 4, 8}));

    insert_knot_into(line, Net(1, {0, 8}), 0.25, knots, points);
    EXPECT(same(points, {0, 2, 8}));

    const Multiplicities runs = knots_to_multiplicities(LINE);
    EXPECT(same(knots_from_multiplicities(runs.values, runs.multiplicities), LINE));
    EXPECT(same(knots_from_short(Basis(1, knots_to_short(line))), LINE));
    double homogeneous[5] = {};
    points_to_homogeneous(Net(1, {3, 4}, {2, 5}), 3, homogeneous);
    EXPECT(same(homogeneous, {6, 2, 0, 20, 5}) &&
           same(points_from_homogeneous(homogeneous, 1, 3).points, {3, 4}));

    const double period[] = {0, 1, 2};
    const Curve ring = Curve::from_one_period(Basis(2, period, true), Net(1, {5, 6}));
    EXPECT(same(ring.net().points, {5, 6, 5, 6}) && same(ring.to_one_period().knots[0], period));
    const OnePeriod form =
        Patch::from_one_period({line, Basis(2, period, true)}, Net(1, {1, 2, 3, 4}))
            .to_one_period();
    EXPECT(same(form.points, {1, 2, 3, 4}) && same(form.knots[0], LINE) &&
           same(form.knots[1], period));
}

static void stored_and_reshaped() {
    const auto read = Curve::from_stored(Basis(1, {0, 1}), Net(1, {0, 8}, {-1, -1}), 0);
    EXPECT(read.repairs == (BS_REPAIR_KNOTS_COMPLETED | BS_REPAIR_WEIGHTS_NEGATED));
    const Curve line =
        read.result.to_polynomial(1, 1e-9, Options().set_keep_tangents(false)).result;
    EXPECT(line.net().weights.empty() && same(line.reverse().net().points, {8, 0}));
    EXPECT(same(line.with_domain(2, 4).basis().greville(), {2, 4}) &&
           same(line.extend(-1, 1).net().points, {-8, 8}));
    EXPECT(same(Curve::join(line.split({0.5}), 1e-9).result.net().points, {0, 8}));
    const Curve loop = Curve::join({line, line.reverse()}, 1e-9).result.make_periodic(1e-9).result;
    EXPECT(loop.basis().periodic && same(loop.move_seam(1).net().points, {8, 0, 8}));
    const auto common = Curve::make_compatible({line, line.insert_knot(0.3)}, {},
                                               Options().set_compatible_tolerance(1e-6));
    EXPECT(same(common.result[1].basis().knots, LINE));

    const Basis basis(1, LINE);
    const Patch patch =
        Patch::from_stored({basis, Basis(1, {0, 1})}, {2, 2}, Net(1, {0, 1, 2, 7}), 0).result;
    EXPECT(same(patch.evaluate({0, 0}, 2), {0, 1, 2, 0, 4, 0}) &&
           same(patch.derivative(0).net().points, {1, 5}));
    EXPECT(same(patch.permute({1, 0}).reverse(1).net().points, {1, 7, 0, 2}));
    EXPECT(
        same(std::get<Curve>(patch.with_domain(0, 0, 2).extend(0, 0, 4).slice(0, 4)).net().points,
             {2, 12}));
    const Patch tube =
        Patch::join({patch, patch.reverse(0)}, 0, 1e-9).result.make_periodic(0, 1e-9).result;
    EXPECT(same(tube.move_seam(0, 1).to_polynomial(1, 1, 1e-9).result.net().points,
                {1, 0, 1, 7, 2, 7}));

    const std::vector<Plan> plans{Plan(basis, Refinement(1)), Plan(basis, Refinement())};
    std::vector<double> workspace(Plan::tensor_workspace(plans, 1)), coarse(4);
    Plan::apply_transpose_tensor(plans, 1, {1, 2, 3, 0, 2, 0}, workspace, coarse);
    EXPECT(same(coarse, {2, 4, 1, 1}) &&
           same(Plan::to_csr_tensor(plans).values, {1, 0.5, 0.5, 1, 1, 0.5, 0.5, 1}));
}

static void models() {
    const Basis line(1, LINE);
    const Patch left({line, line}, Net(2, {0, 0, 1, 0, 0, 1, 1, 1})),
        right({line, line}, Net(2, {1, 1, 2, 1, 1, 0, 2, 0}));
    const Multipatch model({left, right}, 1e-9),
        fine = model.elevate_refine({{0, 1, Refinement(0, {0.25})}});
    EXPECT(model.point_count() == 6 && model.boundary().size() == 6 && model.error_bound() < 1e-9);
    EXPECT(model.interfaces().size() == 1 && model.interfaces()[0].reversed == 1);
    EXPECT(same(fine.patches()[1].basis(1).knots, {0, 0, 0.75, 1, 1}) &&
           fine.numbering()[0][3] == fine.numbering()[1][2]);
    EXPECT(model.prolongation(model.refine_uniformly(0, 2)).row_starts.size() == 15 + 1);
    EXPECT(model.rational_prolongation(model.refine_uniformly(0, 2)).row_starts.size() == 15 + 1);
    EXPECT(
        throws(BS_ERR_ARGUMENT, "patch", [&] { model.elevate_refine({{2, 0, Refinement(1)}}); }));

    const Patch half = right.trim(1, 0, 0.5);
    const std::vector<Contact> contacts = Multipatch({left, half}, 1e-9).contacts();
    EXPECT(contacts.size() == 1 && contacts[0].first.patch == 0 && contacts[0].second.patch == 1);
    const Multipatch sewn = Multipatch::sew({left, half}, 1e-9);
    EXPECT(sewn.origins() == std::vector<std::size_t>({0, 0, 1}) && sewn.contacts().empty());
}

static void hierarchies() {
    const Hierarchy coarse({Basis(1, {0, 0, 1, 2, 2})}), fine = coarse.refine({0}, 2);
    EXPECT(fine.level_count() == 2 && fine.cells() == (std::vector<uint64_t>{0, 1, 1, 0, 1, 1}));
    EXPECT(Hierarchy::from_cells(fine.bases(), fine.cells()).functions() == fine.functions());
    EXPECT(same(fine.cell_box(fine.cell_at({0.7})), {0.5, 1}) &&
           same(fine.extraction(0).matrix, {1, 0, 0, 1}));
    const Points net = coarse.prolong(fine, Net(1, {2, 4, 9}));
    EXPECT(same(net.points, {4, 9, 2, 3}) && fine.side_functions(0, 0) == std::vector<size_t>{2});
    EXPECT(same(fine.evaluate(Net(1, net.points), {0.25}, 1), {2.5, 2}) &&
           coarse.prolongation(fine).values.size() == 5);
    EXPECT(fine.to_patches(Net(1, net.points)).size() == 2);
    EXPECT(throws(BS_ERR_NOT_NESTED, "", [&] { fine.prolongation(coarse); }));
    EXPECT(fine.coarsen({1, 2}, 2).cell_count() == 2 && coarse.union_with(fine).cell_count() == 3);
    EXPECT(same(fine.project(coarse, Net(1, net.points)).points, {2, 4, 9}));
    EXPECT(same(fine.cell_boxes(), {1, 2, 0, 0.5, 0.5, 1}) && fine.patch_count() == 0);
}

static void hierarchies_on_models() {
    const Basis line(1, LINE);
    const std::vector<Patch> squares{Patch({line, line}, Net(2, {0, 0, 1, 0, 0, 1, 1, 1})),
                                     Patch({line, line}, Net(2, {1, 0, 2, 0, 1, 1, 2, 1}))};
    const Multipatch model(squares, 0);
    const Hierarchy fine = Hierarchy::from_model(model).refine({1});
    EXPECT(fine.patch_count() == 2 && fine.cells().size() == 20 && fine.function_count() == 10);
    EXPECT(Hierarchy::from_model(model, fine.cells()).functions() == fine.functions());
    EXPECT(fine.cell_at_in(1, {0.7, 0.2}) == 2 && fine.bases_in(1).size() == 2);
    EXPECT(fine.cells_at(1, {0.7, 0.2, 0, 1}) == (std::vector<size_t>{2, 3}));
    EXPECT(fine.side_functions_in(0, 0, 1) == fine.side_functions_in(1, 0, 0));
    const Points net = fine.model_net(model);
    EXPECT(same(fine.evaluate_in(1, Net(2, net.points), {0.25, 0.5}), {1.25, 0.5}));
    EXPECT(fine.to_patches_in(1, Net(2, net.points)).size() == 1);
    EXPECT(same(fine.collocation(0, {0.5, 0.5}).values, {0.25, 0.25, 0.25, 0.25}));
    const Extractions all = fine.extractions();
    EXPECT(all.starts.size() == 6 && all.rows.size() == all.starts[5] && all.functions[3] == 3);
    EXPECT(all.table[all.rows[1] * fine.bernstein_count() + 1] == 1);
    EXPECT(throws(BS_ERR_ARGUMENT, "", [&] { fine.cell_at({0.5, 0.5}); }));
}

static void cancelling() {
    const std::vector<Curve> lines(9, Curve(Basis(1, LINE), Net(1, {0, 8})));
    const std::vector<Refinement> wanted(9, Refinement(1));
    Options first;
    first.set_threads(2).set_cancel([] { return true; });
    Options options = std::move(first);
    const auto refine = [&] { return Curve::elevate_refine_batch(lines, wanted, options); };
    EXPECT(throws(BS_ERR_CANCELLED, "", refine) && !options.cancel_exception());

    options.set_cancel([]() -> bool { throw Error(99, "mine"); });
    EXPECT(throws(BS_ERR_CANCELLED, "", refine));
    EXPECT(options.cancel_exception() &&
           throws(99, "mine", [&] { std::rethrow_exception(options.cancel_exception()); }));

    options.set_cancel({});
    EXPECT(refine()[8].status == BS_OK && !options.cancel_exception());
}

int main() {
    cancelling();
    stored_and_reshaped();
    models();
    hierarchies();
    hierarchies_on_models();
    curves();
    patches();
    batches();
    arrays_and_forms();
    return failures;
}
