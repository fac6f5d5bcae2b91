"""The routines of BLAS and LAPACK to which NAG gives names of its own.

The tables are recalled, and have not been checked against NAG's manual. Each entry has the fourth
and fifth letters of NAG's name, and then the standard name. The other routines of these chapters
are NAG's own, or come from extensions that the reference BLAS lacks.
"""

import re

_F01 = """
    va:dtrttp vb:ztrttp vc:dtpttr vd:ztpttr ve:dtrttf vf:ztrttf vg:dtfttr vh:ztfttr vj:dtpttf
    vk:ztpttf vl:dtfttp vm:ztfttp
"""
_F06 = """
    aa:drotg ea:ddot ec:daxpy ed:dscal ef:dcopy eg:dswap ej:dnrm2 ek:dasum ep:drot ga:zdotu gb:zdotc
    gc:zaxpy gd:zscal gf:zcopy gg:zswap hm:zrot jd:zdscal jj:dznrm2 jk:dzasum jl:idamax jm:izamax
    kp:zdrot ra:dlange rb:dlangb rc:dlansy rd:dlansp re:dlansb rj:dlantr rk:dlantp rl:dlantb
    rm:dlanhs rn:dlangt rp:dlanst sn:zgerc ua:zlange ub:zlangb uc:zlanhe ud:zlanhp ue:zlanhb
    uf:zlansy ug:zlansp uh:zlansb uj:zlantr uk:zlantp ul:zlantb um:zlanhs un:zlangt up:zlanht
    wa:dlansf wb:dtfsm wc:dsfrk wn:zlanhf wp:ztfsm wq:zhfrk
"""
_F06_AND_F16 = """
    pa:dgemv pb:dgbmv pc:dsymv pd:dsbmv pe:dspmv pf:dtrmv pg:dtbmv ph:dtpmv pj:dtrsv pk:dtbsv
    pl:dtpsv pm:dger pp:dsyr pq:dspr pr:dsyr2 ps:dspr2 sa:zgemv sb:zgbmv sc:zhemv sd:zhbmv se:zhpmv
    sf:ztrmv sg:ztbmv sh:ztpmv sj:ztrsv sk:ztbsv sl:ztpsv sm:zgeru sp:zher sq:zhpr sr:zher2 ss:zhpr2
    ya:dgemm yc:dsymm yf:dtrmm yj:dtrsm yp:dsyrk yr:dsyr2k za:zgemm zc:zhemm zf:ztrmm zj:ztrsm
    zp:zherk zr:zher2k zt:zsymm zu:zsyrk zw:zsyr2k
"""
_F07 = """
    aa:dgesv ab:dgesvx ac:dsgesv ad:dgetrf ae:dgetrs af:dgeequ ag:dgecon ah:dgerfs aj:dgetri
    an:zgesv ap:zgesvx aq:zcgesv ar:zgetrf as:zgetrs at:zgeequ au:zgecon av:zgerfs aw:zgetri
    ba:dgbsv bb:dgbsvx bd:dgbtrf be:dgbtrs bf:dgbequ bg:dgbcon bh:dgbrfs bn:zgbsv bp:zgbsvx
    br:zgbtrf bs:zgbtrs bt:zgbequ bu:zgbcon bv:zgbrfs ca:dgtsv cb:dgtsvx cd:dgttrf ce:dgttrs
    cg:dgtcon ch:dgtrfs cn:zgtsv cp:zgtsvx cr:zgttrf cs:zgttrs cu:zgtcon cv:zgtrfs fa:dposv
    fb:dposvx fc:dsposv fd:dpotrf fe:dpotrs ff:dpoequ fg:dpocon fh:dporfs fj:dpotri fn:zposv
    fp:zposvx fq:zcposv fr:zpotrf fs:zpotrs ft:zpoequ fu:zpocon fv:zporfs fw:zpotri ga:dppsv
    gb:dppsvx gd:dpptrf ge:dpptrs gf:dppequ gg:dppcon gh:dpprfs gj:dpptri gn:zppsv gp:zppsvx
    gr:zpptrf gs:zpptrs gt:zppequ gu:zppcon gv:zpprfs gw:zpptri ha:dpbsv hb:dpbsvx hd:dpbtrf
    he:dpbtrs hf:dpbequ hg:dpbcon hh:dpbrfs hn:zpbsv hp:zpbsvx hr:zpbtrf hs:zpbtrs ht:zpbequ
    hu:zpbcon hv:zpbrfs ja:dptsv jb:dptsvx jd:dpttrf je:dpttrs jg:dptcon jh:dptrfs jn:zptsv
    jp:zptsvx jr:zpttrf js:zpttrs ju:zptcon jv:zptrfs kd:dpstrf kr:zpstrf ma:dsysv mb:dsysvx
    md:dsytrf me:dsytrs mg:dsycon mh:dsyrfs mj:dsytri mn:zhesv mp:zhesvx mr:zhetrf ms:zhetrs
    mu:zhecon mv:zherfs mw:zhetri nn:zsysv np:zsysvx nr:zsytrf ns:zsytrs nu:zsycon nv:zsyrfs
    nw:zsytri pa:dspsv pb:dspsvx pd:dsptrf pe:dsptrs pg:dspcon ph:dsprfs pj:dsptri pn:zhpsv
    pp:zhpsvx pr:zhptrf ps:zhptrs pu:zhpcon pv:zhprfs pw:zhptri qn:zspsv qp:zspsvx qr:zsptrf
    qs:zsptrs qu:zspcon qv:zsprfs qw:zsptri te:dtrtrs tg:dtrcon th:dtrrfs tj:dtrtri ts:ztrtrs
    tu:ztrcon tv:ztrrfs tw:ztrtri ue:dtptrs ug:dtpcon uh:dtprfs uj:dtptri us:ztptrs uu:ztpcon
    uv:ztprfs uw:ztptri ve:dtbtrs vg:dtbcon vh:dtbrfs vs:ztbtrs vu:ztbcon vv:ztbrfs wd:dpftrf
    we:dpftrs wj:dpftri wk:dtftri wr:zpftrf ws:zpftrs ww:zpftri wx:ztftri
"""
_F08 = """
    aa:dgels ab:dgeqrt ac:dgemqrt ae:dgeqrf af:dorgqr ag:dormqr ah:dgelqf aj:dorglq ak:dormlq
    an:zgels ap:zgeqrt aq:zgemqrt as:zgeqrf at:zungqr au:zunmqr av:zgelqf aw:zunglq ax:zunmlq
    ba:dgelsy bb:dtpqrt bc:dtpmqrt be:dgeqpf bf:dgeqp3 bh:dtzrzf bk:dormrz bn:zgelsy bp:ztpqrt
    bq:ztpmqrt bs:zgeqpf bt:zgeqp3 bv:ztzrzf bx:zunmrz ce:dgeqlf cf:dorgql cg:dormql ch:dgerqf
    cj:dorgrq ck:dormrq cs:zgeqlf ct:zungql cu:zunmql cv:zgerqf cw:zungrq cx:zunmrq fa:dsyev
    fb:dsyevx fc:dsyevd fd:dsyevr fe:dsytrd ff:dorgtr fg:dormtr fl:ddisna fn:zheev fp:zheevx
    fq:zheevd fr:zheevr fs:zhetrd ft:zungtr fu:zunmtr ga:dspev gb:dspevx gc:dspevd ge:dsptrd
    gf:dopgtr gg:dopmtr gn:zhpev gp:zhpevx gq:zhpevd gs:zhptrd gt:zupgtr gu:zupmtr ha:dsbev
    hb:dsbevx hc:dsbevd he:dsbtrd hn:zhbev hp:zhbevx hq:zhbevd hs:zhbtrd ja:dstev jb:dstevx
    jc:dstevd jd:dstevr je:dsteqr jf:dsterf jg:dpteqr jh:dstedc jj:dstebz jk:dstein jl:dstegr
    js:zsteqr ju:zpteqr jv:zstedc jx:zstein jy:zstegr ka:dgelss kb:dgesvd kc:dgelsd kd:dgesdd
    ke:dgebrd kf:dorgbr kg:dormbr kh:dgejsv kj:dgesvj km:dgesvdx kn:zgelss kp:zgesvd kq:zgelsd
    kr:zgesdd ks:zgebrd kt:zungbr ku:zunmbr kv:zgejsv kw:zgesvj kz:zgesvdx le:dgbbrd ls:zgbbrd
    mb:dbdsvdx md:dbdsdc me:dbdsqr ms:zbdsqr na:dgeev nb:dgeevx ne:dgehrd nf:dorghr ng:dormhr
    nh:dgebal nj:dgebak nn:zgeev np:zgeevx ns:zgehrd nt:zunghr nu:zunmhr nv:zgebal nw:zgebak
    pa:dgees pb:dgeesx pe:dhseqr pk:dhsein pn:zgees pp:zgeesx ps:zhseqr px:zhsein qf:dtrexc
    qg:dtrsen qh:dtrsyl qk:dtrevc ql:dtrsna qt:ztrexc qu:ztrsen qv:ztrsyl qx:ztrevc qy:ztrsna
    ra:dorcsd rn:zuncsd sa:dsygv sb:dsygvx sc:dsygvd se:dsygst sn:zhegv sp:zhegvx sq:zhegvd
    ss:zhegst ta:dspgv tb:dspgvx tc:dspgvd te:dspgst tn:zhpgv tp:zhpgvx tq:zhpgvd ts:zhpgst ua:dsbgv
    ub:dsbgvx uc:dsbgvd ue:dsbgst uf:dpbstf un:zhbgv up:zhbgvx uq:zhbgvd us:zhbgst ut:zpbstf
    va:dggsvd vc:dggsvd3 ve:dggsvp vg:dggsvp3 vn:zggsvd vq:zggsvd3 vs:zggsvp vu:zggsvp3 wa:dggev
    wb:dggevx wc:dggev3 we:dgghrd wf:dgghd3 wh:dggbal wj:dggbak wn:zggev wp:zggevx wq:zggev3
    ws:zgghrd wt:zgghd3 wv:zggbal ww:zggbak xa:dgges xb:dggesx xc:dgges3 xe:dhgeqz xn:zgges
    xp:zggesx xq:zgges3 xs:zhgeqz ye:dtgsja yf:dtgexc yg:dtgsen yh:dtgsyl yk:dtgevc yl:dtgsna
    ys:ztgsja yt:ztgexc yu:ztgsen yv:ztgsyl yx:ztgevc yy:ztgsna za:dgglse zb:dggglm ze:dggqrf
    zf:dggrqf zn:zgglse zp:zggglm zs:zggqrf zt:zggrqf
"""
_CHAPTERS = {
    "f01": _F01,
    "f06": _F06 + _F06_AND_F16,
    "f07": _F07,
    "f08": _F08,
    "f16": _F06_AND_F16 + "ea:ddot",
}
STANDARD_NAMES = {
    chapter + letters: name
    for chapter, table in _CHAPTERS.items()
    for letters, name in re.findall(r"(\w+):(\w+)", table)
}


def standard_name(name: str) -> str | None:
    """Return the name in BLAS or LAPACK of a NAG routine, if they have it.

    A routine in single precision gets the name of its twin in double precision.
    """
    if short := re.fullmatch(r"(f\d\d[a-z]{2})[cef]?", name):
        return STANDARD_NAMES.get(short[1])
    # A long name ends in the standard one: nagf_lapackeig_dsyev, nag_dsyev or lapackeig.dsyev.
    last = re.split("[_.]", name)[-1]
    return last if last in STANDARD_NAMES.values() else None
