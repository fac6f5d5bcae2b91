! A program that calls BLAS and LAPACK as well as g03. It stops with an error if a result is wrong.
! Where LAPACK's names have a prefix, the preprocessor is given them for DGEMM and DGESV.
program calls_lapack
    use nag_library, only: nag_wp, x02ajf
    implicit none
    real(nag_wp) :: a(2, 2) = reshape([1, 3, 2, 4], [2, 2]), x(2) = [5, 6], b(2)
    integer :: pivots(2) = -1, info = -1

    call DGEMM('N', 'N', 2, 1, 2, 1d0, a, 2, x, 2, 0d0, b, 2)
    if (any(abs(b - [17, 39]) > 1000*x02ajf())) error stop 'wrong product'
    call DGESV(2, 1, a, 2, pivots, b, 2, info)
    if (info /= 0 .or. any(pivots /= 2)) error stop 'wrong integers'
    if (any(abs(b - x) > 1000*x02ajf())) error stop 'wrong solution'
end program
