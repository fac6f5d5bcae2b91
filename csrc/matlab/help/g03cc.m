% g03cc, nag_mv_factor_score: factor score coefficients, from the results of g03ca.
%
%   [fs, ifail] = g03cc(method, rotate, fl, psi, e, r, 'nvar', nvar, 'nfac', nfac)
%
% Arguments. Quoted names are optional. Integers are int64, int32 or whole doubles.
%   method  'R' for regression scores, or 'B' for Bartlett's
%   rotate  'R' to multiply the coefficients by r, or 'U' not to
%   fl      the unrotated loadings, nvar by nfac
%   psi     the nvar uniquenesses
%   e       the nvar eigenvalues
%   r       the rotation from g03ba, nfac by nfac. For 'U' it is not read, and may be empty
%   nvar    the number of variables; by default the rows of fl
%   nfac    the number of factors; by default the columns of fl
%
% Results
%   fs      the coefficients, nvar by nfac
%   ifail   0, unless a failure has been made a warning
%
% Failures. Each is an error, such as NAG:error_p1 for ifail = 1, or after nag_issue_warnings(true)
% a warning. An argument of the wrong class or shape is always the error NAG:error.
%   1       a constraint is broken, or a value is not finite
%   2       a psi <= 0, or one of the first nfac elements of e <= 1
%
% Example
%   x = [1 0.72 0.63; 0 1 0.56; 0 0 1];
%   [e, ~, ~, psi, ~, fl] = g03ca('C', 100, x, 3, [1 1 1], 1, zeros(5, 1));
%   fs = g03cc('R', 'U', fl, psi, e, [])
%
% See also g03ca, g03ba, g03za, nag_issue_warnings.
