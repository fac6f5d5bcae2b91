! Finds factor score coefficients for the problem on standard input, and prints what
! `g03 run g03ccf` does. Try g03ccfe.d.
program score_factors
    use nag_library, only: nag_wp, g03caf, g03ccf, x04caf
    implicit none
    real(nag_wp), allocatable :: table(:, :), e(:), com(:), psi(:), res(:), fl(:, :), fs(:, :), wk(:)
    real(nag_wp) :: stat(4), no_rotation(1, 1) = 0
    integer, allocatable :: isx(:), iwk(:)
    integer :: n, m, p, k, rows, width, iop(5), i, ifail
    character :: matrix, weight, method

    read *
    read *, matrix, weight, n, m, k
    rows = merge(m, n, scan(matrix, 'Cc') > 0)
    width = merge(m + 1, m, scan(matrix, 'Cc') == 0 .and. scan(weight, 'Ww') > 0)
    allocate (table(rows, width), isx(m))
    read *, (table(i, :), i = 1, rows)
    read *, isx
    read *, iop
    read *, method
    p = count(isx > 0)
    allocate (e(p), com(p), psi(p), res(p*(p - 1)/2), fl(p, k), fs(p, k))
    allocate (iwk(4*p + 2), wk((5*p*p + 33*p - 4)/2 + rows*p + 7*p + p*(p - 1)/2))

    print '(a, /)', ' G03CCF Example Program Results'
    ifail = -1
    ! The weights, if there are any, are the table's last column.
    call g03caf(matrix, weight, n, m, table, rows, p, isx, k, table(:, width), e, stat, com, psi, &
                res, fl, p, iop, iwk, wk, size(wk), ifail)
    if (all(ifail /= [0, 6, 7])) stop 1
    print '(2x, a, /)', 'Loadings, Communalities and PSI'
    do i = 1, p
        print '(8f9.3)', fl(i, :), com(i), psi(i)
    end do

    ifail = 0
    call g03ccf(method, 'U', p, k, fl, p, psi, e, no_rotation, 1, fs, p, wk, ifail)
    print '(a)', ''
    call x04caf('G', ' ', p, k, fs, p, 'Factor score coefficients', ifail)
end program
