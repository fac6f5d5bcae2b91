! Fits the problem on standard input, and prints what `g03 run g03caf` does. Try g03cafe.d.
program fit_factors
    use nag_library, only: nag_wp, g03caf
    implicit none
    character(*), parameter :: title = '(/, 2x, a, /)', numbers = '(2x, 9f8.3)'
    real(nag_wp), allocatable :: table(:, :), e(:), com(:), psi(:), res(:), fl(:, :), wk(:)
    real(nag_wp) :: stat(4)
    integer, allocatable :: isx(:), iwk(:)
    integer :: n, m, p, k, rows, width, iop(5), i, ifail
    character :: matrix, weight

    read *
    read *, matrix, weight, n, m, p, k
    rows = merge(m, n, scan(matrix, 'Cc') > 0)
    width = merge(m + 1, m, scan(matrix, 'Cc') == 0 .and. scan(weight, 'Ww') > 0)
    allocate (table(rows, width), isx(m), e(p), com(p), psi(p), res(p*(p - 1)/2), fl(p, k))
    allocate (iwk(4*p + 2), wk((5*p*p + 33*p - 4)/2 + rows*p + 7*p + p*(p - 1)/2))
    read *, (table(i, :), i = 1, rows)
    read *, isx
    read *, iop

    print '(a)', ' G03CAF Example Program Results'
    ifail = -1
    ! The weights, if there are any, are the table's last column.
    call g03caf(matrix, weight, n, m, table, rows, p, isx, k, table(:, width), e, stat, com, psi, &
                res, fl, p, iop, iwk, wk, size(wk), ifail)
    if (all(ifail /= [0, 6, 7])) stop 1

    print title, 'Eigenvalues'
    print '(2x, 6e12.4)', e
    print '(3(/, a19, " = ", f6.3))', 'Test Statistic', stat(2), 'df', stat(3), &
        'Significance level', stat(4)
    print title, 'Residuals'
    do i = 1, p - 1
        print numbers, res(i*(i - 1)/2 + 1:i*(i + 1)/2)
    end do
    print title, 'Loadings, Communalities and PSI'
    do i = 1, p
        print numbers, fl(i, :), com(i), psi(i)
    end do
end program
