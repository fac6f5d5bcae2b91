! Fits six school subjects (Lawley and Maxwell 1971) with a real NAG Library's G03CAF and with g03's,
! and prints both sets of uniquenesses. docs/overlay.md says how to link it.
program side_by_side
    use nag_library, only: nag_wp, g03caf
    implicit none
    ! g03's routine has the arguments of NAG's, so it can borrow the interface.
    procedure(g03caf) :: g03caf_alias
    integer, parameter :: p = 6, k = 2, lwk = (5*p*p + 33*p - 4)/2
    real(nag_wp), parameter :: s(p, p) = reshape([ &
        1000,  439,  410,  288,  329,  248, &
         439, 1000,  351,  354,  320,  329, &
         410,  351, 1000,  164,  190,  181, &
         288,  354,  164, 1000,  595,  470, &
         329,  320,  190,  595, 1000,  464, &
         248,  329,  181,  470,  464, 1000], [p, p])/1000.0_nag_wp
    real(nag_wp) :: wt(1), e(p), stat(4), com(p), res(p*(p - 1)/2), fl(p, k), wk(lwk)
    real(nag_wp) :: psi_nag(p), psi_g03(p)
    integer :: isx(p) = 1, iop(5) = 0, iwk(4*p + 2), ifail, i

    ifail = 0
    call g03caf('C', 'U', 220, p, s, p, p, isx, k, wt, e, stat, com, psi_nag, res, fl, p, iop, &
                iwk, wk, lwk, ifail)
    call g03caf_alias('C', 'U', 220, p, s, p, p, isx, k, wt, e, stat, com, psi_g03, res, fl, p, &
                      iop, iwk, wk, lwk, ifail)

    print '(3a12)', 'NAG', 'g03', 'Difference'
    print '(2f12.6, es12.2)', (psi_nag(i), psi_g03(i), psi_g03(i) - psi_nag(i), i = 1, p)
end program
