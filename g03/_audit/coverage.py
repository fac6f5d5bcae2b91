"""The names that g03 has. Tests hold these lists to the headers, the module and the toolbox."""

from g03._audit.reading import Interface


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


FORTRAN = _names(
    """g02bxf g03aaf g03baf g03bcf g03bdf g03caf g03ccf g03zaf x02ajf x04aaf x04abf x04caf
    g03caf_gls g03caf_minres g03caf_rao g03caf_psicov g03_classify g03_mintrace"""
)
FORTRAN_LONG = _names(
    """nagf_correg_corrmat nagf_mv_prin_comp nagf_mv_rot_orthomax nagf_mv_rot_procrustes
    nagf_mv_rot_promax nagf_mv_factor nagf_mv_factor_score nagf_mv_z_scores nagf_machine_precision
    nagf_file_set_unit_error nagf_file_set_unit_advisory nagf_file_print_matrix_real_gen"""
)
C = _names(
    """e04xxc e04xzc g02bxc g03aac g03bac g03bcc g03bdc g03cac g03ccc g03zac x02ajc x04cac x04nac
    x04nbc x04ncc x04ndc"""
)
C_LONG = _names(
    """nag_opt_init nag_opt_free nag_corr_cov nag_correg_corrmat nag_mv_prin_comp nag_mv_orthomax
    nag_mv_rot_orthomax nag_mv_procustes nag_mv_rot_procrustes nag_mv_promax nag_mv_rot_promax
    nag_mv_factor nag_mv_fac_score nag_mv_factor_score nag_mv_z_scores nag_machine_precision
    nag_gen_real_mat_print nag_file_print_matrix_real_gen nag_enum_name_to_value
    nag_enum_value_to_name nag_error_name_to_code nag_code_to_error_name"""
)
TOOLBOX = _names(
    """g03aa g03ba g03bc g03bd g03ca g03cc g03za nag_mv_prin_comp nag_mv_rot_orthomax
    nag_mv_rot_procrustes nag_mv_rot_promax nag_mv_factor nag_mv_factor_score nag_mv_z_scores
    nag_int nag_int_name nag_issue_warnings"""
)
NAGINTERFACES = _names(
    """correg.corrmat mv.factor mv.factor_score mv.prin_comp mv.rot_orthomax mv.rot_procrustes
    mv.rot_promax mv.z_scores utils.EngineIntCType utils.EngineIntNumPyType utils.FileObjManager
    utils.NagAlgorithmicWarning utils.NagException utils.NagShapeError utils.NagTypeError
    utils.NagValueError utils.NagWarning"""
)

_SYMBOLS = C | {name + ending for name in FORTRAN for ending in ("", "_64", "_alias")}
# These names are in lower case. Python reaches the library's symbols through ctypes.
COVERED = {
    Interface.LIBRARY: _SYMBOLS | FORTRAN_LONG | C_LONG,
    Interface.TOOLBOX: TOOLBOX,
    Interface.PYTHON: _SYMBOLS | {name.lower() for name in NAGINTERFACES},
}
