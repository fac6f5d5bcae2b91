! Six school subjects (Lawley and Maxwell 1971): two factors, a varimax rotation and regression
! scores. The module checks each call, and has NAG's long names as well as the short ones.
program school
    use nag_library, only: nag_wp, nagf_mv_factor, nagf_mv_rot_orthomax, nagf_mv_factor_score, x04caf
    implicit none
    integer, parameter :: p = 6, k = 2, lwk = (5*p*p + 33*p - 4)/2
    real(nag_wp), parameter :: s(p, p) = reshape([ &
        1000,  439,  410,  288,  329,  248, &
         439, 1000,  351,  354,  320,  329, &
         410,  351, 1000,  164,  190,  181, &
         288,  354,  164, 1000,  595,  470, &
         329,  320,  190,  595, 1000,  464, &
         248,  329,  181,  470,  464, 1000], [p, p])/1000.0_nag_wp
    real(nag_wp) :: wt(0), e(p), stat(4), com(p), psi(p), res(p*(p - 1)/2), wk(lwk)
    real(nag_wp) :: fl(p, k), flr(p, k), r(k, k), fs(p, k)
    integer :: isx(p) = 1, iop(5) = 0, iwk(4*p + 2), iter, ifail

    ifail = 0
    call nagf_mv_factor('Correlation', 'Unweighted', 220, p, s, p, p, isx, k, wt, e, stat, com, &
                        psi, res, fl, p, iop, iwk, wk, lwk, ifail)
    print '(a, f7.3, a, f6.3, /)', ' Chi-square =', stat(2), ', significance =', stat(4)
    call x04caf('General', ' ', p, k, fl, p, 'Loadings', ifail)

    call nagf_mv_rot_orthomax('S', 1.0_nag_wp, p, k, fl, p, flr, r, k, 1e-5_nag_wp, 30, iter, wk, ifail)
    print *
    call x04caf('General', ' ', p, k, flr, p, 'Varimax loadings', ifail)

    call nagf_mv_factor_score('Regression', 'Rotated', p, k, fl, p, psi, e, r, k, fs, p, wk, ifail)
    print *
    call x04caf('General', ' ', p, k, fs, p, 'Score coefficients', ifail)
end program
