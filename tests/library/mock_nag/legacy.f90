! A program for the mock NAG Library. With g03's G03CAF in place of the mock's, it prints legacy.r.
program legacy
    use nag_library, only: nag_wp, g02bxf, g03caf, g03eaf, x02ajf, x04aaf, x04abf, x04caf
    implicit none
    ! Large enough that g03 calls LAPACK.
    integer, parameter :: p = 210, lwk = 200000
    real(nag_wp), save :: s(p, p), wt(1), e(p), stat(4), com(p), psi(p), res(p*p), fl(p), wk(lwk)
    integer :: isx(p) = 1, iop(5) = [1, 0, 500, 6, 5], iwk(4*p + 2), ifail, i
    character(80) :: line

    ! One factor with loadings of 0.6 fits exactly.
    s = 0.36d0
    do i = 1, p
        s(i, i) = 1
    end do
    call fit(p, 1)
    print '(a, 2f7.3)', 'PSI from and to', minval(psi), maxval(psi)

    call g03eaf()
    call g02bxf()
    call x04caf()
    print '(a, f6.2)', 'X02AJF:', x02ajf()

    ! The message goes to the mock's default unit, to a file, and nowhere.
    open (20, status='scratch')
    open (21, status='scratch')
    call fit(4, 5)
    call x04aaf(1, 20)
    call fit(4, 6)
    call x04aaf(1, -1)
    call fit(4, 7)
    rewind (20)
    do
        read (20, '(a)', iostat=i) line
        if (i /= 0) exit
        print '(2a)', 'Unit 20:', trim(line)
    end do

    call x04abf(1, 21)
    iop(2) = 1
    call fit(4, 1)
    rewind (21)
    do
        read (21, '(a)', iostat=i) line
        if (i /= 0 .or. index(line, 'Criterion') > 0) exit
    end do
    print '(a, l2)', 'Unit 21 has the monitoring:', i == 0

contains

    subroutine fit(nvar, nfac)
        integer, intent(in) :: nvar, nfac
        ifail = -1
        call g03caf('C', 'U', 1000, nvar, s, p, nvar, isx, nfac, wt, e, stat, com, psi, res, fl, &
                    p, iop, iwk, wk, lwk, ifail)
    end subroutine
end program
