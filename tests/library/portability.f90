! What differs between platforms, beyond the published examples. It stops with an error, or prints
! portability.r.
program portability
    use nag_library
    implicit none
    ! Large enough for the vector kernels and for LAPACK's blocked algorithms.
    integer, parameter :: p = 140, k = 2, lwk = 100000
    real(nag_wp) :: s(p, p), loadings(p, k), unique(p), wt(1), e(p), stat(4), com(p), psi(p)
    real(nag_wp) :: res(p*(p - 1)/2), fl(p, k), wide(1, 2)
    real(nag_wp), allocatable :: wk(:)
    integer :: isx(p), iop(5), iwk(4*p + 2), ifail, i
    character(80) :: line

    allocate (wk(lwk))
    isx = 1
    iop = [1, 0, 5000, 7, 5]
    do i = 1, p
        loadings(i, :) = [0.5d0 + 0.2d0*sin(1d0*i), 0.5d0*cos(3d0*i)]
    end do
    unique = 1 - sum(loadings**2, 2)
    s = matmul(loadings, transpose(loadings))
    do i = 1, p
        s(i, i) = 1
    end do

    ifail = 0
    call recover(g03caf)
    call recover(g03caf_gls)
    call recover(g03caf_minres)
    call recover(g03caf_rao)

    ! The library's lines take their place among the program's: on standard output, then in a file.
    wide(1, :) = [1.5d-7, -2.5d100]
    print '(a)', 'before'
    call x04caf('G', ' ', 1, 2, wide, 1, 'Exponents', ifail)
    print '(a)', 'after'

    open (20, status='scratch')
    call x04aaf(1, 20)
    write (20, '(a)') 'first'
    ifail = -1
    call g03caf('C', 'U', 1000, p, s, p, p, isx, p + 1, wt, e, stat, com, psi, res, fl, p, iop, &
                iwk, wk, lwk, ifail)
    write (20, '(a, i0)') 'IFAIL ', ifail
    rewind (20)
    do
        read (20, '(a)', iostat=i) line
        if (i /= 0) exit
        print '(a)', trim(line)
    end do

contains

    ! The model fits exactly, so every estimator must find its uniquenesses.
    subroutine recover(estimator)
        procedure(g03caf) :: estimator
        psi = 0
        call estimator('C', 'U', 1000, p, s, p, p, isx, k, wt, e, stat, com, psi, res, fl, p, iop, &
                       iwk, wk, lwk, ifail)
        if (.not. all(abs(psi - unique) < 1d-5)) error stop 'wrong uniquenesses'
    end subroutine
end program
