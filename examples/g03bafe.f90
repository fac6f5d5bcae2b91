! Rotates the loadings on standard input, and prints what `g03 run g03baf` does. Try g03bafe.d.
program rotate_loadings
    use nag_library, only: nag_wp, g03baf, x04caf
    implicit none
    real(nag_wp), allocatable :: loadings(:, :), rotated(:, :), rotation(:, :), wk(:)
    real(nag_wp) :: gamma, acc
    integer :: p, k, maxit, sweeps, i, ifail
    character :: stand

    read *
    read *, p, k, gamma, stand, acc, maxit
    allocate (loadings(p, k), rotated(p, k), rotation(k, k), wk(2*p + k*k + 5*(k - 1)))
    read *, (loadings(i, :), i = 1, p)

    print '(a, /)', ' G03BAF Example Program Results'
    ifail = 0
    call g03baf(stand, gamma, p, k, loadings, p, rotated, rotation, k, acc, maxit, sweeps, wk, ifail)
    call x04caf('G', ' ', p, k, rotated, p, 'Rotated factor loadings', ifail)
    print '(a)', ''
    call x04caf('G', ' ', k, k, rotation, k, 'Rotated matrix', ifail)
end program
