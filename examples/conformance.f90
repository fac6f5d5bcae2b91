! Prints a labelled case for each point of compat_notes.md that NAG's public pages leave open.
! It calls only what NAG documents, so it builds against either library:
!
!     ./conformance_nag | tee nag.txt
!     ./conformance_g03 | tee g03.txt
!     g03 compare nag.txt g03.txt
!
! Every line begins with its case's label, and a label as the argument runs that case alone.
! The cases are in the main program, at the end of this file. Three modules come before it: one
! chooses cases and prints, one calls the library, and one holds the data.

! Chooses the cases that run, and prints their lines.
module conformance_report
    use, intrinsic :: iso_fortran_env, only: int64, output_unit
    use nag_library, only: wp => nag_wp
    implicit none
    private
    public :: wp, begin_cases, safe_case, risky_case, end_cases
    public :: say, show, show_whether, show_signs, show_zeros

    integer, parameter :: label_width = 26
    character(label_width) :: chosen, label = ''
    character(label_width), allocatable :: postponed(:)

    ! Each line has the form NAME = VALUES. `g03 compare` takes no such line for a row of a table,
    ! and so it excuses no reversed sign here.
    interface show
        module procedure show_integer, show_real, show_vector, show_matrix
    end interface

contains

    subroutine begin_cases()
        call get_command_argument(1, chosen)
        allocate (postponed(0))
    end subroutine

    ! Whether this case is to run now. If so, the lines that follow get its label.
    logical function safe_case(name)
        character(*), intent(in) :: name
        safe_case = chosen == '' .or. chosen == name
        if (safe_case) label = name
    end function

    ! The same, for a case that could stop, crash or hang a library. It runs only when it is named.
    logical function risky_case(name)
        character(*), intent(in) :: name
        risky_case = chosen == name
        if (risky_case) label = name
        if (chosen == '') postponed = [character(label_width) :: postponed, name]
    end function

    ! Runs this program again for each risky case, so that no such case can lose another.
    subroutine end_cases()
        character(4096) :: this_program
        integer :: i, status, command_status
        if (label == '') error stop 'No case has that label. They are listed in compat_notes.md.'
        call get_command_argument(0, this_program)
        do i = 1, size(postponed)
            label = postponed(i)
            status = -1
            call execute_command_line('"'//trim(this_program)//'" '//trim(label), &
                                      exitstat=status, cmdstat=command_status)
            if (status /= 0) call show('stopped with exit status', status)
        end do
    end subroutine

    subroutine say(text)
        character(*), intent(in) :: text
        write (output_unit, '(a, 1x, a)') label, trim(text)
        flush (output_unit)
    end subroutine

    subroutine show_integer(name, value)
        character(*), intent(in) :: name
        integer, intent(in) :: value
        character(20) :: digits
        write (digits, '(i0)') value
        call say(name//' = '//digits)
    end subroutine

    subroutine show_whether(name, value)
        character(*), intent(in) :: name
        logical, intent(in) :: value
        call say(name//' = '//merge('yes', 'no ', value))
    end subroutine

    subroutine show_real(name, value)
        character(*), intent(in) :: name
        real(wp), intent(in) :: value
        call show_vector(name, [value])
    end subroutine

    ! A value that rounds to zero is printed without its sign, which rounding error may decide.
    subroutine show_vector(name, values)
        character(*), intent(in) :: name
        real(wp), intent(in) :: values(:)
        character(11*size(values)) :: digits
        write (digits, '(*(f11.5))') merge(0.0_wp, values, abs(values) < 0.5e-5_wp)
        call say(name//' ='//digits)
    end subroutine

    subroutine show_matrix(name, values)
        character(*), intent(in) :: name
        real(wp), intent(in) :: values(:, :)
        character(20) :: subscripts
        integer :: j
        do j = 1, size(values, 2)
            write (subscripts, '("(:,", i0, ")")') j
            call show_vector(name//trim(subscripts), values(:, j))
        end do
    end subroutine

    subroutine show_signs(name, values)
        character(*), intent(in) :: name
        real(wp), intent(in) :: values(:)
        character(6*size(values)) :: words
        write (words, '(*(a))') merge(' minus', ' plus ', sign(1.0_wp, values) < 0)
        call say('signs of '//name//' ='//words)
    end subroutine

    ! Counts the values that are exactly +0, which has no bit set.
    subroutine show_zeros(name, values)
        character(*), intent(in) :: name
        real(wp), intent(in) :: values(:)
        call show('exact zeros in '//name, count(transfer(values, [0_int64]) == 0))
    end subroutine
end module

! A short form of each routine. It takes a description of the call, then the routine's option
! letters as one string, and then the inputs, whose shapes give the sizes. It prints the description
! with the IFAIL on exit, and leaves the outputs in a variable of this module.
module conformance_calls
    use nag_library, only: g02bxf, g03aaf, g03baf, g03bcf, g03bdf, g03caf, g03ccf, g03zaf, &
                           x04abf, x04caf
    use conformance_report
    implicit none

    ! An output holds this until the library writes to it.
    real(wp), parameter :: unwritten = 777
    integer, parameter :: silent = 1, scratch_unit = 20
    integer :: ifail = silent, usual_advisory_unit

    type factor_outputs
        real(wp) :: stat(4)
        real(wp), allocatable :: e(:), com(:), psi(:), res(:), fl(:, :), wk(:)
    end type
    type component_outputs
        real(wp), allocatable :: s(:), e(:, :), p(:, :), v(:, :)
    end type
    type orthomax_outputs
        real(wp), allocatable :: fl(:, :), flr(:, :), r(:, :)
        integer :: iter
    end type
    type procrustes_outputs
        real(wp), allocatable :: x(:, :), y(:, :), yhat(:, :), r(:, :), res(:)
        real(wp) :: alpha, rss
    end type

    type(factor_outputs) :: fit
    type(component_outputs) :: pca
    type(orthomax_outputs) :: rotation
    type(procrustes_outputs) :: match
    real(wp), allocatable :: promax_rotation(:, :), coefficients(:, :), correlations(:, :)
    character(200) :: last_line_printed

    interface blank
        module procedure blank_vector, blank_matrix
    end interface

contains

    ! G03CAF. A matrix stands for 100 observations. With no `iop`, IOP(1) is 0.
    subroutine factor(what, letters, x, nfac, iop, wt)
        character(*), intent(in) :: what, letters
        real(wp), intent(in) :: x(:, :)
        integer, intent(in) :: nfac
        integer, intent(in), optional :: iop(5)
        real(wp), intent(in), optional :: wt(:)
        integer :: n, p, lwk, options(5), iwk(4*size(x, 2) + 2)
        n = merge(100, size(x, 1), letters(1:1) == 'C')
        p = size(x, 2)
        lwk = (5*p*p + 33*p - 4)/2
        if (letters(1:1) /= 'C') lwk = max(lwk, n*p + 7*p + p*(p - 1)/2)
        options = 0
        if (present(iop)) options = iop
        fit%stat = unwritten
        fit%e = blank(p)
        fit%com = blank(p)
        fit%psi = blank(p)
        fit%res = blank(p*(p - 1)/2)
        fit%fl = blank(p, nfac)
        fit%wk = blank(lwk)
        call g03caf(letters(1:1), letters(2:2), n, p, x, size(x, 1), stated('NVAR', p, what), &
                    spread(1, 1, p), nfac, or_ones(wt, n), fit%e, fit%stat, fit%com, fit%psi, &
                    fit%res, fit%fl, p, options, iwk, fit%wk, stated('LWK', lwk, what), ifail)
        call report(what)
    end subroutine

    ! G03CAF's IOP, for an accuracy of 10**(-acc) and a lower bound of 10**(-eps).
    function iop(acc, eps, maxfun, iprint)
        integer, intent(in) :: acc, eps
        integer, intent(in), optional :: maxfun, iprint
        integer :: iop(5)
        iop = [1, -1, 500, acc, eps]
        if (present(iprint)) iop(2) = iprint
        if (present(maxfun)) iop(3) = maxfun
    end function

    ! G03AAF.
    subroutine components(what, letters, x, s, wt)
        character(*), intent(in) :: what, letters
        real(wp), intent(in) :: x(:, :)
        real(wp), intent(in), optional :: s(:), wt(:)
        real(wp) :: wk(1)
        integer :: n, p
        n = size(x, 1)
        p = size(x, 2)
        pca = component_outputs(or_ones(s, p), blank(p, 6), blank(p, p), blank(n, p))
        call g03aaf(letters(1:1), letters(2:2), letters(3:3), n, stated('M', p, what), x, &
                    stated('LDX', n, what), spread(1, 1, p), pca%s, or_ones(wt, n), &
                    stated('NVAR', p, what), pca%e, stated('LDE', p, what), pca%p, &
                    stated('LDP', p, what), pca%v, stated('LDV', n, what), wk, ifail)
        call report(what)
    end subroutine

    ! G03BAF. Unless told otherwise it is varimax, with ACC = 1e-10 and MAXIT = 100.
    subroutine orthomax(what, stand, fl, g, acc, maxit)
        character(*), intent(in) :: what, stand
        real(wp), intent(in) :: fl(:, :)
        real(wp), intent(in), optional :: g, acc
        integer, intent(in), optional :: maxit
        real(wp), allocatable :: wk(:)
        integer :: p, k, most_sweeps
        p = size(fl, 1)
        k = size(fl, 2)
        most_sweeps = 100
        if (present(maxit)) most_sweeps = maxit
        allocate (wk(2*p + k*k + 5*(k - 1)))
        rotation = orthomax_outputs(fl, blank(p, k), blank(k, k), nint(unwritten))
        call g03baf(stand, or_else(g, 1.0_wp), p, k, rotation%fl, stated('LDFL', p, what), &
                    rotation%flr, rotation%r, stated('LDR', k, what), or_else(acc, 1e-10_wp), &
                    most_sweeps, rotation%iter, wk, ifail)
        call report(what)
    end subroutine

    ! G03BCF.
    subroutine procrustes(what, letters, x, y)
        character(*), intent(in) :: what, letters
        real(wp), intent(in) :: x(:, :), y(:, :)
        real(wp) :: wk(size(x, 2)**2 + 7*size(x, 2))
        integer :: n, m
        n = size(x, 1)
        m = size(x, 2)
        match = procrustes_outputs(x, y, blank(n, m), blank(m, m), blank(n), unwritten, unwritten)
        call g03bcf(letters(1:1), letters(2:2), n, m, match%x, stated('LDX', n, what), match%y, &
                    stated('LDY', n, what), match%yhat, match%r, stated('LDR', m, what), &
                    match%alpha, match%rss, match%res, wk, ifail)
        call report(what)
    end subroutine

    ! G03BDF, with the identity for RO. Unless told otherwise, POWER is 3.
    subroutine promax(what, stand, x, power)
        character(*), intent(in) :: what, stand
        real(wp), intent(in) :: x(:, :)
        real(wp), intent(in), optional :: power
        real(wp), dimension(size(x, 1), size(x, 2)) :: fp, fs
        real(wp) :: phi(size(x, 2), size(x, 2))
        integer :: n, m
        n = size(x, 1)
        m = size(x, 2)
        promax_rotation = blank(m, m)
        call g03bdf(stand, n, m, x, stated('LDX', n, what), identity(m), stated('LDRO', m, what), &
                    or_else(power, 3.0_wp), fp, stated('LDFP', n, what), promax_rotation, &
                    stated('LDR', m, what), phi, stated('LDPHI', m, what), fs, &
                    stated('LDFS', n, what), ifail)
        call report(what)
    end subroutine

    ! G03CCF. Its R moves each factor one place to the left, which R's transpose would not.
    subroutine score_coefficients(what, letters, fl, psi, e)
        character(*), intent(in) :: what, letters
        real(wp), intent(in) :: fl(:, :), psi(:), e(:)
        real(wp) :: wk(size(fl, 1))
        integer :: p, k
        p = size(fl, 1)
        k = size(fl, 2)
        coefficients = blank(p, k)
        call g03ccf(letters(1:1), letters(2:2), p, k, fl, stated('LDFL', p, what), psi, e, &
                    cshift(identity(k), 1, dim=2), stated('LDR', k, what), coefficients, &
                    stated('LDFS', p, what), wk, ifail)
        call report(what)
    end subroutine

    ! G02BXF.
    subroutine correlate(what, weight, x, wt)
        character(*), intent(in) :: what, weight
        real(wp), intent(in) :: x(:, :)
        real(wp), intent(in), optional :: wt(:)
        real(wp) :: xbar(size(x, 2)), std(size(x, 2)), v(size(x, 2), size(x, 2))
        integer :: n, m
        n = size(x, 1)
        m = size(x, 2)
        correlations = blank(m, m)
        call g02bxf(weight, n, m, x, stated('LDX', n, what), or_ones(wt, n), xbar, std, v, &
                    stated('LDV', m, what), correlations, ifail)
        call report(what)
    end subroutine

    ! G03ZAF, about a centre of 1.
    subroutine z_scores(what, x, s)
        character(*), intent(in) :: what
        real(wp), intent(in) :: x(:, :)
        real(wp), intent(in), optional :: s(:)
        real(wp) :: z(size(x, 1), size(x, 2))
        integer :: n, m
        n = size(x, 1)
        m = size(x, 2)
        call g03zaf(n, stated('M', m, what), x, stated('LDX', n, what), stated('NVAR', m, what), &
                    spread(1, 1, m), or_ones(s, m), spread(1.0_wp, 1, m), z, &
                    stated('LDZ', n, what), ifail)
        call report(what)
    end subroutine

    ! X04CAF, with the description as its title.
    subroutine print_matrix(title, letters, a, decimal)
        character(*), intent(in) :: title, letters
        real(wp), intent(in) :: a(:, :)
        character(*), intent(in), optional :: decimal
        call capture()
        if (present(decimal)) open (scratch_unit, decimal=decimal)
        call x04caf(letters(1:1), letters(2:2), size(a, 1), size(a, 2), a, size(a, 1), title, ifail)
        call report('X04CAF')
        call echo()
    end subroutine

    ! Sends what the library prints to a scratch file, until `echo`.
    subroutine capture()
        integer :: unit
        unit = scratch_unit
        open (unit, status='scratch')
        call x04abf(0, usual_advisory_unit)
        call x04abf(1, unit)
    end subroutine

    ! Prints the captured lines, each with its width, since `g03 compare` does not count spaces.
    subroutine echo()
        character(200) :: line
        character(20) :: width
        integer :: status
        rewind (scratch_unit)
        do
            read (scratch_unit, '(a)', iostat=status) line
            if (status /= 0) exit
            write (width, '(a, i3)') 'width =', len_trim(line)
            call say(trim(width)//' |'//line)
            last_line_printed = line
        end do
        close (scratch_unit)
        call x04abf(1, usual_advisory_unit)
    end subroutine

    subroutine report(what)
        character(*), intent(in) :: what
        call show(what//': IFAIL', ifail)
        ifail = silent
    end subroutine

    ! The value to give for a size or a leading dimension. It is one short of the true one if the
    ! call's description says so, as in 'LDX too small'.
    integer function stated(name, true_size, what)
        character(*), intent(in) :: name, what
        integer, intent(in) :: true_size
        stated = merge(true_size - 1, true_size, index(what, name//' too small') > 0)
    end function

    real(wp) function or_else(value, default)
        real(wp), intent(in), optional :: value
        real(wp), intent(in) :: default
        or_else = default
        if (present(value)) or_else = value
    end function

    function or_ones(values, n)
        real(wp), intent(in), optional :: values(:)
        integer, intent(in) :: n
        real(wp) :: or_ones(n)
        or_ones = 1
        if (present(values)) or_ones = values
    end function

    function identity(n)
        integer, intent(in) :: n
        real(wp) :: identity(n, n)
        integer :: i, j
        identity = reshape([((merge(1, 0, i == j), i=1, n), j=1, n)], [n, n])
    end function

    function blank_vector(n)
        integer, intent(in) :: n
        real(wp) :: blank_vector(n)
        blank_vector = unwritten
    end function

    function blank_matrix(rows, columns)
        integer, intent(in) :: rows, columns
        real(wp) :: blank_matrix(rows, columns)
        blank_matrix = unwritten
    end function
end module

! The inputs that several cases share, which are all made up, and the means to make others.
module conformance_data
    use conformance_report, only: wp
    implicit none

    ! Eight observations of four variables. One factor fits them with no uniqueness near a bound.
    real(wp), parameter :: sample(8, 4) = reshape([7, 6, 5, 1, 5, 6, 6, 1, &
                                                   8, 4, 3, 4, 5, 3, 5, 3, &
                                                   8, 7, 4, 3, 4, 7, 6, 5, &
                                                   7, 3, 3, 3, 4, 4, 8, 4], [8, 4])
    real(wp), parameter :: weights(8) = [2, 1, 0, 3, 1, 1, 2, 1]
    real(wp), parameter :: negative_weight(8) = [2, -1, 1, 3, 1, 1, 2, 1]

    ! Six variables on three factors, and values of PSI and E to go with them.
    real(wp), parameter :: loadings(6, 3) = reshape([5, 2, 7, 4, 4, 1, &
                                                     5, 7, 4, 4, -4, -5, &
                                                     -6, 0, 2, -3, 5, 7], [6, 3])/10.0_wp
    real(wp), parameter :: uniquenesses(6) = [14, 47, 31, 59, 43, 25]/100.0_wp
    real(wp), parameter :: eigenvalues(6) = [90, 50, 30, 12, 10, 8]/10.0_wp

    ! Correlations for `matrix`. With one factor, the first has no uniqueness near a bound, and in
    ! the second the first variable is a Heywood case.
    integer, parameter :: ordinary(6) = [56, 43, 47, 45, 31, 28]
    integer, parameter :: heywood(6) = [-80, 70, -45, 60, -40, 35]

contains

    ! The correlation matrix with these hundredths above its diagonal, packed by columns.
    function matrix(hundredths) result(r)
        integer, intent(in) :: hundredths(:)
        real(wp), allocatable :: r(:, :)
        integer :: p, i, j
        p = ceiling(sqrt(real(2*size(hundredths))))
        r = unpack(hundredths/100.0_wp, reshape([((i < j, i=1, p), j=1, p)], [p, p]), 0.0_wp)
        r = r + transpose(r)
        do i = 1, p
            r(i, i) = 1
        end do
    end function

    ! The correlations of a first-order autoregression.
    function autoregressive(rho, p) result(r)
        real(wp), intent(in) :: rho
        integer, intent(in) :: p
        real(wp) :: r(p, p)
        integer :: i, j
        r = reshape([((rho**abs(i - j), i=1, p), j=1, p)], [p, p])
    end function

    function kronecker(a, b) result(c)
        real(wp), intent(in) :: a(:, :), b(:, :)
        real(wp) :: c(size(a, 1)*size(b, 1), size(a, 2)*size(b, 2))
        integer :: i, j, k
        c = reshape([(((a(i, j)*b(:, k), i=1, size(a, 1)), k=1, size(b, 2)), j=1, size(a, 2))], &
                    shape(c))
    end function

    ! The matrix with another last column.
    function ending_in(a, column) result(b)
        real(wp), intent(in) :: a(:, :), column(:)
        real(wp) :: b(size(a, 1), size(a, 2))
        b = a
        b(:, size(b, 2)) = column
    end function

    ! The matrix with a last column that is the sum of its first two.
    function dependent(a)
        real(wp), intent(in) :: a(:, :)
        real(wp) :: dependent(size(a, 1), size(a, 2))
        dependent = ending_in(a, a(:, 1) + a(:, 2))
    end function

    ! The matrix with a last column of threes.
    function with_constant(a)
        real(wp), intent(in) :: a(:, :)
        real(wp) :: with_constant(size(a, 1), size(a, 2))
        with_constant = ending_in(a, spread(3.0_wp, 1, size(a, 1)))
    end function

    ! The matrix with this value as its element (1, 2).
    function holding(a, value) result(b)
        real(wp), intent(in) :: a(:, :), value
        real(wp) :: b(size(a, 1), size(a, 2))
        b = a
        b(1, 2) = value
    end function
end module

program conformance
    use, intrinsic :: ieee_arithmetic
    use nag_library, only: g03zaf, x02ajf, x04aaf, x04abf
    use conformance_report
    use conformance_calls
    use conformance_data
    implicit none

    call begin_cases()
    call every_routine()
    call g03caf_results()
    call g03caf_bounds()
    call g03caf_path()
    call g03caf_end_points()
    call g03caf_exits()
    call g03baf_results()
    call g03aaf_results()
    call other_results()
    call zeros_from_rotations()
    call x04caf_layout()
    call g03aaf_exits()
    call g03baf_exits()
    call g03bcf_exits()
    call g03bdf_exits()
    call g03ccf_exits()
    call g02bxf_exits()
    call g03zaf_exits()
    call not_finite('nan', ieee_value(1.0_wp, ieee_quiet_nan))
    call not_finite('infinity', ieee_value(1.0_wp, ieee_positive_inf))
    call end_cases()

contains

    subroutine every_routine()
        integer :: unit
        if (safe_case('all.default_units')) then
            call x04aaf(0, unit)
            call show('unit for error messages', unit)
            call x04abf(0, unit)
            call show('advisory unit', unit)
        end if
        if (safe_case('all.workspace')) then
            call factor('G03CAF', 'DU', sample, 1)
            call show_whether('WK is written', any(abs(fit%wk - unwritten) > 0))
        end if
        ! Fortran cannot set C's locale. Its own way to ask for a comma is on the unit.
        if (safe_case('all.decimal_mark')) &
            call print_matrix('On a unit with decimal commas', 'GN', loadings(:1, :), 'comma')
        if (risky_case('all.hard_failure')) call fail_with(0)
        if (risky_case('all.ifail_two')) call fail_with(2)
        if (risky_case('all.ifail_minus_two')) call fail_with(-2)
        if (risky_case('all.overflow')) &
            call z_scores('G03ZAF', sample*1e300_wp, s=spread(1e-100_wp, 1, 4))
        if (risky_case('all.floating_point')) call floating_point_environment()
    end subroutine

    ! Breaks a constraint with this IFAIL on entry. The message is turned off.
    subroutine fail_with(entry_ifail)
        integer, intent(in) :: entry_ifail
        integer :: no_unit
        no_unit = -1
        call x04aaf(1, no_unit)
        ifail = entry_ifail
        call factor('returned from LWK too small', 'DU', sample, 1)
    end subroutine

    ! G03ZAF divides 1 by 3, which is inexact and is nearest to the number below it. If the
    ! caller's environment acts inside the routine, it rounds up, sets a flag, and at last traps.
    subroutine floating_point_environment()
        real(wp), parameter :: one(1, 1) = 1, third = 1/3.0_wp
        real(wp) :: z(1, 1)
        ! The IEEE modules keep their kind of logical when a flag widens the default one.
        integer, parameter :: ieee_kind = kind(ieee_is_nan(third))
        logical(ieee_kind), parameter :: on = .true., off = .false.
        logical(ieee_kind) :: is_flagged
        call ieee_set_rounding_mode(ieee_up)
        call ieee_set_flag(ieee_inexact, off)
        call g03zaf(1, 1, one, 1, 1, [1], [3.0_wp], [0.0_wp], z, 1, ifail)
        call ieee_get_flag(ieee_inexact, is_flagged)
        call ieee_set_rounding_mode(ieee_nearest)
        call report('G03ZAF')
        call show_whether('rounds up with its caller', z(1, 1) > third)
        call show_whether('leaves the inexact flag set', logical(is_flagged))
        if (ieee_support_halting(ieee_overflow)) call ieee_set_halting_mode(ieee_overflow, on)
        call z_scores('returned from an overflow', sample*1e300_wp, s=spread(1e-100_wp, 1, 4))
    end subroutine

    subroutine g03caf_results()
        real(wp) :: two_groups(8, 8)
        if (safe_case('g03caf.covariance_scale')) then
            call factor('data', 'SU', sample, 1)
            call show_fit()
            call factor('weighted data', 'SW', sample, 1, wt=weights)
            call show('COM + PSI', fit%com + fit%psi)
            call factor('variances of a quarter', 'CU', matrix(ordinary)/4, 1)
            call show_fit()
        end if
        ! At a bound as high as 0.1, the row sum of squares of FL is well away from 1 - PSI.
        if (safe_case('g03caf.communalities')) then
            call factor('a Heywood case', 'CU', matrix(heywood), 1, iop(acc=6, eps=1))
            call show('COM + PSI', fit%com + fit%psi)
        end if
        ! No simple rule gives these signs: not the first loading's, the largest's or the sum's.
        if (safe_case('g03caf.signs')) then
            call show_loading_signs([-21, 71, -34, 8, 52, 7, 1, -43, 12, -23])
            call show_loading_signs([53, -31, -80, -57, -85, 65, -52, -60, 45, 58])
            call show_loading_signs([19, 73, 20, 37, -24, 35, 57, 11, 45, 26])
        end if
        if (safe_case('g03caf.zeros')) then
            two_groups = 0
            two_groups(1::2, 1::2) = matrix(ordinary)
            two_groups(2::2, 2::2) = autoregressive(0.7_wp, 4)
            call factor('two uncorrelated groups', 'CU', two_groups, 2, iop(acc=5, eps=3))
            call show_zeros('FL', [fit%fl])
            call show_zeros('RES', fit%res)
            call factor('a Heywood case', 'CU', matrix(heywood), 1, iop(acc=5, eps=8))
            call show_signs('its residuals', fit%res([1, 2, 4]))
        end if
        if (safe_case('g03caf.monitoring')) then
            call capture()
            call factor('every second iteration', 'CU', matrix(heywood), 1, &
                        iop(acc=1, eps=1, iprint=2))
            call echo()
        end if
        if (risky_case('g03caf.degrees_of_freedom')) then
            call factor('none', 'CU', matrix(ordinary(:3)), 1)
            call show('STAT(3:4)', fit%stat(3:4))
            call factor('fewer than none', 'CU', matrix(ordinary(:1)), 1)
            call show('STAT(3:4)', fit%stat(3:4))
        end if
        ! Every uniqueness is held at 0.1, which leaves only one eigenvalue above 1.
        if (risky_case('g03caf.empty_factor')) then
            call factor('two factors', 'CU', autoregressive(0.99_wp, 5), 2, iop(acc=5, eps=1))
            call show_fit()
        end if
    end subroutine

    subroutine show_fit()
        call show('E', fit%e)
        call show('STAT', fit%stat)
        call show('COM', fit%com)
        call show('PSI', fit%psi)
        call show('RES(1:3)', fit%res(1:3))
        call show('size of FL', abs(fit%fl))
    end subroutine

    subroutine show_loading_signs(hundredths)
        integer, intent(in) :: hundredths(:)
        call factor('two factors', 'CU', matrix(hundredths), 2, iop(acc=5, eps=2))
        call show_signs('FL(:,1)', fit%fl(:, 1))
        call show_signs('FL(:,2)', fit%fl(:, 2))
    end subroutine

    ! In each Heywood case here, the PSI that is shown is the lower bound itself.
    subroutine g03caf_bounds()
        if (safe_case('g03caf.eps_for_data')) then
            call factor('eps of 0.1', 'SU', ending_in(sample, sum(sample, 2)), 1, iop(acc=5, eps=1))
            call show('PSI(4)', fit%psi(4))
        end if
        if (safe_case('g03caf.eps_for_matrix')) then
            call factor('eps of 0.01, variances of 0.1', 'CU', matrix(heywood)/10, 1, iop(5, 2))
            call show('PSI(1)', fit%psi(1))
            call factor('eps of 0.01, variances of 1.5', 'CU', matrix(heywood)*1.5_wp, 1, iop(5, 2))
            call show('PSI(1)', fit%psi(1))
        end if
        if (risky_case('g03caf.eps_above_variance')) then
            call factor('eps of 0.1, variances of 0.05', 'CU', matrix(heywood)/20, 1, iop(5, 1))
            call show('PSI(1)', fit%psi(1))
        end if
        if (risky_case('g03caf.default_eps')) then
            call factor('a Heywood case', 'CU', matrix(heywood), 1)
            call show('PSI(1) over the machine precision', fit%psi(1)/x02ajf())
            call show('size of FL', abs(fit%fl))
        end if
        if (safe_case('g03caf.upper_bound')) then
            call stop_early('a step that would pass 1', 1, 2, [-3, 29, 26, 8, 6, 28, 0, 17, 4, -23])
            call factor('variances of 100', 'CU', matrix(ordinary)*100, 1, iop(acc=7, eps=3))
            call show('PSI over 100', fit%psi/100)
        end if
    end subroutine

    ! With a loose accuracy the result is an iterate short of the minimum, and so it shows the path.
    ! Each matrix was found by a search, as one whose result changes when the named rule is changed.
    subroutine g03caf_path()
        if (safe_case('g03caf.stopping_test')) then
            call stop_early('the step decides', 1, 1, [-5, 12, -32, -34, 43, -15, 3, -6, 0, 8])
            call stop_early('the fall decides', 1, 1, [26, 19, 4, 1, -29, -24, -8, 57, 27, -33])
            call stop_early('the gradient decides', 1, 1, [37, 66, 68, 61, 46, 56, 19, 79, 57, 37])
            call stop_early('the norm of PSI counts', 1, 1, &
                            [29, -1, -18, -37, -8, 32, 30, 23, -21, 5])
            call stop_early('the size of F counts', 1, 1, [64, 10, 52, 33, 57, 71, 45, 49, 56, 49])
        end if
        if (safe_case('g03caf.indefinite_hessian')) then
            call stop_early('a pivot is raised to bound L', 1, 2, &
                            [-42, 15, -27, 28, -11, -50, 44, -6, -9, 10])
            call stop_early('a negative pivot is reversed', 1, 2, &
                            [-4, -23, 16, -3, -38, 11, -27, -6, -3, -15])
        end if
        if (safe_case('g03caf.freeing')) then
            call stop_early('not as soon as 0.5', 1, 1, [69, 76, 44, -17, 31, -5, 50, 67, 49, 28])
            call stop_early('not as late as 0.01', 1, 2, [34, 21, 32, 10, 68, 3, 9, 77, 52, 56])
            call stop_early('the most negative multiplier', 2, 2, &
                            [-21, 71, -34, 8, 52, 7, 1, -43, 12, -23])
        end if
        if (safe_case('g03caf.line_search')) then
            call stop_early('extrapolation', 2, 1, [74, 72, 75, 65, 74, 74, 52, 69, 72, 63])
            call stop_early('bisection', 2, 1, [-64, 78, -52, -86, 73, -60, 41, -33, 32, -35])
        end if
    end subroutine

    subroutine stop_early(what, nfac, acc, hundredths)
        character(*), intent(in) :: what
        integer, intent(in) :: nfac, acc, hundredths(:)
        call factor(what, 'CU', matrix(hundredths), nfac, iop(acc, eps=2))
        call show('PSI', fit%psi)
    end subroutine

    ! Symmetry gives most of these several end points with the same F, so only F is shown.
    subroutine g03caf_end_points()
        ! Another start leads to a minimum of 0.62220.
        if (safe_case('g03caf.local_minimum')) &
            call show_minimum('one factor', matrix([-33, 64, -44, 14, -32, 30, 13, -28, 46, 67]), 1)
        ! Plain Newton steps would keep the two halves alike, and so would end at a saddle.
        if (risky_case('g03caf.saddle')) call show_minimum('two like halves', &
            kronecker(autoregressive(0.1_wp, 2), autoregressive(0.8_wp, 3)), 1)
        ! g03 stops at a saddle on the bounds, although there is a lower point with F = 0.37662.
        if (risky_case('g03caf.saddle_on_bounds')) call show_minimum('three factors', &
            kronecker(autoregressive(0.3_wp, 3), autoregressive(0.5_wp, 3)), 3)
        ! The minimum is a flat valley, in which the stopping test's Hessian is singular.
        if (risky_case('g03caf.stall')) call show_minimum('two uncorrelated pairs', &
            kronecker(identity(2), autoregressive(0.6_wp, 2)), 1)
        if (risky_case('g03caf.equal_eigenvalues')) then
            call show_minimum('the last three', matrix(spread(50, 1, 6)), 1)
            call show_minimum('the first two', kronecker(identity(2), matrix(ordinary)), 1)
        end if
    end subroutine

    subroutine show_minimum(what, correlation_matrix, nfac)
        character(*), intent(in) :: what
        real(wp), intent(in) :: correlation_matrix(:, :)
        integer, intent(in) :: nfac
        call factor(what, 'CU', correlation_matrix, nfac, iop(acc=6, eps=6))
        call show('F', fit%stat(1))
    end subroutine

    subroutine g03caf_exits()
        if (safe_case('g03caf.several_errors')) then
            call factor('LWK too small, a negative weight', 'DW', sample, 1, wt=negative_weight)
            call factor('a wrong WEIGHT, NVAR too small for ISX', 'D?', sample, 1)
            call factor('a negative weight, NVAR too small for ISX', 'DW', sample, 1, &
                        wt=negative_weight)
            call factor('too little weight, dependent columns', 'DW', dependent(sample), 1, &
                        wt=weights/4)
        end if
        if (safe_case('g03caf.ifail_6')) then
            call factor('three evaluations', 'CU', matrix(ordinary), 1, iop(9, 3, maxfun=3))
            call show('PSI', fit%psi)
            ! The fifth evaluation has F = 6e-14, and does not meet the stopping test.
            call factor('five evaluations of an exact fit', 'CU', &
                        matrix([56, 48, 42, 40, 35, 30]), 1, iop(9, 3, maxfun=5))
        end if
        if (safe_case('g03caf.ifail_7')) then
            call factor('an accuracy beyond reach', 'CU', matrix(ordinary), 1, iop(acc=15, eps=3))
            call factor('the same in a Heywood case', 'CU', matrix(heywood), 1, iop(acc=15, eps=15))
        end if
        if (risky_case('g03caf.ifail_4')) then
            call factor('a constant column', 'DU', with_constant(sample), 1)
            call factor('dependent columns', 'DU', dependent(sample), 1)
            call factor('an indefinite matrix', 'CU', matrix([90, 90, -90, 0, 0, 0]), 1)
            ! Only the upper triangle is read. Its Cholesky factor exists, with a pivot of 4e-16.
            call factor('a matrix within rounding error of singular', 'CU', &
                        holding(matrix([0, 0, 0, 0, 0, 50]), 1 - epsilon(1.0_wp)), 1)
        end if
        if (risky_case('g03caf.variance_range')) then
            call factor('variances that overflow', 'SU', sample*1e160_wp, 1)
            call factor('variances that underflow', 'SU', sample*1e-170_wp, 1)
        end if
    end subroutine

    subroutine g03baf_results()
        ! The rows are the six orders of (0, 6, 8), so that the factors are interchangeable.
        real(wp), parameter :: symmetric(6, 3) = reshape([0, 0, 6, 6, 8, 8, &
                                                          6, 8, 0, 8, 0, 6, &
                                                          8, 6, 8, 0, 6, 0], [6, 3])/10.0_wp
        real(wp), parameter :: reversible(4, 3) = reshape([4, 2, 1, 5, &
                                                           -1, 1, 2, -5, &
                                                           5, 2, 5, -3], [4, 3])/10.0_wp
        real(wp), parameter :: mirrored(4, 2) = reshape([6, 6, 4, 4, 6, -6, 4, -4], [4, 2])/10.0_wp
        if (safe_case('g03baf.stopping_rule')) then
            call orthomax('a criterion below 1', 'U', loadings, acc=0.03_wp)
            call show('R', rotation%r)
            call orthomax('a criterion far above 1', 'U', 10*loadings, acc=0.03_wp)
            call show('R', rotation%r)
        end if
        if (safe_case('g03baf.svd_step')) then
            call orthomax('a step that would lose', 'U', loadings, g=3.0_wp, acc=0.03_wp)
            call show('R', rotation%r)
            call orthomax('a step that would reverse a factor', 'U', reversible, g=1.5_wp, &
                          acc=0.5_wp)
            call show('R', rotation%r)
        end if
        if (safe_case('g03baf.iter')) then
            call orthomax('a loose ACC', 'U', loadings, acc=0.03_wp)
            call show('ITER', rotation%iter)
            call orthomax('a tight ACC', 'U', loadings, acc=1e-5_wp)
            call show('ITER', rotation%iter)
        end if
        if (safe_case('g03baf.fl_on_exit')) then
            call orthomax('normalised rows', 'S', loadings)
            call show('FL(1,:)', rotation%fl(1, :))
        end if
        if (safe_case('g03baf.tie')) then
            call orthomax('45 degrees either way', 'U', mirrored)
            call show_signs('R by columns', [rotation%r])
        end if
        if (safe_case('g03baf.saddle')) then
            call orthomax('interchangeable factors', 'U', symmetric)
            call show('sum of fourth powers', sum(rotation%flr**4))
        end if
        if (risky_case('g03baf.zero_row')) then
            call orthomax('normalised rows', 'S', loadings*spread([0, 1, 1, 1, 1, 1], 2, 3))
            call show('FLR(1,:)', rotation%flr(1, :))
        end if
    end subroutine

    subroutine g03aaf_results()
        ! A cyclic shift of the columns leaves the covariances unchanged.
        real(wp), parameter :: cyclic(4, 3) = reshape([1, 2, 4, 9, 2, 4, 1, 9, 4, 1, 2, 9], [4, 3])
        character(*), parameter :: matrices = 'CSUV', scalings = 'SUZE'
        integer :: i
        if (safe_case('g03aaf.matrix')) then
            do i = 1, len(matrices)
                call components('MATRIX '//matrices(i:i), matrices(i:i)//'EU', sample, &
                                s=[2.0_wp, 3.0_wp, 5.0_wp, 7.0_wp])
                call show('eigenvalues', pca%e(:, 1))
                call show('S', pca%s)
            end do
        end if
        if (safe_case('g03aaf.std')) then
            do i = 1, len(scalings)
                call components('STD '//scalings(i:i), 'V'//scalings(i:i)//'U', sample)
                call show('sums of squares of V', sum(pca%v**2, 1))
            end do
        end if
        if (safe_case('g03aaf.significance')) then
            call components('correlations', 'CEU', sample)
            call show('E(:,6)', pca%e(:, 6))
        end if
        if (safe_case('g03aaf.signs')) then
            call components('covariances', 'VEU', sample)
            call show_signs('the largest in each column of P', &
                            [(pca%p(maxloc(abs(pca%p(:, i)), 1), i), i=1, 4)])
        end if
        if (safe_case('g03aaf.equal_eigenvalues')) then
            call components('the last two', 'VEU', cyclic)
            call show('size of P', abs(pca%p))
        end if
        if (safe_case('g03aaf.weights')) then
            call components('weights of 2, 1, 0 and 3', 'VEW', sample, wt=weights)
            call show('size of V(1:4,1)', abs(pca%v(1:4, 1)))
        end if
        if (risky_case('g03aaf.dependent_columns')) then
            call components('scores of unit variance', 'VZU', dependent(sample))
            call show_zeros('the eigenvalues', pca%e(:, 1))
            call show_zeros('V(:,4)', pca%v(:, 4))
            call show('chi-square', pca%e(:, 4))
            call show('degrees of freedom', pca%e(:, 5))
        end if
        if (risky_case('g03aaf.constant_column')) &
            call components('correlations', 'CEU', with_constant(sample))
    end subroutine

    subroutine other_results()
        character(*), parameter :: standardisations = 'NZCUSM'
        integer :: i
        if (safe_case('g03ccf.letters')) then
            call score_coefficients('METHOD B', 'BU', loadings, uniquenesses, eigenvalues)
            call show('FS(1,:)', coefficients(1, :))
            call score_coefficients('ROTATE R', 'RR', loadings, uniquenesses, eigenvalues)
            call show('FS(1,:)', coefficients(1, :))
        end if
        if (safe_case('g03bcf.y_on_exit')) then
            do i = 1, len(standardisations)
                call procrustes('STAND '//standardisations(i:i), standardisations(i:i)//'S', &
                                sample(:6, :3), loadings)
                call show('Y(1,:)', match%y(1, :))
            end do
        end if
        if (safe_case('g03bcf.alpha')) then
            call procrustes('no scaling', 'NU', sample(:6, :3), loadings)
            call show('ALPHA', match%alpha)
        end if
        if (safe_case('g03bcf.singular')) then
            call procrustes('X of rank one', 'NU', spread(sample(:6, 1), 2, 3), loadings)
            call show('R', match%r)
        end if
        if (risky_case('g03bdf.dependent_columns')) call promax('in X', 'U', dependent(loadings))
        if (safe_case('g02bxf.constant_column')) then
            call correlate('the fourth', 'U', with_constant(sample))
            call show('R(:,4)', correlations(:, 4))
        end if
    end subroutine

    ! In exact arithmetic these results have zeros, where plain floating point leaves about 1e-16.
    subroutine zeros_from_rotations()
        real(wp), parameter :: simple(4, 2) = reshape([9, 7, 0, 0, 0, 0, 8, 6], [4, 2])/10.0_wp
        real(wp), parameter :: turn(2, 2) = reshape([12, 5, -5, 12], [2, 2])/13.0_wp
        real(wp), parameter :: paired(4, 2) = reshape([9, 3, 9, 3, 1, 7, -1, -7], [4, 2])/10.0_wp
        real(wp) :: with_mean(9, 4)
        if (safe_case('g03aaf.zeros')) then
            with_mean(:8, :) = sample/7
            with_mean(9, :) = sum(sample, 1)/56
            call components('a row at the mean', 'VEU', with_mean)
            call show_zeros('its scores', pca%v(9, :))
        end if
        if (safe_case('g03baf.zeros')) then
            call orthomax('a simple structure, turned', 'U', matmul(simple, turn))
            call show_zeros('FLR', [rotation%flr])
        end if
        if (safe_case('g03bcf.zeros')) then
            call procrustes('an exact fit', 'NS', matmul(simple, turn), simple)
            call show_zeros('RES', match%res)
        end if
        if (safe_case('g03bdf.zeros')) then
            call promax('rows in mirrored pairs', 'U', paired)
            call show_zeros('R', [promax_rotation])
        end if
    end subroutine

    subroutine x04caf_layout()
        if (safe_case('x04caf.long_title')) &
            call print_matrix(repeat('Eleven wide ', 8)//'title', 'GN', loadings(:1, :))
        if (safe_case('x04caf.blocks')) then
            call print_matrix('A wide matrix', 'GN', reshape(sample, [2, 16]))
            call print_matrix('A wide triangle', 'LN', autoregressive(0.1_wp, 6))
        end if
        if (safe_case('x04caf.long_exponent')) then
            call print_matrix('Three digits', 'GN', loadings(:1, :)*1e200_wp)
            call show_whether('keeps its E', index(last_line_printed, 'E') > 0)
        end if
    end subroutine

    subroutine g03aaf_exits()
        if (.not. risky_case('g03aaf.ifail')) return
        call components('N equal to NVAR', 'VEU', sample(:4, :))
        call components('M too small', 'VEU', sample)
        call components('LDX too small', 'VEU', sample)
        call components('LDE too small', 'VEU', sample)
        call components('LDP too small', 'VEU', sample)
        call components('LDV too small', 'VEU', sample)
        call components('a wrong MATRIX', '?EU', sample)
        call components('a wrong STD', 'V?U', sample)
        call components('a wrong WEIGHT', 'VE?', sample)
        call components('a negative weight', 'VEW', sample, wt=negative_weight)
        call components('NVAR too small for ISX', 'VEU', sample)
        call components('too little weight', 'VEW', sample, wt=weights/4)
        call components('an S of zero', 'SEU', sample, s=weights(:4))
        call components('every column constant', 'VEU', 0*sample)
    end subroutine

    subroutine g03baf_exits()
        if (.not. risky_case('g03baf.ifail')) return
        call orthomax('K of one', 'U', loadings(:, :1))
        call orthomax('NVAR below K', 'U', loadings(:2, :))
        call orthomax('a negative G', 'U', loadings, g=-1.0_wp)
        call orthomax('a negative ACC', 'U', loadings, acc=-1.0_wp)
        call orthomax('MAXIT of zero', 'U', loadings, maxit=0)
        call orthomax('LDFL too small', 'U', loadings)
        call orthomax('LDR too small', 'U', loadings)
        call orthomax('a wrong STAND', '?', loadings)
        call orthomax('MAXIT reached', 'U', loadings, maxit=1)
        call show('FLR(1,:)', rotation%flr(1, :))
    end subroutine

    subroutine g03bcf_exits()
        if (.not. risky_case('g03bcf.ifail')) return
        call procrustes('M of zero', 'NS', loadings(:, :0), loadings(:, :0))
        call procrustes('N below M', 'NS', loadings(:2, :), loadings(:2, :))
        call procrustes('LDX too small', 'NS', loadings, loadings)
        call procrustes('LDY too small', 'NS', loadings, loadings)
        call procrustes('LDR too small', 'NS', loadings, loadings)
        call procrustes('a wrong STAND', '?S', loadings, loadings)
        call procrustes('a wrong PSCALE', 'N?', loadings, loadings)
        call procrustes('a zero X to normalise', 'US', 0*loadings, loadings)
        call procrustes('a zero Y to normalise', 'US', loadings, 0*loadings)
        call procrustes('a zero YHAT', 'NS', 0*loadings, loadings)
    end subroutine

    subroutine g03bdf_exits()
        if (.not. risky_case('g03bdf.ifail')) return
        call promax('a wrong STAND', '?', loadings)
        call promax('N of zero', 'U', loadings(:0, :))
        call promax('M of zero', 'U', loadings(:, :0))
        call promax('POWER of one', 'U', loadings, power=1.0_wp)
        call promax('N below M', 'U', loadings(:2, :))
        call promax('LDX too small', 'U', loadings)
        call promax('LDRO too small', 'U', loadings)
        call promax('LDFP too small', 'U', loadings)
        call promax('LDR too small', 'U', loadings)
        call promax('LDPHI too small', 'U', loadings)
        call promax('LDFS too small', 'U', loadings)
    end subroutine

    subroutine g03ccf_exits()
        if (.not. risky_case('g03ccf.ifail')) return
        associate (fl => loadings, psi => uniquenesses, e => eigenvalues)
            call score_coefficients('NFAC of zero', 'RU', fl(:, :0), psi, e)
            call score_coefficients('NVAR below NFAC', 'RU', fl(:2, :), psi, e)
            call score_coefficients('LDFL too small', 'RU', fl, psi, e)
            call score_coefficients('LDFS too small', 'RU', fl, psi, e)
            call score_coefficients('LDR too small', 'RR', fl, psi, e)
            call score_coefficients('a wrong METHOD', '?U', fl, psi, e)
            call score_coefficients('a wrong ROTATE', 'R?', fl, psi, e)
            call score_coefficients('a PSI of zero', 'RU', fl, [0.0_wp, psi(2:)], e)
            call score_coefficients('E(NFAC) of one', 'RU', fl, psi, e/e(3))
        end associate
    end subroutine

    subroutine g02bxf_exits()
        if (.not. risky_case('g02bxf.ifail')) return
        call correlate('N of one', 'U', sample(:1, :))
        call correlate('M of zero', 'U', sample(:, :0))
        call correlate('LDX too small', 'U', sample)
        call correlate('LDV too small', 'U', sample)
        call correlate('a wrong WEIGHT', '?', sample)
        call correlate('a negative weight', 'W', sample, wt=negative_weight)
        call correlate('weights that sum to under one', 'W', sample, wt=weights/16)
        call correlate('only one positive weight', 'V', sample(2:3, :), wt=weights(2:3))
    end subroutine

    subroutine g03zaf_exits()
        if (.not. risky_case('g03zaf.ifail')) return
        call z_scores('N of zero', sample(:0, :))
        call z_scores('M too small', sample)
        call z_scores('LDX too small', sample)
        call z_scores('LDZ too small', sample)
        call z_scores('NVAR too small for ISX', sample)
        call z_scores('an S of zero', sample, s=weights(:4))
    end subroutine

    subroutine not_finite(word, value)
        character(*), intent(in) :: word
        real(wp), intent(in) :: value
        if (risky_case('g03caf.'//word)) then
            call factor('in the data', 'DU', holding(sample, value), 1)
            call factor('in a matrix', 'CU', holding(matrix(ordinary), value), 1)
            call factor('in WT', 'DW', sample, 1, wt=[value, weights(2:)])
        end if
        if (risky_case('g03aaf.'//word)) call components('in X', 'VEU', holding(sample, value))
        if (risky_case('g03baf.'//word)) call orthomax('in FL', 'U', holding(loadings, value))
        if (risky_case('g03bcf.'//word)) &
            call procrustes('in X', 'NS', holding(loadings, value), loadings)
        if (risky_case('g03bdf.'//word)) call promax('in X', 'U', holding(loadings, value))
        if (risky_case('g03ccf.'//word)) call score_coefficients('in FL', 'RU', &
            holding(loadings, value), uniquenesses, eigenvalues)
        if (risky_case('g02bxf.'//word)) call correlate('in X', 'U', holding(sample, value))
        if (risky_case('g03zaf.'//word)) call z_scores('in X', holding(sample, value))
        if (risky_case('x04caf.'//word)) &
            call print_matrix('Not finite', 'GN', holding(loadings(:1, :), value))
    end subroutine
end program
