// Part of bsrefine.hpp: settings.
#ifndef BSREFINE_OPTIONS_HPP
#define BSREFINE_OPTIONS_HPP

#include "detail.hpp"

#include <atomic>

namespace bsrefine {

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
    Options &set_keep_tangents(bool keep) {
        return set(bs_options_set_keep_tangents, keep ? 1u : 0u);
    }
    Options &set_compatible_tolerance(double tolerance) {
        return set(bs_options_set_compatible_tolerance, tolerance);
    }
    // Sets a function that can stop a long call, or removes it if `cancel` is empty. Since 1.2.
    //
    // If it returns true or throws, the call throws an Error with BS_ERR_CANCELLED. With more than
    // one thread, several may ask it at once.
    Options &set_cancel(Cancel cancel) {
        std::unique_ptr<Canceller> canceller;
        if (cancel) canceller = std::make_unique<Canceller>(std::move(cancel));
        set(bs_options_set_cancel, canceller ? &Canceller::ask : nullptr, canceller.get());
        canceller_ = std::move(canceller);
        return *this;
    }
    // The first exception that the function of set_cancel has thrown, or null. Since 1.2.
    std::exception_ptr cancel_exception() const noexcept {
        return canceller_ && canceller_->is_kept ? canceller_->exception : nullptr;
    }
    const bs_options *handle() const noexcept { return handle_.get(); }

private:
    // The context of the C callback. It is on the heap, so that it stays put when the options move.
    struct Canceller {
        explicit Canceller(Cancel function) : cancel(std::move(function)) {}

        // The C callback. No exception may leave it, since the library's frames cannot be unwound.
        static int ask(void *context) noexcept {
            Canceller &self = *static_cast<Canceller *>(context);
            try {
                return self.cancel();
            } catch (...) {
                if (!self.has_thrown.exchange(true)) {
                    self.exception = std::current_exception();
                    self.is_kept = true;
                }
                return 1;
            }
        }

        Cancel cancel;
        // Only the thread that sets `has_thrown` writes `exception`, and then it sets `is_kept`.
        std::atomic<bool> has_thrown{false};
        std::atomic<bool> is_kept{false};
        std::exception_ptr exception;
    };

    // Calls a bs_options_set_ function, on a handle that is made when it is first needed.
    template <class Function, class... Arguments>
    Options &set(Function function, Arguments... arguments) {
        if (!handle_) {
            bs_options *made = nullptr;
            detail::throw_if_failed(bs_options_new(&made));
            handle_.reset(made);
        }
        detail::throw_if_failed(function(handle_.get(), arguments...));
        return *this;
    }
    detail::Owner<bs_options> handle_;
    std::unique_ptr<Canceller> canceller_;
};

} // namespace bsrefine

#endif
