! Raises a curve and inserts a knot from Fortran, through iso_c_binding.
module bsrefine
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: bs_basis
    integer(c_size_t) :: degree
    type(c_ptr) :: knots
    integer(c_size_t) :: knot_count
    integer(c_int32_t) :: flags
  end type

  type, bind(c) :: bs_net
    integer(c_size_t) :: dim, point_count
    type(c_ptr) :: points, weights
  end type

  interface
    integer(c_int32_t) function bs_curve_new(basis, net, out) bind(c)
      import
      type(bs_basis), intent(in) :: basis
      type(bs_net), intent(in) :: net
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int32_t) function bs_curve_get(curve, basis, net) bind(c)
      import
      type(c_ptr), value :: curve
      type(bs_basis), intent(out) :: basis
      type(bs_net), intent(out) :: net
    end function

    integer(c_int32_t) function bs_elevate_refine(curve, raise_by, knots, knot_count, options, out) bind(c)
      import
      type(c_ptr), value :: curve, options
      integer(c_size_t), value :: raise_by, knot_count
      real(c_double), intent(in) :: knots(*)
      type(c_ptr), intent(out) :: out
    end function

    subroutine bs_curve_free(curve) bind(c)
      import
      type(c_ptr), value :: curve
    end subroutine

    type(c_ptr) function bs_last_error() bind(c)
      import
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    character(kind=c_char), pointer :: text(:)
    if (status == 0) return
    call c_f_pointer(bs_last_error(), text, [strlen(bs_last_error())])
    print *, text
    error stop
  end subroutine
end module

program refine_curve
  use bsrefine
  implicit none
  real(c_double), target :: knots(6) = [0, 0, 0, 1, 1, 1]
  real(c_double), target :: points(2, 3) = reshape([0, 0, 6, 12, 12, 0], [2, 3])
  real(c_double), parameter :: expected(2, 5) = reshape([0, 0, 2, 4, 6, 8, 10, 4, 12, 0], [2, 5])
  real(c_double), pointer :: refined_points(:, :)
  type(c_ptr) :: curve, refined
  type(bs_basis) :: basis
  type(bs_net) :: net

  call check(bs_curve_new(bs_basis(2, c_loc(knots), 6, 0), bs_net(2, 3, c_loc(points), c_null_ptr), curve))
  call check(bs_elevate_refine(curve, 1_c_size_t, [0.5_c_double], 1_c_size_t, c_null_ptr, refined))
  call check(bs_curve_get(refined, basis, net))
  call c_f_pointer(net%points, refined_points, [net%dim, net%point_count])
  print '(a, i0)', 'degree ', basis%degree
  print '(2f8.3)', refined_points
  if (maxval(abs(refined_points - expected)) > 12d-14) error stop 'wrong points'
  call bs_curve_free(curve)
  call bs_curve_free(refined)
end program
