! Writes a line through Fortran's own run-time library, so that it takes its place among the calling
! program's WRITEs and goes to whatever file the program has opened on the unit.
subroutine g03_write_record(unit, text, length) bind(c)
    use, intrinsic :: iso_c_binding, only: c_char, c_int
    use, intrinsic :: iso_fortran_env, only: error_unit
    implicit none
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: text(length)
    integer :: status

    write (unit, '(*(a))', iostat=status) text
    if (status /= 0) write (error_unit, '(*(a))', iostat=status) text
    flush (unit, iostat=status)
end subroutine
