% g03bd, nag_mv_rot_promax: promax rotation, from the results of g03ba.
%
%   [fp, r, phi, fs, ifail] = g03bd(stand, x, ro, power, 'n', n, 'm', m)
%
% Arguments. Quoted names are optional. Integers are int64, int32 or whole doubles.
%   stand   'S' to make the target from normalised rows, or 'U' not to
%   x       the loadings after an orthogonal rotation, n by m
%   ro      that rotation, m by m
%   power   the target is x to this power, with its signs kept; above 1
%   n       the number of variables, at least m; by default the rows of x
%   m       the number of factors; by default the columns of x
%
% Results
%   fp      the factor pattern, n by m
%   r       the whole rotation, m by m
%   phi     the correlations of the factors, m by m
%   fs      the factor structure, n by m
%   ifail   0, unless a failure has been made a warning
%
% Failures. Each is an error, such as NAG:error_p1 for ifail = 1, or after nag_issue_warnings(true)
% a warning. An argument of the wrong class or shape is always the error NAG:error.
%   1       a constraint is broken, or a value is not finite
%   2       n < m
%   20      the SVD failed, or x or its target has dependent columns
%
% Example
%   [~, flr, ro] = g03ba('S', 1, 4, [0.7 0.4; 0.6 0.3; 0.7 -0.3; 0.5 -0.4]);
%   [fp, ~, phi] = g03bd('S', flr, ro, 3)
%
% See also g03ba, nag_issue_warnings.
