! An ordinary FITPACK program. For each spline on standard input it inserts one knot, once into other
! arrays and once in place, and prints the status, the knot count, the knots and the coefficients.
program fitpack_program
  implicit none
  external :: insert
  integer :: iopt, n, k, nn, nest, ier, status
  real :: x
  real, allocatable :: t(:), c(:), tt(:), cc(:)

  do
    read (*, *, iostat=status) iopt, n, k, nest, x
    if (status /= 0) exit
    allocate (t(n + 1), c(n - k), tt(n + 1), cc(n - k), source=-7.0)
    read (*, *) t(1:n), c(1:n - k - 1)
    nn = -7
    call insert(iopt, t, n, c, k, x, tt, nn, cc, nest, ier)
    print '(2i6, *(es26.17e3))', ier, nn, tt, cc
    call insert(iopt, t, n, c, k, x, t, n, c, nest, ier)
    print '(2i6, *(es26.17e3))', ier, n, t, c
    deallocate (t, c, tt, cc)
  end do
end program
